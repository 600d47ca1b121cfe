// The instructions that need only their own lane's registers.
#include "ptx.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

namespace pyknos::emulator {
namespace {

using Table = std::map<std::string, Operation>;

template <class T>
T from_word(Word word) {
  T value;
  std::memcpy(&value, &word, sizeof(T));
  return value;
}

template <class T>
Word to_word(T value) {
  if constexpr (std::is_integral_v<T>) return static_cast<Word>(value);
  Word word = 0;
  std::memcpy(&word, &value, sizeof(T));
  return word;
}

/// One lane's operands. The first three come in the instruction's type, and all as words.
template <class T>
struct In {
  T a, b, c;
  Word words[4];

  /// An operand that is a number of bits, whatever the instruction's type.
  unsigned count(int operand) const { return static_cast<std::uint32_t>(words[operand]); }
};

template <class T, class F>
Operation lanewise(F f) {
  return [f](Lanes& result, const std::array<const Lanes*, 4>& in, Mask mask) {
    for_each_lane(mask, [&](int lane) {
      const Word a = (*in[0])[lane], b = (*in[1])[lane], c = (*in[2])[lane];
      result[lane] = to_word(f(In<T>{from_word<T>(a), from_word<T>(b), from_word<T>(c), {a, b, c, (*in[3])[lane]}}));
    });
  };
}

/// Adds the operations of one type to the table.
template <class T>
struct Adder {
  Table& table;
  std::string type;

  template <class F>
  void operator()(const std::string& name, F f) const {
    table[name + '.' + type] = lanewise<T>(f);
  }
};

template <class T>
void add_common(const Adder<T>& add) {
  using V = In<T>;
  add("mov", [](V v) { return v.a; });
  add("exch", [](V v) { return v.b; });
  add("selp", [](V v) { return (v.words[2] & 1) != 0 ? v.a : v.b; });
  add("setp.eq", [](V v) { return v.a == v.b; });
  add("setp.ne", [](V v) { return v.a < v.b || v.b < v.a; });
  add("setp.lt", [](V v) { return v.a < v.b; });
  add("setp.le", [](V v) { return v.a <= v.b; });
  add("setp.gt", [](V v) { return v.a > v.b; });
  add("setp.ge", [](V v) { return v.a >= v.b; });
}

Word low_bits(unsigned count) { return count >= 64 ? ~Word{0} : (Word{1} << count) - 1; }

/// Sums and products are taken in words, where overflow wraps as it does on the device.
template <class T>
void add_integers(const Adder<T>& add) {
  using V = In<T>;
  using Unsigned = std::make_unsigned_t<T>;
  static constexpr unsigned bits = 8 * sizeof(T);
  add_common(add);
  add("add", [](V v) { return T(v.words[0] + v.words[1]); });
  add("sub", [](V v) { return T(v.words[0] - v.words[1]); });
  add("neg", [](V v) { return T(-v.words[0]); });
  add("abs", [](V v) { return v.a > 0 ? v.a : T(-v.words[0]); });
  add("mul.lo", [](V v) { return T(v.words[0] * v.words[1]); });
  add("mad.lo", [](V v) { return T(v.words[0] * v.words[1] + v.words[2]); });
  add("mul.wide", [](V v) { return to_word(v.a) * to_word(v.b); });
  add("mad.wide", [](V v) { return to_word(v.a) * to_word(v.b) + v.words[2]; });
  add("mul.hi", [](V v) { return T(__uint128_t(v.a) * __uint128_t(v.b) >> bits); });
  // A division by zero gives some number on the device, which a thread may compute and never use.
  add("div", [](V v) { return v.b == 0 ? T(-1) : T(__int128_t{v.a} / v.b); });
  add("rem", [](V v) { return v.b == 0 ? T(-1) : T(__int128_t{v.a} % v.b); });
  add("min", [](V v) { return std::min(v.a, v.b); });
  add("max", [](V v) { return std::max(v.a, v.b); });
  add("cas", [](V v) { return v.a == v.b ? v.c : v.a; });
  add("inc", [](V v) { return v.a >= v.b ? T(0) : T(v.words[0] + 1); });

  add("and", [](V v) { return T(v.a & v.b); });
  add("or", [](V v) { return T(v.a | v.b); });
  add("xor", [](V v) { return T(v.a ^ v.b); });
  add("not", [](V v) { return T(~v.a); });
  add("shl", [](V v) { return v.count(1) >= bits ? T(0) : T(v.words[0] << v.count(1)); });
  add("shr", [](V v) { return T(__int128_t{v.a} >> std::min(v.count(1), bits)); });
  add("popc", [](V v) { return __builtin_popcountll(Unsigned(v.a)); });
  add("clz", [](V v) { return v.a == 0 ? bits : __builtin_clzll(Unsigned(v.a)) - (64 - bits); });
  add("brev", [](V v) {
    Word reversed = 0;
    for (unsigned i = 0; i < bits; ++i) reversed |= (v.words[0] >> i & 1) << (bits - 1 - i);
    return reversed;
  });
  add("bfi", [](V v) {
    const unsigned first = v.count(2) & 0xFF;
    const Word field = first >= bits ? 0 : low_bits(v.count(3) & 0xFF) << first;
    return T((v.words[1] & ~field) | (v.words[0] << first % bits & field));
  });
  add("bfe", [](V v) {
    const unsigned length = std::min(v.count(2) & 0xFF, bits);
    const auto shifted = static_cast<Word>(__int128_t{v.a} >> std::min(v.count(1) & 0xFF, bits));
    const bool is_negative = std::is_signed_v<T> && length > 0 && (shifted >> (length - 1) & 1) != 0;
    return T(is_negative ? shifted | ~low_bits(length) : shifted & low_bits(length));
  });
  if constexpr (std::is_unsigned_v<T>)
    add("bfind.shiftamt", [](V v) { return v.a == 0 ? ~0U : __builtin_clzll(v.a) - (64 - bits); });
}

/// Each result is rounded to the nearest. The device may also fuse a product and a sum that name no rounding.
template <class T>
void add_reals(const Adder<T>& add) {
  using V = In<T>;
  add_common(add);
  for (const std::string rounding : {"", ".rn"}) {
    add("add" + rounding, [](V v) { return v.a + v.b; });
    add("sub" + rounding, [](V v) { return v.a - v.b; });
    add("mul" + rounding, [](V v) { return v.a * v.b; });
  }
  add("fma.rn", [](V v) { return std::fma(v.a, v.b, v.c); });
  add("div.rn", [](V v) { return v.a / v.b; });
  add("rcp.rn", [](V v) { return 1 / v.a; });
  add("sqrt.rn", [](V v) { return std::sqrt(v.a); });
  add("neg", [](V v) { return -v.a; });
  add("abs", [](V v) { return std::abs(v.a); });
  add("min", [](V v) { return std::fmin(v.a, v.b); });
  add("max", [](V v) { return std::fmax(v.a, v.b); });
  add("copysign", [](V v) { return std::copysign(v.b, v.a); });
  // These are also true if either operand is a NaN.
  add("setp.equ", [](V v) { return !std::islessgreater(v.a, v.b); });
  add("setp.neu", [](V v) { return v.a != v.b; });
  add("setp.ltu", [](V v) { return !(v.a >= v.b); });
  add("setp.leu", [](V v) { return !(v.a > v.b); });
  add("setp.gtu", [](V v) { return !(v.a <= v.b); });
  add("setp.geu", [](V v) { return !(v.a < v.b); });
  add("setp.nan", [](V v) { return std::isunordered(v.a, v.b); });
  add("setp.num", [](V v) { return !std::isunordered(v.a, v.b); });
}

template <class F>
void for_each_number_type(const F& f) {
  f(std::uint8_t(), "u8");
  f(std::int8_t(), "s8");
  f(std::uint16_t(), "u16");
  f(std::int16_t(), "s16");
  f(std::uint32_t(), "u32");
  f(std::int32_t(), "s32");
  f(std::uint64_t(), "u64");
  f(std::int64_t(), "s64");
  f(float(), "f32");
  f(double(), "f64");
}

/// A whole real number as the nearest value of a type. A NaN becomes the integer 0.
template <class To, class From>
To saturated(From whole) {
  using Limits = std::numeric_limits<To>;
  if constexpr (std::is_integral_v<To>) {
    if (std::isnan(whole)) return 0;
    if (whole <= From(Limits::min())) return Limits::min();
    if (whole >= From(Limits::max())) return Limits::max();
  }
  return static_cast<To>(whole);
}

template <class To, class From>
void add_conversions(const Adder<From>& add, const std::string& to) {
  using V = In<From>;
  if constexpr (std::is_integral_v<From> || std::is_floating_point_v<To>) {
    const bool rounds = std::is_floating_point_v<To> && (std::is_integral_v<From> || sizeof(To) < sizeof(From));
    add((rounds ? "cvt.rn." : "cvt.") + to, [](V v) { return static_cast<To>(v.a); });
  }
  if constexpr (std::is_floating_point_v<From>) {
    add("cvt.rzi." + to, [](V v) { return saturated<To>(std::trunc(v.a)); });
    add("cvt.rni." + to, [](V v) { return saturated<To>(std::nearbyint(v.a)); });
  }
}

void add_others(Table& table) {
  using V = In<std::uint32_t>;
  const Adder<std::uint32_t> predicate{table, "pred"}, word{table, "b32"};
  predicate("mov", [](V v) { return v.a & 1; });
  predicate("not", [](V v) { return ~v.a & 1; });
  predicate("and", [](V v) { return v.a & v.b & 1; });
  predicate("or", [](V v) { return (v.a | v.b) & 1; });
  predicate("xor", [](V v) { return (v.a ^ v.b) & 1; });
  word("shf.l.wrap", [](V v) { return std::uint32_t((Word{v.b} << 32 | v.a) << (v.c & 31) >> 32); });
  word("shf.r.wrap", [](V v) { return std::uint32_t((Word{v.b} << 32 | v.a) >> (v.c & 31)); });
  word("prmt", [](V v) {
    std::uint32_t result = 0;
    for (int i = 0; i < 4; ++i) {
      const unsigned choice = v.c >> 4 * i & 15;
      const auto byte = static_cast<std::uint32_t>((Word{v.b} << 32 | v.a) >> 8 * (choice & 7) & 0xFF);
      result |= (choice < 8 ? byte : (byte >> 7) * 0xFF) << 8 * i;
    }
    return result;
  });

  table["cvt.f32.f16"] = lanewise<std::uint16_t>([](In<std::uint16_t> v) {
    const int exponent = v.a >> 10 & 31, fraction = v.a & 0x3FF;
    float magnitude = std::ldexp(static_cast<float>(exponent == 0 ? 2 * fraction : 0x400 + fraction), exponent - 25);
    if (exponent == 31) magnitude = fraction == 0 ? INFINITY : NAN;
    return v.a >= 0x8000 ? -magnitude : magnitude;
  });

  const Adder<Word> address{table, "u64"};
  const auto add_space = [&](const std::string& name, Space space) {
    address("cvta." + name, [space](In<Word> v) { return v.a + window_of(space); });
    address("cvta.to." + name, [space](In<Word> v) { return v.a - window_of(space); });
  };
  add_space("global", Space::global);
  add_space("const", Space::global);
  add_space("shared", Space::shared);
  add_space("local", Space::local);
}

Table make_table() {
  Table table;
  for_each_number_type([&](auto zero, const std::string& type) {
    using T = decltype(zero);
    const Adder<T> add{table, type};
    if constexpr (std::is_floating_point_v<T>) {
      add_reals(add);
    } else if constexpr (sizeof(T) > 1) {
      add_integers(add);
      if constexpr (std::is_unsigned_v<T>) add_integers(Adder<T>{table, 'b' + type.substr(1)});
    }
    for_each_number_type([&](auto to, const char* name) { add_conversions<decltype(to)>(add, name); });
  });
  add_others(table);
  return table;
}

}  // namespace

const Operation* find_operation(const std::string& opcode) {
  static const Table table = make_table();
  const auto found = table.find(opcode);
  return found == table.end() ? nullptr : &found->second;
}

}  // namespace pyknos::emulator
