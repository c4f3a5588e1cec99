// Roots are first estimated as the eigenvalues of the delay equation's generator, collocated at
// Chebyshev points (Breda, Maset and Vermiglio 2005). Newton's method then makes them exact, and
// exposes those that belong to the discretisation alone.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "bracon/dynamics/stability.hpp"

namespace bracon {
namespace {

using Complex = std::complex<double>;

Matrix collocated_generator(const Matrix& now, const Matrix& lagged, double delay) {
  constexpr std::size_t degree = 16;
  const std::size_t size = now.size();
  const auto node = [&](std::size_t k) {
    return delay / 2 * (std::cos(std::numbers::pi * static_cast<double>(k) / degree) - 1);
  };
  const auto weight = [](std::size_t k) {
    return (k % 2 == 0 ? 1.0 : -1.0) * (k == 0 || k == degree ? 2 : 1);
  };
  Matrix generator(size * (degree + 1));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      generator(i, j) = now(i, j);
      generator(i, degree * size + j) = lagged(i, j);
    }
  }
  for (std::size_t row = 1; row <= degree; ++row) {
    for (std::size_t column = 0; column <= degree; ++column) {
      if (column == row) continue;
      const double derivative = weight(row) / weight(column) / (node(row) - node(column));
      for (std::size_t i = 0; i < size; ++i) {
        generator(row * size + i, column * size + i) = derivative;
        generator(row * size + i, row * size + i) -= derivative;
      }
    }
  }
  return generator;
}

// det M / (det M)' = 1 / trace(M^-1 M'), with M written as a real matrix of twice the size.
Complex newton_correction(const Matrix& now, const Matrix& lagged, double delay, Complex z) {
  const std::size_t size = now.size();
  const Complex decay = std::exp(-z * delay);
  const auto past = [&](std::size_t i, std::size_t j) {
    return lagged(i, j) == 0 ? 0.0 : lagged(i, j) * decay;
  };
  if (size == 1) return (z - now(0, 0) - past(0, 0)) / (1.0 + delay * past(0, 0));

  Matrix doubled(2 * size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      const Complex entry = (i == j ? z : 0.0) - now(i, j) - past(i, j);
      if (!std::isfinite(std::abs(entry))) return entry;
      doubled(i, j) = doubled(size + i, size + j) = entry.real();
      doubled(size + i, j) = entry.imag();
      doubled(i, size + j) = -entry.imag();
    }
  }
  const Matrix inverse = doubled.inverse();
  Complex trace = 0;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      const Complex slope = (i == j ? 1.0 : 0.0) + delay * past(j, i);
      trace += Complex(inverse(i, j), inverse(size + i, j)) * slope;
    }
  }
  return std::isfinite(std::abs(trace)) ? 1.0 / trace : 0.0;  // singular: z is a root
}

std::optional<Complex> polished(const Matrix& now, const Matrix& lagged, double delay, Complex z) {
  double relative = 1;
  for (int iteration = 0; iteration < 40 && relative > 1e-14; ++iteration) {
    const Complex correction = newton_correction(now, lagged, delay, z);
    z -= correction;
    relative = correction == 0.0 ? 0 : std::abs(correction) / (std::abs(z) + 1e-9 / delay);
  }
  // A double root is found to half the digits only.
  if (!(relative < 1e-6)) return std::nullopt;
  const bool real = std::abs(z.imag()) < 1e-7 * std::abs(z);
  return Complex(z.real(), real ? 0 : std::abs(z.imag()));
}

}  // namespace

std::vector<Complex> characteristic_roots(const Matrix& now, const Matrix& lagged, double delay,
                                          std::size_t count) {
  std::vector<Complex> guesses = collocated_generator(now, lagged, delay).eigenvalues();
  // Roots far to the right, and those of a very short delay, are beyond the collocation's reach.
  for (const Matrix& limit : {now, now.plus(1, lagged)}) {
    for (const Complex& guess : limit.eigenvalues()) guesses.push_back(guess);
  }
  std::vector<Complex> upper;
  for (const Complex& guess : guesses) {
    const auto root = guess.imag() < 0 ? std::nullopt : polished(now, lagged, delay, guess);
    const auto same = [&](Complex z) {
      return std::abs(z - *root) <= 1e-6 * std::abs(z) + 1e-14 / delay;
    };
    if (root && std::none_of(upper.begin(), upper.end(), same)) upper.push_back(*root);
  }
  std::sort(upper.begin(), upper.end(), [](Complex a, Complex b) { return a.real() > b.real(); });
  std::vector<Complex> roots;
  for (const Complex& root : upper) {
    if (roots.size() >= count) break;
    roots.push_back(root);
    if (root.imag() > 0) roots.push_back(std::conj(root));
  }
  return roots;
}

}  // namespace bracon
