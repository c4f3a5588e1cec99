// Included before any Highway header: the instruction sets that are compiled.
#pragma once

// SSSE3 lacks the 32-bit multiplications that the loops need, and would be no faster than scalar.
#define HWY_DISABLED_TARGETS HWY_SSSE3
// The scalar target is compiled even where the compiler's flags promise something wider.
#define HWY_COMPILE_ALL_ATTAINABLE
