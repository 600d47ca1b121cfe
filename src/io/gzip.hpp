#pragma once

#include <string>

namespace pyknos::detail {

/// One gzip member. Members that are made apart and written one after another are a gzip file.
std::string gzip(const std::string& text);

}  // namespace pyknos::detail
