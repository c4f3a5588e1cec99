#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>

#include "study/section.hpp"

namespace bracon::study {

/// An estimate, which users copy, gets more digits than other figures.
inline std::string six_digits(double value) {
  return std::isfinite(value) ? fmt::format("{:.6g}", value + 0.0) : figure(value);
}

}  // namespace bracon::study
