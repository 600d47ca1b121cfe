#include "memory.hpp"

#include <algorithm>
#include <cstring>
#include <set>
#include <sstream>

namespace pyknos::emulator {
namespace {

using Words = std::vector<std::string>;

/// Splits a text into names, numbers and single marks, and drops its comments.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }

  const std::string& peek() const { return next_; }

  std::string take() {
    if (next_.empty()) throw Fault("the PTX ends early");
    std::string token = next_;
    advance();
    return token;
  }

  bool take_if(const char* token) { return next_ == token && !take().empty(); }

  /// All tokens before one of some marks, which is not taken.
  Words take_until(std::string_view marks) {
    Words words;
    while (next_.size() != 1 || marks.find(next_[0]) == std::string_view::npos) words.push_back(take());
    return words;
  }

 private:
  void advance() {
    const auto skip_to = [&](std::size_t place) { text_.remove_prefix(std::min(place, text_.size())); };
    for (skip_to(text_.find_first_not_of(" \t\r\n")); text_.substr(0, 2) == "//";
         skip_to(text_.find_first_not_of(" \t\r\n")))
      skip_to(text_.find('\n'));
    next_ = text_.substr(0, std::max<std::size_t>(text_.find_first_of(" \t\r\n,;:{}[]()<>|@!+="), 1));
    skip_to(next_.size());
  }

  std::string_view text_;
  std::string next_;
};

/// The size of a type such as "u32" or ".f64".
int bytes_of(const std::string& type) { return std::stoi(type.substr(type.find_first_of("123456789"))) / 8; }

/// A variable or a parameter, such as ".shared .align 8 .b8 name [ 64 ] = { 1 , 2 }".
struct Declaration {
  explicit Declaration(const Words& words) {
    const auto is_name = [](const std::string& word) { return word[0] != '.' && std::isdigit(word[0]) == 0; };
    const auto at = std::find_if(words.begin(), words.end(), is_name);
    const auto align = std::find(words.begin(), at, ".align");
    name = *at;
    element_bytes = bytes_of(at[-1]);
    alignment = align == at ? element_bytes : std::stoul(align[1]);
    const bool is_array = at + 1 != words.end() && at[1] == "[";
    bytes = !is_array ? element_bytes : (at[2] == "]" ? 0 : element_bytes * std::stoul(at[2]));
    for (auto word = std::find(at, words.end(), "="); word != words.end(); ++word) {
      if (std::isdigit(word->back()) != 0) initial.push_back(*word);
    }
  }

  /// Appends it to a space that has `used` bytes so far, and returns its address.
  std::size_t place(std::size_t& used) const {
    const std::size_t address = (used + alignment - 1) / alignment * alignment;
    used = address + bytes;
    return address;
  }

  std::string name;
  std::size_t element_bytes, alignment, bytes;
  Words initial;
};

bool is_number(const std::string& word) { return std::isdigit(word[0]) != 0 || word[0] == '-'; }

/// Real numbers are written as their bits, after "0f" or "0d".
Word number_of(const std::string& word) {
  if (word.size() > 2 && word[0] == '0' && std::strchr("fFdD", word[1]) != nullptr)
    return std::stoull(word.substr(2), nullptr, 16);
  return std::stoull(word, nullptr, 0);
}

class KernelParser {
 public:
  /// The text begins at the kernel's name.
  KernelParser(std::string_view text, std::map<std::string, Word> globals)
      : tokens_(text), symbols_(std::move(globals)) {
    for (const char* name : special_registers) scopes_[0].emplace(name, scopes_[0].size());
  }

  Kernel parse(const Words& shared_declarations) && {
    kernel_.name = tokens_.take();
    for (tokens_.take(); !tokens_.take_if(")"); tokens_.take_if(",")) {
      const Declaration parameter(tokens_.take_until(",)"));
      symbols_[parameter.name] = parameter.place(kernel_.parameter_bytes);
      kernel_.parameters.push_back({symbols_[parameter.name], parameter.bytes});
    }
    const Words hints = tokens_.take_until("{");
    if (const auto most = std::find(hints.begin(), hints.end(), ".maxntid"); most != hints.end())
      kernel_.most_threads = std::stoul(most[1]) * std::stoul(most[3]) * std::stoul(most[5]);
    for (const std::string& line : shared_declarations) declare_shared(Declaration(Tokens(line).take_until(";")));
    do {
      parse_statement();
    } while (scopes_.size() > 1);
    kernel_.instructions.emplace_back().kind = Kind::exit;
    resolve_names();
    return std::move(kernel_);
  }

 private:
  /// An operand: one register, several in braces or joined by a bar, or an address in brackets.
  struct Operand {
    std::vector<int> registers;
    std::int64_t offset = 0;
  };

  void parse_statement() {
    if (tokens_.take_if("{")) return void(scopes_.emplace_back());
    if (tokens_.take_if("}")) return scopes_.pop_back();
    Words words = tokens_.take_until(":;");
    if (tokens_.take() == ":") return void(labels_[words.at(0)] = kernel_.instructions.size());
    if (words.at(0) == ".reg") return declare_registers(words);
    if (words[0] == ".shared") return declare_shared(Declaration(words));
    if (words[0] == ".local")
      return void(symbols_[Declaration(words).name] = Declaration(words).place(kernel_.local_bytes));
    if (words[0] == ".pragma" || words[0] == ".param") return;

    Instruction& instruction = kernel_.instructions.emplace_back();
    for (const std::string& word : words)
      instruction.text += (word == "," || instruction.text.empty() ? "" : " ") + word;
    if (words[0] == "@") {
      instruction.guard_value = words.at(1) != "!";
      words.erase(words.begin(), words.begin() + (instruction.guard_value ? 1 : 2));
      instruction.guard = register_of(words[0]);
      words.erase(words.begin());
    }
    if (!decode_control(words, instruction) && !decode(words[0], operands_of(words), instruction))
      throw Fault("unknown instruction: " + instruction.text);
  }

  /// A numbered range, such as %r<8>, belongs to the whole kernel. Its registers are made when they are first used.
  void declare_registers(const Words& words) {
    if (words.back() == ">") return void(ranges_.insert(words[2]));
    for (std::size_t i = 2; i < words.size(); i += 2) scopes_.back()[words[i]] = kernel_.registers++;
  }

  void declare_shared(const Declaration& variable) {
    if (variable.bytes == 0) return dynamic_shared_.push_back(variable.name);
    symbols_[variable.name] = variable.place(kernel_.shared_bytes);
  }

  /// Anything but a register is a number or the name of a variable, and so a constant.
  int register_of(const std::string& word) {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (const auto found = scope->find(word); found != scope->end()) return found->second;
    }
    if (ranges_.count(word.substr(0, word.find_last_not_of("0123456789") + 1)) == 0) constants_.push_back(word);
    return scopes_[0][word] = kernel_.registers++;
  }

  std::vector<Operand> operands_of(const Words& words) {
    std::vector<Operand> operands(words.size() > 1 ? 1 : 0);
    bool in_braces = false;
    for (std::size_t i = 1; i < words.size(); ++i) {
      const std::string& word = words[i];
      in_braces = word == "{" || (in_braces && word != "}");
      if (word == "," && !in_braces) operands.emplace_back();
      if (word == "+") operands.back().offset = static_cast<std::int64_t>(number_of(words.at(++i)));
      if (word.find_first_of(",{}[]|+") != 0) operands.back().registers.push_back(register_of(word));
    }
    return operands;
  }

  /// The instructions whose operands are not values. The only calls that Kokkos leaves in a kernel end it.
  bool decode_control(const Words& words, Instruction& instruction) {
    const std::string& opcode = words[0];
    if (opcode == "bra" || opcode == "bra.uni") {
      instruction.kind = Kind::branch;
      targets_.emplace_back(kernel_.instructions.size() - 1, words.at(1));
    } else if (opcode == "trap" || (opcode == "call.uni" && words.at(1) == "__assertfail")) {
      instruction.kind = Kind::abort;
    } else if (opcode == "ret" || opcode == "exit") {
      instruction.kind = Kind::exit;
    } else if (opcode == "membar.gl" || opcode == "membar.sys") {
      instruction.kind = Kind::fence;
    } else {
      return opcode == "membar.cta" || opcode.rfind("st.param.", 0) == 0;
    }
    return true;
  }

  static bool decode(const std::string& opcode, std::vector<Operand> operands, Instruction& instruction) {
    static const std::map<std::string, Kind> among_lanes{{"activemask.b32", Kind::active_mask},
                                                         {"bar.sync", Kind::barrier},
                                                         {"bar.red.or.pred", Kind::barrier},
                                                         {"bar.warp.sync", Kind::warp_barrier},
                                                         {"vote.sync.ballot.b32", Kind::ballot},
                                                         {"shfl.sync.idx.b32", Kind::shuffle_index},
                                                         {"shfl.sync.up.b32", Kind::shuffle_up},
                                                         {"shfl.sync.down.b32", Kind::shuffle_down},
                                                         {"shfl.sync.bfly.b32", Kind::shuffle_butterfly}};
    if (operands.empty()) return false;
    const std::string name = opcode.substr(0, opcode.find('.'));
    const bool touches_memory = name == "ld" || name == "st" || name == "atom" || name == "red";
    const bool has_result = name != "st" && name != "red" && opcode != "bar.sync" && opcode != "bar.warp.sync";
    auto next = operands.begin();
    if (has_result) instruction.results = next++->registers;
    if (touches_memory) {
      instruction.address = next->registers.at(0);
      instruction.offset = next++->offset;
    }
    for (; next != operands.end(); ++next)
      instruction.operands.insert(instruction.operands.end(), next->registers.begin(), next->registers.end());

    if (touches_memory) return decode_access(name, opcode, instruction);
    if (const auto found = among_lanes.find(opcode); found != among_lanes.end()) {
      instruction.kind = found->second;
      return true;
    }
    instruction.is_move = name == "mov" || name == "cvt" || name == "cvta";
    if (name == "mov" && instruction.results.size() + instruction.operands.size() > 2) {
      instruction.kind = instruction.results.size() > 1 ? Kind::unpack : Kind::pack;
      instruction.bytes =
          bytes_of(opcode) / static_cast<int>(instruction.results.size() + instruction.operands.size() - 1);
      return true;
    }
    instruction.kind = Kind::compute;
    instruction.operation = find_operation(opcode);
    return instruction.operation != nullptr && instruction.results.size() == 1 && instruction.operands.size() <= 4;
  }

  static bool decode_access(const std::string& name, const std::string& opcode, Instruction& instruction) {
    static const std::map<std::string, Space> spaces{{"global", Space::global},
                                                     {"const", Space::global},
                                                     {"shared", Space::shared},
                                                     {"local", Space::local},
                                                     {"param", Space::param}};
    instruction.kind = name == "ld" ? Kind::load : (name == "st" ? Kind::store : Kind::atomic);
    const std::string type = opcode.substr(opcode.rfind('.'));
    instruction.bytes = bytes_of(type);
    instruction.is_signed = type[1] == 's';
    std::istringstream parts(opcode.substr(name.size() + 1, opcode.size() - name.size() - type.size()));
    for (std::string part; std::getline(parts, part, '.');) {
      if (const auto space = spaces.find(part); space != spaces.end()) {
        instruction.space = space->second;
      } else if (part == "volatile") {
        instruction.is_volatile = true;
      } else if (instruction.kind == Kind::atomic && instruction.operation == nullptr) {
        instruction.operation = find_operation(part + type);
      } else if (part != "nc" && part != "v2" && part != "v4") {
        return false;
      }
    }
    instruction.is_move = instruction.space == Space::param;  // Machine code reads a parameter as part of its use.
    return instruction.bytes <= 8 && (instruction.kind != Kind::atomic || instruction.operation != nullptr);
  }

  void resolve_names() {
    for (const auto& [branch, label] : targets_) kernel_.instructions[branch].offset = labels_.at(label);
    kernel_.shared_bytes = (kernel_.shared_bytes + 15) / 16 * 16;
    for (const std::string& name : dynamic_shared_) symbols_[name] = kernel_.shared_bytes;
    symbols_["_"] = 0;  // A result that is not wanted.
    for (const std::string& word : constants_) {
      if (!is_number(word) && symbols_.count(word) == 0) throw Fault("unknown name: " + word);
      kernel_.constants.emplace_back(scopes_[0].at(word), is_number(word) ? number_of(word) : symbols_.at(word));
    }
  }

  Tokens tokens_;
  Kernel kernel_;
  std::map<std::string, Word> symbols_;
  std::vector<std::map<std::string, int>> scopes_{1};  ///< Each name's register, the outermost scope first.
  std::set<std::string> ranges_;
  Words constants_, dynamic_shared_;
  std::map<std::string, std::size_t> labels_;
  std::vector<std::pair<std::size_t, std::string>> targets_;
};

}  // namespace

Module::Module(std::string ptx, Memory& memory) : ptx_(std::move(ptx)) {
  std::istringstream lines(ptx_);
  int depth = 0;
  for (std::string line; std::getline(lines, line);) {
    const bool is_outside = depth == 0 && line.rfind('.', 0) == 0;
    depth += static_cast<int>(std::count(line.begin(), line.end(), '{') - std::count(line.begin(), line.end(), '}'));
    const auto declares = [&](const char* space) { return is_outside && line.find(space) != std::string::npos; };
    if (declares(".shared ")) shared_declarations_.push_back(line);
    if (!declares(".global ") && !declares(".const ")) continue;
    const Declaration variable(Tokens(line).take_until(";"));
    const Word address = globals_[variable.name] = memory.allocate(variable.bytes, Reach::device, variable.name);
    std::uint8_t* const bytes = memory.on_host(address, variable.bytes);
    std::fill_n(bytes, variable.bytes, 0);
    for (std::size_t i = 0; i < variable.initial.size(); ++i) {
      const Word value = number_of(variable.initial[i]);
      std::memcpy(bytes + i * variable.element_bytes, &value, variable.element_bytes);
    }
  }
}

const Kernel& Module::kernel(const std::string& name) {
  if (const auto found = kernels_.find(name); found != kernels_.end()) return found->second;
  const std::string_view opening = ".entry ";
  const std::size_t place = ptx_.find(std::string(opening) + name + '(');
  if (place == std::string::npos) throw Fault("there is no PTX of this kernel");
  return kernels_[name] =
             KernelParser(std::string_view(ptx_).substr(place + opening.size()), globals_).parse(shared_declarations_);
}

}  // namespace pyknos::emulator
