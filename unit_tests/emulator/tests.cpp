// Small kernels with known results, and each with a planted fault that one of the checks must find.
#include "device.hpp"

#include <gmock/gmock.h>

#include <cstring>
#include <numeric>

namespace pyknos::emulator {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Runs some statements, which find their thread's number in %r0, and its element of an array of 64 at [%rd1].
class Interpreter : public testing::Test {
 protected:
  /// Returns the fault, or nothing. The array starts as 0, 1, 2, ...
  std::string fault_of(const std::string& statements, unsigned threads = 64, unsigned blocks = 1) {
    Word array = device.memory.allocate(sizeof(numbers), Reach::device, "numbers");
    std::iota(numbers.begin(), numbers.end(), 0);
    std::memcpy(device.memory.on_host(array, sizeof(numbers)), numbers.data(), sizeof(numbers));
    Module module(R"(
.global .align 4 .u32 flag;
.visible .entry test(.param .u64 array) {
  .reg .pred %p<4>;  .reg .b32 %r<8>;  .reg .b64 %rd<4>;  .reg .f64 %fd<2>;
  .shared .align 4 .b8 scratch[256];
  .local .align 4 .b8 own[8];
  ld.param.u64 %rd0, [array];  // A comment.
  mov.u32 %r0, %tid.x;
  mad.wide.u32 %rd1, %r0, 4, %rd0;
)" + statements + "\n}",
                  device.memory);
    void* const arguments[] = {&array};
    try {
      counts = device.run(module.kernel("test"), {{blocks, 1, 1}, {threads, 1, 1}, 0, arguments});
    } catch (const Fault& fault) {
      return fault.what();
    }
    std::memcpy(numbers.data(), device.memory.on_host(array, sizeof(numbers)), sizeof(numbers));
    return "";
  }

  /// What one thread leaves in %r1.
  std::int32_t result_of(const std::string& statements) {
    EXPECT_EQ(fault_of(statements + "st.global.u32 [%rd1], %r1;", 1), "");
    return numbers[0];
  }

  Device device;
  std::array<std::int32_t, 64> numbers{};
  Counts counts;
};

TEST_F(Interpreter, Computes) {
  EXPECT_EQ(result_of("mad.lo.s32 %r1, -3, 5, 2;"), -13);
  EXPECT_EQ(result_of("mul.hi.s32 %r1, -65536, 131072;"), -2);
  EXPECT_EQ(result_of("shr.s32 %r1, -8, 40;"), -1);
  EXPECT_EQ(result_of("shr.u32 %r1, -8, 28;"), 15);
  EXPECT_EQ(result_of("bfe.s32 %r1, 0x1E0, 4, 5;"), -2);
  EXPECT_EQ(result_of("bfi.b32 %r1, 5, 0xF0F, 4, 3;"), 0xF5F);
  EXPECT_EQ(result_of("prmt.b32 %r1, 0x44332211, 0x88776655, 0x0F41;"), 0x11FF5522);
  EXPECT_EQ(result_of("clz.b64 %r1, 256;"), 55);
  EXPECT_EQ(result_of("mov.b64 %rd2, {1, 7};  mov.b64 {%r2, %r1}, %rd2;"), 7);
  EXPECT_EQ(
      result_of(
          "fma.rn.f64 %fd0, 0d4004000000000000, 0dC008000000000000, 0d3FF0000000000000;  cvt.rzi.s32.f64 %r1, %fd0;"),
      -6);
  EXPECT_EQ(result_of("cvt.f32.f16 %r2, 0xC900;  cvt.rzi.s32.f32 %r1, %r2;"), -10);
  EXPECT_EQ(result_of("cvt.f32.f16 %r1, 1;"), 0x33800000);  // The least half, 2^-24.
  EXPECT_EQ(result_of("st.local.u8 [own+5], 200;  ld.local.s8 %r1, [own+5];"), -56);
}

TEST_F(Interpreter, Shuffles) {
  EXPECT_EQ(fault_of("shfl.sync.down.b32 %r1|%p0, %r0, 1, 0x1C1F, -1;  st.global.u32 [%rd1], %r1;"), "");
  EXPECT_THAT(std::vector(&numbers[32], &numbers[40]), ElementsAre(33, 34, 35, 35, 37, 38, 39, 39));
  EXPECT_EQ(fault_of("setp.lt.u32 %p0, %r0, 3;  vote.sync.ballot.b32 %r1, %p0, -1;  st.global.u32 [%rd1], %r1;"), "");
  EXPECT_EQ(std::pair(numbers[31], numbers[32]), std::pair(7, 0));
}

TEST_F(Interpreter, CountsInstructionsLanesAndSectors) {
  // One thread in four of each warp loads, from every other sector.
  EXPECT_EQ(
      fault_of(
          "and.b32 %r1, %r0, 12;  setp.ne.u32 %p0, %r1, 0;  @%p0 bra done;  ld.global.u32 %r2, [%rd1];  done: ret;", 64,
          3),
      "");
  EXPECT_EQ(counts.busiest_warp, 6);
  EXPECT_EQ(counts.instructions, 6 * 6);
  EXPECT_EQ(counts.moves, 6 * 2);
  EXPECT_EQ(counts.active_lanes, 6 * (5 * 32 + 8));
  EXPECT_EQ(counts.sector_requests, 6 * 2);
  EXPECT_EQ(fault_of("ld.global.u32 %r2, [%rd1];  ld.global.u32 %r2, [%rd0];", 64, 3), "");
  EXPECT_EQ(std::pair(counts.sector_requests, counts.sectors.at("numbers")), (std::pair<Word, Word>(6 * 5, 3 * 8)));
}

TEST_F(Interpreter, FindsUnknownInstructionsThatNeverRun) {
  EXPECT_THAT(fault_of("ret;  sin.approx.f32 %r1, %r2;"), HasSubstr("unknown instruction: sin.approx.f32"));
  EXPECT_THAT(fault_of("ld.acquire.gpu.u32 %r1, [%rd1];"), HasSubstr("unknown instruction"));
  EXPECT_THAT(fault_of("mov.u32 %r1, %clock;"), HasSubstr("unknown name: %clock"));
}

TEST_F(Interpreter, FindsMisalignedAccesses) {
  EXPECT_EQ(fault_of("ld.global.v2.u32 {%r1, %r2}, [%rd0+8];"), "");
  EXPECT_THAT(fault_of("ld.global.v2.u32 {%r1, %r2}, [%rd1];"), HasSubstr("misaligned access of 8 bytes, in thread 1"));
}

TEST_F(Interpreter, FindsAccessesOutOfBounds) {
  EXPECT_THAT(fault_of("ld.global.u32 %r1, [%rd1+4];"), HasSubstr("past the end of numbers, in thread 63"));
  EXPECT_THAT(fault_of("ld.global.u32 %r1, [%rd1+-4];"), HasSubstr("in no allocation"));
  EXPECT_THAT(fault_of("ld.shared.u32 %r1, [scratch+256];"), HasSubstr("out of bounds in shared memory"));
  EXPECT_THAT(fault_of("cvta.local.u64 %rd2, own;  st.u32 [%rd2+8], 0;"), HasSubstr("out of bounds in local memory"));
}

TEST_F(Interpreter, FindsRacesInABlock) {
  // Each thread reads what another has written, which is in its own warp or in the other one.
  const auto exchange = [&](int distance, const std::string& between) {
    return fault_of("mad.lo.u32 %r1, %r0, 4, scratch;  st.shared.u32 [%r1], %r0;" + between + "xor.b32 %r1, %r1, " +
                    std::to_string(4 * distance) + ";  ld.shared.u32 %r2, [%r1];  st.global.u32 [%rd1], %r2;");
  };
  EXPECT_THAT(exchange(1, ""), HasSubstr("a race with the write of thread 1"));
  EXPECT_EQ(exchange(1, "bar.warp.sync -1;"), "");
  EXPECT_THAT(exchange(32, "bar.warp.sync -1;"), HasSubstr("a race"));
  EXPECT_EQ(exchange(32, "bar.sync 0;"), "");
  EXPECT_EQ(numbers[1], 33);
  const std::string in_eights = "and.b32 %r3, %r0, 24;  shl.b32 %r3, 255, %r3;  bar.warp.sync %r3;";
  EXPECT_EQ(exchange(4, in_eights), "");
  EXPECT_THAT(exchange(8, in_eights), HasSubstr("a race"));
  EXPECT_THAT(fault_of("ld.global.u32 %r1, [%rd0];  setp.eq.u32 %p0, %r0, 0;  @%p0 st.global.u32 [%rd0], 1;", 32),
              HasSubstr("a race with the read"));
  EXPECT_EQ(fault_of("cvt.u64.u32 %rd2, %r0;  add.u64 %rd2, %rd2, %rd0;  st.global.u8 [%rd2], 1;"), "");
}

TEST_F(Interpreter, FindsRacesBetweenBlocks) {
  EXPECT_THAT(fault_of("st.global.u32 [%rd1], 1;", 64, 2),
              HasSubstr("block 1: a race with the write of thread 0 in block 0"));
  EXPECT_EQ(fault_of("atom.global.add.u32 %r1, [%rd0], 2;", 64, 2), "");
  EXPECT_EQ(numbers[0], 256);
  // The last block to count itself reads what the first has written.
  const auto hand_over = [&](const std::string& fence) {
    return fault_of(
        "mov.u32 %r1, %ctaid.x;  setp.eq.u32 %p0, %r1, 0;  @%p0 st.global.u32 [%rd0], 5;" + fence +
            "atom.global.inc.u32 %r2, [flag], 9;  setp.eq.u32 %p1, %r2, 1;  @%p1 ld.global.u32 %r3, [%rd0];",
        1, 2);
  };
  EXPECT_EQ(hand_over("membar.gl;"), "");
  EXPECT_THAT(hand_over(""), HasSubstr("a race"));
}

TEST_F(Interpreter, FindsDivergentBarriers) {
  const std::string few = "setp.lt.u32 %p0, %r0, 5;";
  EXPECT_THAT(fault_of(few + "@%p0 bar.sync 0;"), HasSubstr("a divergent barrier"));
  EXPECT_THAT(fault_of(few + "@%p0 bar.sync 0;  @!%p0 bar.sync 0;"), HasSubstr("a divergent barrier"));
  EXPECT_THAT(fault_of(few + "@%p0 bar.warp.sync -1;  bar.sync 0;"), HasSubstr("a divergent barrier"));
  EXPECT_THAT(fault_of("bar.warp.sync 1;"), HasSubstr("not in its own mask"));
  EXPECT_EQ(fault_of(few + "@%p0 bar.warp.sync 31;  bar.red.or.pred %p1, 0, %p0;  @!%p1 trap;"), "");
  EXPECT_THAT(fault_of("trap;"), HasSubstr("the kernel aborts"));
}

}  // namespace
}  // namespace pyknos::emulator
