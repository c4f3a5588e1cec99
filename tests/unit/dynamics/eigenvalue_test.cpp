#include <gtest/gtest.h>
#include <cmath>

#include "bracon/study/analysis.hpp"

namespace bracon {
namespace {

// n' = A n, with nothing but the equilibrium at 0.
Analysis analysis_of_linear(const Matrix& matrix) {
  const std::size_t n = matrix.size();
  const Rule product = Rule::on_spans([matrix, n](auto in, auto out) {
    for (std::size_t i = 0; i < n; ++i) {
      out[i] = 0;
      for (std::size_t j = 0; j < n; ++j) out[i] += matrix(i, j) * in[j];
    }
  });
  const Equations equations{.system =
                                [&](const Parameters&) {
                                  return System{System::Kind::map, n, product};
                                },
                            .spatial = true,
                            .equilibria =
                                [&](const Parameters&) {
                                  return std::vector<FixedPoint>{{"zero", State(n)}};
                                }};
  return analyze(equations, {});
}

// Its characteristic polynomial is (z - root)^n.
Matrix companion_of_power(double root, std::size_t n) {
  Matrix matrix(n);
  double coefficient = -1;
  for (std::size_t k = 0; k < n; ++k) {
    coefficient *= -root * static_cast<double>(n - k) / static_cast<double>(k + 1);
    matrix(0, k) = coefficient;
    if (k > 0) matrix(k, k - 1) = 1;
  }
  return matrix;
}

TEST(Eigenvalues, ThatRoundingScattersAreSaidToBeIllConditioned) {
  const Analysis near = analysis_of_linear(companion_of_power(0.99, 12));
  EXPECT_EQ(near.equilibria[0].linear.stability, Stability::undetermined);
  ASSERT_EQ(near.notes.size(), 1U);
  EXPECT_NE(near.notes[0].find("12 of the 12 eigenvalues are ill-conditioned"), std::string::npos);

  const Analysis far = analysis_of_linear(companion_of_power(0.5, 6));
  const Linearisation& linear = far.equilibria[0].linear;
  EXPECT_EQ(linear.stability, Stability::stable);
  EXPECT_EQ(far.notes.size(), 1U);
  EXPECT_LT(std::abs(linear.eigenvalues[0] - 0.5), 10 * linear.errors[0]);
}

TEST(Eigenvalues, OfAChainWithoutFeedbackAreExact) {
  Matrix chain(30, 0.99);
  for (std::size_t i = 1; i < 30; ++i) chain(i, i - 1) = 5;
  const Analysis analysis = analysis_of_linear(chain);
  EXPECT_EQ(analysis.equilibria[0].linear.eigenvalues, std::vector<std::complex<double>>(30, 0.99));
  EXPECT_TRUE(analysis.notes.empty());
}

TEST(Matrix, InverseNeedsNoDiagonalAndIsNotFiniteIfSingular) {
  Matrix matrix(2);
  matrix(0, 1) = 2;
  matrix(1, 0) = 4;
  matrix(1, 1) = 8;
  EXPECT_EQ(matrix.inverse() * State({2, 20}), State({3, 1}));
  matrix(1, 0) = 0;
  EXPECT_FALSE(std::isfinite((matrix.inverse() * State({1, 1}))[0]));
}

}  // namespace
}  // namespace bracon
