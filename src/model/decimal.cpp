#include "model/decimal.hpp"

#include <fmt/core.h>
#include <charconv>
#include <cmath>
#include <string>

namespace bracon {
namespace {

double rounded_to_places(double value, int places) {
  if (std::abs(places) <= 22) {  // powers of ten are exact up to there
    const double power = std::pow(10.0, std::abs(places));
    return places > 0 ? std::round(value * power) / power : std::round(value / power) * power;
  }
  // In two halves, since 10^places may be out of range.
  const int half = places / 2;
  const double digits = std::round(value * std::pow(10.0, half) * std::pow(10.0, places - half));
  const std::string text = fmt::format("{:.0f}e{}", digits, -places);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace

double short_decimal(double value, double magnitude, double error) {
  if (!std::isnormal(magnitude)) return value;
  const double decimal =
      rounded_to_places(value, 11 - static_cast<int>(std::floor(std::log10(magnitude))));
  return std::abs(decimal - value) <= error * magnitude ? decimal + 0.0 : value;
}

double decimal_multiple(double count, double unit) {
  if (unit == std::floor(unit) && count * unit < 0x1p53) return count * unit;
  // Dividing serves thirds and sevenths too, which have no short decimal.
  const double per_one = std::round(1 / unit);
  if (per_one < 0x1p53 && 1 / per_one == unit) return count / per_one;
  return short_decimal(count * unit, count * unit, 5e-16);
}

}  // namespace bracon
