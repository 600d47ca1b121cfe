#pragma once

#include <pyknos/formats/format.hpp>

namespace pyknos {

/// How `compress` should store a matrix. The defaults are lossless and aim at the fastest multiplication.
struct Options {
  Format format = Format::automatic;
};

}  // namespace pyknos
