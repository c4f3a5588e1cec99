#include "bracon/stats/stability.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>

#include "bracon/dynamics/matrix.hpp"

namespace bracon {
namespace {

// Fewer pairs of generations than this for each coefficient of an equation give no regression.
constexpr double least_pairs_per_coefficient = 3;

// The slopes of the next logs on the logs, with one intercept for all replicates: one for each
// would bias them by about 1 / generations, however many replicates there were.
Matrix regression_slopes(const std::vector<double>& products, std::size_t populations) {
  const std::size_t width = populations + 1;
  const double pairs = products[0];
  if (pairs < least_pairs_per_coefficient * static_cast<double>(width)) {
    return Matrix(populations, not_estimated);
  }
  const auto centred = [&](std::size_t row, std::size_t column) {
    return products[(row + 1) * width + column + 1] -
           products[(row + 1) * width] * products[column + 1] / pairs;
  };
  // A population that is constant, or in proportion to another, adds an eigenvalue of 0.
  Matrix covariance(populations);
  bool any_varies = false;
  for (std::size_t i = 0; i < populations; ++i) {
    for (std::size_t j = 0; j < populations; ++j) covariance(i, j) = centred(i, j);
    const bool varies = covariance(i, i) > 1e-12 * products[(i + 1) * width + i + 1];
    covariance(i, i) = varies ? covariance(i, i) * (1 + 1e-10) : 1;
    any_varies |= varies;
  }
  if (!any_varies) return Matrix(populations, not_estimated);

  const Matrix inverse = covariance.inverse();
  Matrix slopes(populations);
  for (std::size_t i = 0; i < populations; ++i) {
    for (std::size_t k = 0; k < populations; ++k) {
      const double cross = centred(populations + i, k);
      for (std::size_t j = 0; j < populations; ++j) slopes(i, j) += cross * inverse(k, j);
    }
  }
  return slopes;
}

struct LeadingRoot {
  double modulus = not_estimated;
  /// Of its angle. It goes on smoothly past 1 or -1 where a complex pair splits into real roots,
  /// which the angle does not.
  double cosine = not_estimated;
};

LeadingRoot leading_root(const Matrix& slopes) {
  std::vector<std::complex<double>> roots = slopes.eigenvalues();
  if (roots.empty()) return {};
  std::sort(roots.begin(), roots.end(),
            [](const auto& a, const auto& b) { return std::abs(a) > std::abs(b); });
  const double modulus = std::abs(roots[0]);
  if (modulus == 0) return {0, 1};
  if (roots.size() == 1 || roots[0].imag() != 0 || roots[1].imag() != 0) {
    return {modulus, roots[0].real() / modulus};
  }
  const double product = roots[0].real() * roots[1].real();
  const double beyond = product > 0 ? (modulus + std::abs(roots[1])) / (2 * std::sqrt(product)) : 2;
  return {modulus, std::copysign(std::min(beyond, 2.0), roots[0].real())};
}

double period_of_cosine(double cosine) {
  if (cosine >= 1) return std::numeric_limits<double>::infinity();
  return 2 * std::numbers::pi / std::acos(std::max(cosine, -1.0));
}

Jackknifed period_from(const LeaveOneOut& cosine, const Estimate& modulus) {
  const bool real = std::abs(cosine.value) >= 1;
  Estimate range =
      (real ? cosine.transformed([](double c) { return std::clamp(c, -1.0, 1.0); }) : cosine)
          .estimate();
  // An eigenvalue that may be 0 may have any angle.
  if (modulus.low == 0) {
    range.low = -1;
    range.high = 1;
  }
  return {{period_of_cosine(range.value), period_of_cosine(range.low), period_of_cosine(range.high),
           modulus.units},
          cosine.transformed(period_of_cosine)};
}

Jackknifed deviation_from(const RatioByReplicate& variance) {
  const LeaveOneOut sd =
      variance.leave_one_out().transformed([](double v) { return std::sqrt(v); });
  Estimate estimate = sd.estimate_on_scale([](double x) { return std::log(x); },
                                           [](double x) { return std::exp(x); });
  // The log of a mean of skewed variances is biased low. Centre the interval without that bias.
  const auto batches = static_cast<double>(sd.without.size());
  double bias = 0;
  for (const auto& entry : sd.without) bias += std::log(entry.second / sd.value);
  bias *= (batches - 1) / batches;
  estimate.low *= std::exp(-bias);
  estimate.high *= std::exp(-bias);
  estimate.units = variance.count();
  return {estimate, sd};
}

}  // namespace

RunningStability::RunningStability(std::size_t populations)
    : populations_(populations), variances_(populations) {}

void RunningStability::add(std::uint64_t replicate,
                           const std::vector<std::span<const double>>& sizes) {
  if (populations_ == 0) return;
  const std::size_t width = populations_ + 1;
  const std::size_t rows = populations_ <= max_regressed ? width + populations_ : 1;
  std::vector<double> products(rows * width);
  std::vector<double> terms(width + populations_, 1);  // 1, the last logs, these logs
  std::vector<RunningMean> logs(populations_);
  bool follows = false;
  for (std::size_t t = 0; t < sizes[0].size(); ++t) {
    const auto present = [t](const auto& size) { return size[t] > 0 && std::isfinite(size[t]); };
    if (!std::all_of(sizes.begin(), sizes.end(), present)) {
      follows = false;
      continue;
    }
    for (std::size_t i = 0; i < populations_; ++i) {
      const double logarithm = std::log(sizes[i][t]);
      if (origin_.size() == i) origin_.push_back(logarithm);
      terms[1 + i] = terms[width + i];
      terms[width + i] = logarithm - origin_[i];
      logs[i].add(logarithm);
    }
    for (std::size_t row = 0; follows && row < rows; ++row) {
      for (std::size_t i = 0; i < width; ++i) products[row * width + i] += terms[row] * terms[i];
    }
    follows = true;
  }
  if (products[0] == 0) return;

  ++replicates_;
  generations_ += logs[0].count();
  const auto freedom = static_cast<double>(logs[0].count() - 1);
  for (std::size_t i = 0; i < populations_; ++i) {
    variances_[i].add(replicate, freedom * logs[i].variance(), freedom);
  }
  std::vector<double>& batch = products_[batch_of(replicate)];
  batch.resize(products.size());
  for (std::size_t i = 0; i < batch.size(); ++i) batch[i] += products[i];
}

MeasuredStability RunningStability::estimate() const {
  MeasuredStability result;
  result.replicates = replicates_;
  result.generations = generations_;
  for (const RatioByReplicate& variance : variances_) {
    result.sd_log.push_back(deviation_from(variance));
  }
  if (replicates_ == 0 || populations_ > max_regressed) return result;

  std::vector<double> all(products_.begin()->second.size());
  for (const auto& entry : products_) {
    for (std::size_t i = 0; i < all.size(); ++i) all[i] += entry.second[i];
  }
  const Matrix slopes = regression_slopes(all, populations_);

  // Least squares finds too fast a return in short series. The jackknife estimates that bias.
  const auto batches = static_cast<double>(products_.size());
  std::map<std::size_t, Matrix> slopes_without;
  Matrix bias(populations_);
  for (const auto& [index, batch] : products_) {
    std::vector<double> rest = all;
    for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= batch[i];
    slopes_without[index] = regression_slopes(rest, populations_);
    bias = bias.plus((batches - 1) / batches, slopes_without[index].plus(-1, slopes));
  }
  if (std::isnan(bias(0, 0))) bias = Matrix(populations_);

  const LeadingRoot root = leading_root(slopes.plus(-1, bias));
  LeaveOneOut modulus{root.modulus, {}};
  LeaveOneOut cosine{root.cosine, {}};
  for (const auto& [index, others] : slopes_without) {
    const LeadingRoot without = leading_root(others.plus(-1, bias));
    modulus.without[index] = without.modulus;
    cosine.without[index] = without.cosine;
  }
  result.modulus = {modulus.estimate(), modulus};
  result.modulus.estimate.units = replicates_;
  if (result.modulus.estimate.low < 0) result.modulus.estimate.low = 0;
  result.period = period_from(cosine, result.modulus.estimate);
  return result;
}

}  // namespace bracon
