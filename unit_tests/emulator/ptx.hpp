/// A kernel's PTX, as the interpreter runs it.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace pyknos::emulator {

/// A kernel has broken a rule, or uses what the interpreter does not know.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline constexpr int warp_size = 32;

using Word = std::uint64_t;                 ///< The bits of a value of any type. Signed integers are extended.
using Lanes = std::array<Word, warp_size>;  ///< A register of a warp.
using Mask = std::uint32_t;                 ///< A bit for each lane.

template <class F>
void for_each_lane(Mask mask, const F& f) {
  for (; mask != 0; mask &= mask - 1) f(__builtin_ctz(mask));
}

/// Sets some lanes of a result from those of up to four operands.
using Operation = std::function<void(Lanes& result, const std::array<const Lanes*, 4>& operands, Mask mask)>;

/// The operation of an opcode such as "mad.lo.s32" that needs only its own lane's registers, or null.
const Operation* find_operation(const std::string& opcode);

enum class Space { generic, global, shared, local, param };

/// Where the spaces lie among generic addresses. A global address is its own generic one.
constexpr Word window_of(Space space) { return space <= Space::global ? 0 : static_cast<Word>(space) << 60; }

enum class Kind {
  compute,
  pack,    ///< Joins several registers into one.
  unpack,  ///< The reverse.
  load,
  store,
  atomic,
  fence,
  branch,
  exit,
  abort,
  nothing,
  active_mask,
  barrier,  ///< Of a block. With a result, it also tells whether any thread's operand is true.
  // The last operand of these is the mask of the lanes that take part.
  warp_barrier,
  ballot,
  shuffle_index,
  shuffle_up,
  shuffle_down,
  shuffle_butterfly,
};

struct Instruction {
  Kind kind = Kind::nothing;
  int guard = -1;  ///< The register that says which lanes run it, if any.
  bool guard_value = true;
  std::vector<int> results, operands;    ///< Registers. Constants have registers too.
  const Operation* operation = nullptr;  ///< For an atomic, it gives the new value from the old one and the operands.

  Space space = Space::generic;
  int address = -1;         ///< The register that holds it,
  std::int64_t offset = 0;  ///< and what is added to that. A branch has its target here.
  int bytes = 0;            ///< Of one element.
  bool is_signed = false;
  bool is_volatile = false;

  bool is_move = false;  ///< A move or a cast, most of which vanish in machine code.
  std::string text;
};

/// The registers that each thread starts with, in this order.
inline constexpr std::array special_registers{"%tid.x",    "%tid.y",    "%tid.z",   "%ntid.x",  "%ntid.y",
                                              "%ntid.z",   "%ctaid.x",  "%ctaid.y", "%ctaid.z", "%nctaid.x",
                                              "%nctaid.y", "%nctaid.z", "%laneid"};

struct Kernel {
  struct Parameter {
    std::size_t offset, bytes;
  };

  std::string name;
  std::vector<Parameter> parameters;
  std::vector<Instruction> instructions;
  int registers = special_registers.size();
  std::vector<std::pair<int, Word>> constants;
  std::size_t parameter_bytes = 0, local_bytes = 0;
  std::size_t shared_bytes = 0;  ///< Of its variables. The memory that a launch asks for follows them.
  unsigned most_threads = 1024;
};

class Memory;

/// The PTX of one source file. A kernel is parsed when it is first asked for.
class Module {
 public:
  /// Its global variables get their places in that memory.
  Module(std::string ptx, Memory& memory);

  /// Throws a Fault if there is no such kernel, or if it has an unknown instruction.
  const Kernel& kernel(const std::string& name);

  Word address_of(const std::string& variable) const { return globals_.at(variable); }

 private:
  std::string ptx_;
  std::map<std::string, Word> globals_;
  std::vector<std::string> shared_declarations_;
  std::map<std::string, Kernel> kernels_;
};

}  // namespace pyknos::emulator
