// How far populations swing, and how fast they return. docs/stability.md gives the methods.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "bracon/stats/jackknife.hpp"

namespace bracon {

/// An estimate with its interval, and the values behind it that a paired comparison needs.
struct Jackknifed {
  Estimate estimate;
  LeaveOneOut values;
};

struct MeasuredStability {
  std::uint64_t replicates = 0;   ///< with two successive generations in which all were present
  std::uint64_t generations = 0;  ///< in which all were present, over those replicates
  /// For each population, the standard deviation of log N within replicates.
  std::vector<Jackknifed> sd_log;
  /// Of the leading eigenvalue of the regression of log N on the generation before.
  Jackknifed modulus;
  /// In generations: 2 if that eigenvalue is negative, and infinite if it is positive.
  Jackknifed period;
};

/// Takes replicates one by one, in memory that does not grow with their number or length.
class RunningStability {
 public:
  /// The regression of more populations than this is not attempted.
  static constexpr std::size_t max_regressed = 32;

  explicit RunningStability(std::size_t populations);

  /// One series of sizes for each population, all of one length. Generations in which any of them
  /// is not positive are passed over.
  void add(std::uint64_t replicate, const std::vector<std::span<const double>>& sizes);

  MeasuredStability estimate() const;

 private:
  std::size_t populations_;
  std::uint64_t replicates_ = 0;
  std::uint64_t generations_ = 0;
  std::vector<RatioByReplicate> variances_;
  std::vector<double> origin_;  ///< taken from every log, so that sums keep their precision
  /// By batch, the sums of products of (1, logs, next logs) with (1, logs), row by row.
  std::map<std::size_t, std::vector<double>> products_;
};

}  // namespace bracon
