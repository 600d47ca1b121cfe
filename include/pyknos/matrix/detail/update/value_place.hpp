/// Where the value in one lane of a pack is stored.
#pragma once

#include <pyknos/codecs/detail/value_array.hpp>

namespace pyknos::detail {

struct ValuePlace {
  const void* address = nullptr;  ///< Null if a decoder has computed the value.
  bool is_narrow = false;
};

template <class Values>
PYKNOS_INLINE ValuePlace place_of(const Values& /*values*/, int /*lane*/) {
  return {};
}

template <class T, class Stored>
PYKNOS_INLINE ValuePlace place_of(const Plain<T, Stored>& values, int lane) {
  return {values.values + lane, !std::is_same_v<T, Stored>};
}

template <class T, class Code>
PYKNOS_INLINE ValuePlace place_of(const Coded<T, Code>& values, int lane) {
  return {values.table + values.codes[lane]};
}

/// This is rarely wanted, so all strips share one copy of it.
template <class T, class Kinds>
PYKNOS_OUTLINE ValuePlace place_of(const AnyValues<T, Kinds> values, int lane) {
  if (values.kind == ValueKind::uniform) return {values.table};
  ValuePlace place;
  resolve(values, [&](const auto& resolved) PYKNOS_INLINED { place = place_of(resolved, lane); });
  return place;
}

template <class Values>
PYKNOS_INLINE ValuePlace place_of(const FirstOf<Values>& first, int /*lane*/) {
  return place_of(first.values, 0);
}

}  // namespace pyknos::detail
