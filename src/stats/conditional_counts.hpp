// Negative binomial counts given their sum, which removes a sample's own mean from the likelihood
// (Anraku and Yanagimoto 1990). Throughout, alpha is 1/k, and 0 gives the Poisson.
#pragma once

#include <span>

namespace bracon::conditional {

/// The first derivative of a log-likelihood in alpha, and minus the second.
struct Slope {
  double score = 0;
  double information = 0;

  Slope& operator+=(const Slope& other) {
    score += other.score;
    information += other.information;
    return *this;
  }
};

/// The likelihood's slope is the sum of these two: one part from the frequencies of the counts,
/// pooled over any samples, and one from each sample's size and sum.
Slope slope_of_frequencies(std::span<const double> frequencies, double alpha);
Slope slope_of_sample(double size, double sum, double alpha);

/// The expected information in a sample at alpha = 0.
double poisson_information(double size, double sum);

/// Adds a sample's expected frequencies (binomial, or beta-binomial) to `frequencies`.
void add_expected(double size, double sum, double alpha, std::span<double> frequencies);

}  // namespace bracon::conditional
