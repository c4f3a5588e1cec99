#pragma once

#include <cmath>

namespace bracon {

/// A number that carries its derivative through arithmetic, which makes Jacobians exact. Equations
/// that take `auto` arguments and call `exp`, `pow` and the rest without `std::` accept it.
struct Dual {
  double value;
  double slope;

  constexpr Dual(double number = 0, double derivative = 0) : value(number), slope(derivative) {}

  friend Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend Dual operator/(Dual a, Dual b) {
    const double quotient = a.value / b.value;
    return {quotient, (a.slope - quotient * b.slope) / b.value};
  }
  Dual& operator+=(Dual other) { return *this = *this + other; }
  friend bool operator<(Dual a, Dual b) { return a.value < b.value; }
  friend bool operator>(Dual a, Dual b) { return b < a; }

  friend Dual exp(Dual a) {
    const double power = std::exp(a.value);
    return a.through(power, power);
  }
  friend Dual expm1(Dual a) { return a.through(std::expm1(a.value), std::exp(a.value)); }
  friend Dual log(Dual a) { return a.through(std::log(a.value), 1 / a.value); }
  friend Dual log1p(Dual a) { return a.through(std::log1p(a.value), 1 / (1 + a.value)); }
  friend Dual sqrt(Dual a) { return pow(a, 0.5); }
  friend Dual pow(Dual a, double power) {
    return a.through(std::pow(a.value, power), power * std::pow(a.value, power - 1));
  }
  friend Dual sin(Dual a) { return a.through(std::sin(a.value), std::cos(a.value)); }
  friend Dual cos(Dual a) { return a.through(std::cos(a.value), -std::sin(a.value)); }

 private:
  // A constant stays one even where the function's derivative is infinite.
  Dual through(double result, double derivative) const {
    return {result, slope == 0 ? 0 : slope * derivative};
  }
};

}  // namespace bracon
