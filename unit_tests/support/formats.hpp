#pragma once

#include "model.hpp"

#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/layout.hpp>

#include <gtest/gtest.h>

#include <functional>

namespace pyknos::test {

/// Whether the build has libzfp, and the default back end can call it.
bool can_use_zfp();

/// Runs a test with each format and coding that can hold a matrix's values exactly.
void for_each_format(const Model& a, const std::function<void(const Options&)>& test);

/// Whether a matrix has the format and the codings that the options name.
testing::AssertionResult is_as_asked(const detail::Layout& matrix, const Options& options);

/// Runs a test with each variant of the kernels that this CPU has.
void for_each_kernel(const std::function<void()>& test);

/// The message of the pyknos::Error that a call throws.
std::string error_of(const std::function<void()>& call);

}  // namespace pyknos::test
