// The door of study/sections/: from the records of one scenario to its measures and findings.
#pragma once

#include "study/sections/outbreaks/common_threshold.hpp"
#include "study/sections/scenario_summary.hpp"
