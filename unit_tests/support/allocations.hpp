#pragma once

#include <functional>

namespace pyknos::test {

/// How often any thread calls operator new during some work. A program that uses this gets allocations.cpp's own.
long allocations_of(const std::function<void()>& work);

}  // namespace pyknos::test
