#pragma once

#include <string>

namespace pyknos::emulator {

/// The PTX in the device code that nvcc has embedded in an object, from the wrapper that the object registers. It is
/// empty if there is none.
std::string ptx_of(const void* wrapper);

}  // namespace pyknos::emulator
