#include "device.hpp"

#include "spaces.hpp"

#include <algorithm>
#include <cstring>

namespace pyknos::emulator {
namespace {

constexpr Mask bit(int lane) { return Mask{1} << lane; }

std::array<unsigned, 3> point_at(unsigned number, const std::array<unsigned, 3>& sides) {
  return {number % sides[0], number / sides[0] % sides[1], number / sides[0] / sides[1]};
}

class Warp {
 public:
  Warp(const Kernel& kernel, const Launch& launch, int number, int threads, Spaces& spaces, Ordering& ordering,
       Counts& counts)
      : kernel_(kernel),
        launch_(launch),
        number_(number),
        lanes_(threads >= warp_size ? ~Mask{0} : bit(threads) - 1),
        spaces_(spaces),
        ordering_(ordering),
        counts_(counts),
        registers_(kernel.registers) {
    for (const auto& [place, value] : kernel.constants) registers_[place].fill(value);
  }

  void start(unsigned block) {
    for_each_lane(lanes_, [&](int lane) {
      int next = 0;
      for (const auto& point : {point_at(thread(lane), launch_.threads), launch_.threads,
                                point_at(block, launch_.blocks), launch_.blocks}) {
        for (const unsigned coordinate : point) registers_[next++][lane] = coordinate;
      }
      registers_[next][lane] = lane;
    });
    places_.fill(0);
    alive_ = lanes_;
    waiting_ = 0;
    instructions_ = 0;
  }

  /// Runs until each lane has ended or waits at a barrier.
  void run() {
    while (const Mask ready = alive_ & ~waiting_) {
      std::int64_t place = INT64_MAX;
      for_each_lane(ready, [&](int lane) { place = std::min(place, places_[lane]); });
      const Instruction& instruction = kernel_.instructions[place];
      try {
        step(instruction, lanes_where(ready, [&](int lane) { return places_[lane] == place; }));
      } catch (const Fault& fault) {
        throw Fault(fault.what() + (", in thread " + std::to_string(thread(lane_))) + " at: " + instruction.text);
      }
    }
    counts_.busiest_warp = std::max(counts_.busiest_warp, instructions_);
  }

  bool has_ended() const { return alive_ == 0; }

  /// What its first lane that has not ended waits at.
  const Instruction& obstacle() const { return instruction_of(__builtin_ctz(alive_)); }

  bool waits_wholly_at(const Instruction& barrier) const {
    return alive_ == lanes_ &&
           lanes_where(lanes_, [&](int lane) { return &instruction_of(lane) == &barrier; }) == lanes_;
  }

  bool votes_yes(const Instruction& barrier) const { return true_lanes(lanes_, barrier.operands.back()) != 0; }

  void pass(const Instruction& barrier, bool vote) {
    if (!barrier.results.empty()) registers_[barrier.results[0]].fill(vote ? 1 : 0);
    release(lanes_);
  }

 private:
  int thread(int lane) const { return number_ * warp_size + lane; }
  const Instruction& instruction_of(int lane) const { return kernel_.instructions[places_[lane]]; }

  template <class Test>
  static Mask lanes_where(Mask among, const Test& test) {
    Mask found = 0;
    for_each_lane(among, [&](int lane) { found |= test(lane) ? bit(lane) : 0; });
    return found;
  }

  Mask true_lanes(Mask among, int predicate) const {
    return lanes_where(among, [&](int lane) { return (registers_[predicate][lane] & 1) != 0; });
  }

  void release(Mask lanes) {
    waiting_ &= ~lanes;
    for_each_lane(lanes, [&](int lane) { ++places_[lane]; });
  }

  void step(const Instruction& instruction, Mask here) {
    Mask active = here;
    if (instruction.guard >= 0) active = true_lanes(here, instruction.guard) ^ (instruction.guard_value ? 0 : here);
    ++(instruction.is_move ? counts_.moves : counts_.instructions);
    if (!instruction.is_move) {
      ++instructions_;
      counts_.active_lanes += __builtin_popcount(here);
    }
    const bool waits = instruction.kind >= Kind::barrier;
    release(waits ? here & ~active : here);
    if (active == 0) return;
    lane_ = __builtin_ctz(active);
    waits ? void(waiting_ |= active) : execute(instruction, active);
    if (waiting_ != 0 && (waits || instruction.kind == Kind::exit)) join_lanes();
  }

  void execute(const Instruction& in, Mask active) {
    const int bits = 8 * in.bytes;
    switch (in.kind) {
      case Kind::compute:
        return (*in.operation)(registers_[in.results[0]], operands_of(in, nullptr), active);
      case Kind::pack:
        return for_each_lane(active, [&](int lane) {
          Word whole = 0;
          for (auto part = in.operands.rbegin(); part != in.operands.rend(); ++part)
            whole = whole << bits | (registers_[*part][lane] & ((Word{1} << bits) - 1));
          registers_[in.results[0]][lane] = whole;
        });
      case Kind::unpack:
        return for_each_lane(active, [&](int lane) {
          for (std::size_t i = 0; i < in.results.size(); ++i)
            registers_[in.results[i]][lane] = registers_[in.operands[0]][lane] >> i * bits;
        });
      case Kind::load:
      case Kind::store:
      case Kind::atomic:
        for_each_lane(active, [&](int lane) { access(in, lane_ = lane); });
        return spaces_.count_requests();
      case Kind::fence:
        return ordering_.fence();
      case Kind::branch:
        return for_each_lane(active, [&](int lane) { places_[lane] = in.offset; });
      case Kind::exit:
        return void(alive_ &= ~active);
      case Kind::abort:
        throw Fault("the kernel aborts");
      case Kind::active_mask:
        return for_each_lane(active, [&](int lane) { registers_[in.results[0]][lane] = active; });
      default:
        return;
    }
  }

  /// They follow `first`, if there is one. Those that an operation does not have are any register.
  std::array<const Lanes*, 4> operands_of(const Instruction& instruction, const Lanes* first) const {
    std::array<const Lanes*, 4> operands{first, registers_.data(), registers_.data(), registers_.data()};
    std::size_t next = first == nullptr ? 0 : 1;
    for (const int operand : instruction.operands) operands.at(next++) = &registers_[operand];
    return operands;
  }

  void access(const Instruction& in, int lane) {
    const std::vector<int>& values = in.kind == Kind::store ? in.operands : in.results;
    const std::size_t size = in.bytes * std::max<std::size_t>(values.size(), 1);
    std::uint8_t* bytes = spaces_.reach(in, registers_[in.address][lane] + in.offset, size, thread(lane));
    const auto read = [&] {
      Word value = 0;
      std::memcpy(&value, bytes, in.bytes);
      const int spare = 64 - 8 * in.bytes;
      return in.is_signed ? static_cast<Word>(static_cast<std::int64_t>(value << spare) >> spare) : value;
    };
    if (in.kind == Kind::atomic) {
      Lanes old, changed;
      old[lane] = read();
      (*in.operation)(changed, operands_of(in, &old), bit(lane));
      std::memcpy(bytes, &changed[lane], in.bytes);
      if (!in.results.empty()) registers_[in.results[0]][lane] = old[lane];
      return ordering_.atomic();
    }
    for (const int value : values) {
      in.kind == Kind::load ? void(registers_[value][lane] = read())
                            : void(std::memcpy(bytes, &registers_[value][lane], in.bytes));
      bytes += in.bytes;
    }
  }

  /// Completes each shuffle, vote and warp barrier that all of its lanes have reached, or have ended without.
  void join_lanes() {
    const auto members_of = [&](int lane) {
      return static_cast<Mask>(registers_[instruction_of(lane).operands.back()][lane]);
    };
    for_each_lane(waiting_, [&](int lane) {
      const Instruction& instruction = instruction_of(lane);
      if ((waiting_ & bit(lane)) == 0 || instruction.kind == Kind::barrier) return;
      lane_ = lane;
      if ((members_of(lane) & bit(lane)) == 0) throw Fault("a lane is not in its own mask");
      const Mask members = members_of(lane) & alive_;
      const auto has_come = [&](int other) {
        return instruction_of(other).kind == instruction.kind && members_of(other) == members_of(lane);
      };
      if (lanes_where(members & waiting_, has_come) != members) return;
      instruction.kind == Kind::warp_barrier ? ordering_.warp_barrier(number_, members) : exchange(members);
      release(members);
    });
  }

  /// The lanes may be at different instructions of one kind. One that reads a lane outside them gets all ones.
  void exchange(Mask members) {
    Lanes offered;
    offered.fill(~Word{0});
    for_each_lane(members, [&](int lane) { offered[lane] = registers_[instruction_of(lane).operands[0]][lane]; });
    for_each_lane(members, [&](int lane) {
      const Instruction& in = instruction_of(lane);
      if (in.kind == Kind::ballot)
        return void(registers_[in.results[0]][lane] =
                        lanes_where(members, [&](int other) { return (offered[other] & 1) != 0; }));
      const int source = source_of(in.kind, lane, registers_[in.operands[1]][lane], registers_[in.operands[2]][lane]);
      registers_[in.results[0]][lane] = offered[source < 0 ? lane : source];
      if (in.results.size() > 1) registers_[in.results[1]][lane] = source < 0 ? 0 : 1;
    });
  }

  /// The lane that a shuffle reads, or -1 if that is outside the reader's segment of the warp.
  static int source_of(Kind kind, int lane, Word operand, Word segments) {
    const int step = static_cast<int>(operand & 31), segment_bits = static_cast<int>(segments >> 8 & 31);
    const int limit = (lane & segment_bits) | (static_cast<int>(segments & 31) & ~segment_bits);
    if (kind == Kind::shuffle_up) return lane - step >= limit ? lane - step : -1;
    int source = (lane & segment_bits) | (step & ~segment_bits);
    if (kind != Kind::shuffle_index) source = kind == Kind::shuffle_down ? lane + step : lane ^ step;
    return source <= limit ? source : -1;
  }

  const Kernel& kernel_;
  const Launch& launch_;
  int number_;
  Mask lanes_;  ///< The last warp of a block may lack some.
  Spaces& spaces_;
  Ordering& ordering_;
  Counts& counts_;
  std::vector<Lanes> registers_;
  std::array<std::int64_t, warp_size> places_{};  ///< Of each lane's next instruction, or the one that it waits at.
  Mask alive_ = 0, waiting_ = 0;
  int lane_ = 0;  ///< The one that a Fault is about.
  std::uint64_t instructions_ = 0;
};

void run_block(std::vector<Warp>& warps, Ordering& ordering) {
  for (;;) {
    for (Warp& warp : warps) warp.run();
    const auto waiting = std::find_if(warps.begin(), warps.end(), [](const Warp& warp) { return !warp.has_ended(); });
    if (waiting == warps.end()) return;
    const Instruction& barrier = waiting->obstacle();
    const auto has_come = [&](const Warp& warp) { return warp.waits_wholly_at(barrier); };
    if (barrier.kind != Kind::barrier || !std::all_of(warps.begin(), warps.end(), has_come))
      throw Fault("a divergent barrier: not all threads come to: " + barrier.text);
    const bool vote =
        std::any_of(warps.begin(), warps.end(), [&](const Warp& warp) { return warp.votes_yes(barrier); });
    for (Warp& warp : warps) warp.pass(barrier, vote);
    ordering.barrier();
  }
}

}  // namespace

Counts Device::run(const Kernel& kernel, const Launch& launch) {
  const unsigned threads = launch.threads[0] * launch.threads[1] * launch.threads[2];
  const unsigned blocks = launch.blocks[0] * launch.blocks[1] * launch.blocks[2];
  if (blocks == 0 || threads == 0 || threads > kernel.most_threads)
    throw Fault("an impossible launch of " + std::to_string(blocks) + " blocks of " + std::to_string(threads) +
                " threads");
  Counts counts;
  Spaces spaces(memory, ordering_, kernel, launch, static_cast<int>(threads), counts);
  std::vector<Warp> warps;
  for (unsigned first = 0; first < threads; first += warp_size)
    warps.emplace_back(kernel, launch, first / warp_size, threads - first, spaces, ordering_, counts);
  ordering_.begin_launch();
  for (unsigned block = 0; block < blocks; ++block) {
    ordering_.begin_block(static_cast<int>(warps.size()));
    spaces.begin_block();
    for (Warp& warp : warps) warp.start(block);
    try {
      run_block(warps, ordering_);
    } catch (const Fault& fault) {
      throw Fault("block " + std::to_string(block) + ": " + fault.what());
    }
  }
  return counts;
}

}  // namespace pyknos::emulator
