// Included before any Highway header: the instruction sets that are compiled.
#pragma once

// SSSE3 lacks the 32-bit multiplications that the loops need, and would be no faster than scalar.
// The loops assume a vector length that is known at compile time, which rules out SVE and RVV.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// The scalar target is compiled even where the compiler's flags promise something wider.
#define HWY_COMPILE_ALL_ATTAINABLE
