/// Google Benchmark finishes one entry before it starts the next, while a noisy machine needs them timed in turns. So
/// the programs measure first, and then hand it their results.
#pragma once

#include <map>
#include <string>

namespace pyknos::bench {

using Counters = std::map<std::string, double>;

void add_entry(const std::string& name, double seconds, const Counters& counters, const std::string& label = "");
void add_refusal(const std::string& name, const std::string& reason);
void print_entries();

/// A matrix's name within that of an entry: without its folder and extensions.
std::string short_name(const std::string& matrix);

}  // namespace pyknos::bench
