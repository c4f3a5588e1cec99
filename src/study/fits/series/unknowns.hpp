// The values that a fit may change.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bracon/model/description.hpp"

namespace bracon::study {

struct Unknown {
  std::string key;
  std::optional<std::size_t> element;  ///< of a list
  double guess = 0;
  double low = 0;
  double high = 0;
  /// The search moves in asinh(value / unit): a logarithm, but one that passes through 0.
  double unit = 1;

  double coordinate(double value) const { return std::asinh(value / unit); }
  double value(double at) const;
  /// The derivative of `value`.
  double stretch(double at) const { return unit * std::cosh(at); }
  std::string label() const;
};

/// From the items of --free. Throws InputError.
std::vector<Unknown> choose_unknowns(const Description& description, const Parameters& parameters,
                                     const std::vector<std::string>& free);

/// `parameters` with each unknown at its coordinate in `point`.
Parameters with_unknowns(Parameters parameters, const std::vector<Unknown>& unknowns,
                         const std::vector<double>& point);

}  // namespace bracon::study
