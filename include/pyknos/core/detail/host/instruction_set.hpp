#pragma once

#include <vector>

namespace pyknos::detail {

/// The variants of the CPU kernels.
enum class InstructionSet { portable, avx2, avx512, neon };

const char* name(InstructionSet set);

/// The variants that this build has and this CPU can run, the best last.
const std::vector<InstructionSet>& supported_instruction_sets();

/// The variant in use: the best one, unless the environment variable PYKNOS_KERNELS or a test names another.
InstructionSet instruction_set();

/// The set in use, unless that is AVX-512 by default and this CPU slows its clock for it. Only a kernel that does
/// little but arithmetic makes up for that.
InstructionSet instruction_set_for_light_work();

/// Throws if the variant is not supported.
void use_instruction_set(InstructionSet set);

}  // namespace pyknos::detail
