#include "dynamics/balance.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

// The strongly connected components, from Warshall's closure.
std::vector<std::vector<std::size_t>> coupled_groups(const Matrix& matrix) {
  const std::size_t n = matrix.size();
  std::vector<int> reaches(n * n);
  for (std::size_t i = 0; i < n * n; ++i) reaches[i] = i / n == i % n || matrix(i / n, i % n) != 0;
  for (std::size_t via = 0; via < n; ++via) {
    for (std::size_t i = 0; i < n; ++i) {
      if (reaches[i * n + via] == 0) continue;
      for (std::size_t j = 0; j < n; ++j) reaches[i * n + j] |= reaches[via * n + j];
    }
  }
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < n; ++i) {
    std::vector<std::size_t> group;
    for (std::size_t j = 0; j < n; ++j) {
      if (reaches[i * n + j] != 0 && reaches[j * n + i] != 0) group.push_back(j);
    }
    if (group[0] == i) groups.push_back(std::move(group));
  }
  return groups;
}

// The base-2 logarithm of each variable's scale, by Osborne's (1960) iteration. The usual rule
// stops once each row is within a factor of 2 of its column, but along a chain of n age classes
// such gaps multiply. Only a gap of 1 / n^2 keeps their product small.
std::vector<double> balancing_exponents(const Matrix& block) {
  const std::size_t n = block.size();
  std::vector<double> entries;
  std::vector<std::vector<std::size_t>> rows(n);
  std::vector<std::vector<std::size_t>> columns(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      if (i == j || block(i, j) == 0) continue;
      rows[i].push_back(entries.size());
      columns[j].push_back(entries.size());
      entries.push_back(std::abs(block(i, j)));
    }
  }
  const auto root_of_sum = [&](const std::vector<std::size_t>& line) {
    double sum = 0;
    for (const std::size_t entry : line) sum += entries[entry];
    return std::sqrt(sum);
  };
  std::vector<double> exponents(n);
  bool even = false;
  for (std::size_t work = 0; !even && work < 20'000'000; work += entries.size()) {
    even = true;
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = root_of_sum(rows[i]) / root_of_sum(columns[i]);
      if (!std::isnormal(factor)) continue;
      for (const std::size_t entry : rows[i]) entries[entry] /= factor;
      for (const std::size_t entry : columns[i]) entries[entry] *= factor;
      const double shift = std::log2(factor);
      exponents[i] += shift;
      even = even && std::abs(shift) * static_cast<double>(n * n) < 1;
    }
  }
  return exponents;
}

}  // namespace

std::vector<Matrix> balanced_blocks(const Matrix& matrix) {
  std::vector<Matrix> blocks;
  for (const std::vector<std::size_t>& group : coupled_groups(matrix)) {
    const std::size_t n = group.size();
    Matrix& block = blocks.emplace_back(n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) block(i, j) = matrix(group[i], group[j]);
    }
    const std::vector<double> exponents = balancing_exponents(block);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        const double shift = std::round(exponents[j]) - std::round(exponents[i]);
        block(i, j) = std::ldexp(block(i, j), static_cast<int>(shift));
      }
    }
  }
  return blocks;
}

}  // namespace bracon
