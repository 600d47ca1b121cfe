#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/core/error.hpp>

#include <atomic>
#include <cstdlib>
#include <string>

#ifdef PYKNOS_HAS_AVX2_KERNELS
#include <cpuid.h>
#endif

namespace pyknos::detail {
namespace {

#ifdef PYKNOS_HAS_AVX2_KERNELS
/// Not every compiler's __builtin_cpu_supports knows this one.
bool has_f16c() {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  return __get_cpuid(1, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_F16C) != 0;
}
#endif

std::vector<InstructionSet> detect() {
  std::vector<InstructionSet> sets{InstructionSet::portable};
#ifdef PYKNOS_HAS_AVX2_KERNELS
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
      __builtin_cpu_supports("bmi2") && has_f16c()) {
    sets.push_back(InstructionSet::avx2);
#ifdef PYKNOS_HAS_AVX512_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")) sets.push_back(InstructionSet::avx512);
#endif
  }
#endif
#ifdef PYKNOS_HAS_NEON_KERNELS
  sets.push_back(InstructionSet::neon);  // Every aarch64 CPU has it.
#endif
  return sets;
}

InstructionSet supported_by_name(const std::string& wanted, const char* context) {
  std::string names;
  for (const InstructionSet set : supported_instruction_sets()) {
    if (wanted == name(set)) return set;
    names += (names.empty() ? "" : ", ") + std::string(name(set));
  }
  fail(context, ": there are no \"", wanted, "\" kernels for this CPU; it has ", names);
}

/// True of the first generation, Skylake to Cooper Lake, which is the one without VBMI2.
bool avx512_slows_the_clock() {
#ifdef PYKNOS_HAS_AVX2_KERNELS
  return !__builtin_cpu_supports("avx512vbmi2");
#else
  return false;
#endif
}

struct InUse {
  std::atomic<InstructionSet> usual{supported_instruction_sets().back()};
  std::atomic<InstructionSet> light{usual.load()};

  InUse() {
    if (usual == InstructionSet::avx512 && avx512_slows_the_clock()) light = InstructionSet::avx2;
    const char* wanted = std::getenv("PYKNOS_KERNELS");
    if (wanted != nullptr && *wanted != '\0') light = usual = supported_by_name(wanted, "PYKNOS_KERNELS");
  }
};

InUse& in_use() {
  static InUse sets;
  return sets;
}

}  // namespace

const char* name(InstructionSet set) {
  if (set == InstructionSet::neon) return "neon";
  if (set == InstructionSet::avx512) return "avx512";
  return set == InstructionSet::avx2 ? "avx2" : "portable";
}

const std::vector<InstructionSet>& supported_instruction_sets() {
  static const std::vector<InstructionSet> sets = detect();
  return sets;
}

InstructionSet instruction_set() { return in_use().usual.load(std::memory_order_relaxed); }

InstructionSet instruction_set_for_light_work() { return in_use().light.load(std::memory_order_relaxed); }

void use_instruction_set(InstructionSet set) {
  in_use().light = in_use().usual = supported_by_name(name(set), "pyknos");
}

}  // namespace pyknos::detail
