#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "bracon/core/archive.hpp"
#include "bracon/random/stream.hpp"
#include "bracon/reactions/network.hpp"

namespace bracon {

/// One random history of a ReactionNetwork from time 0, followed a limited amount at a time.
class ReactionPath {
 public:
  enum class Method {
    exact,        ///< event by event, also where rates depend on the time
    tau_leaping,  ///< many events at once in large classes, and one by one in small ones
  };
  enum class Progress {
    arrived,
    paused,  ///< out of steps; another call goes on
    over_limit,
    fault,  ///< see `fault()`; the path goes no further
  };
  struct Fault {
    enum class Kind { negative_rate, undefined_rate, infinite_rate, empty_class };
    Kind kind = Kind::undefined_rate;
    std::size_t reaction = 0;
    std::size_t variable = 0;  ///< the class that would have gone below zero
    double time = 0;
    double rate = 0;
  };

  /// `inputs` are those of the rates. Counts must be whole and not negative; `limit` bounds their
  /// total, and is 1e15 at most.
  ReactionPath(const ReactionNetwork& network, std::span<const double> inputs, Method method,
               double limit, const Stream& random);
  ~ReactionPath();

  /// Goes on to `until`, through `steps` events or leaps at most. Pauses do not change the path.
  /// Nor do the times of arrival change an exact one; a leap ends at them.
  Progress advance(double until, std::uint64_t steps);

  /// The inputs now: counts, parameters and the time.
  std::span<const double> now() const;
  /// Replaces them, but for the time, as an event does. Only after an arrival, or at the start.
  void set(std::span<const double> inputs);

  /// How often each reaction has fired since time 0.
  std::span<const double> firings() const;
  /// Whether nothing can happen any more, unless `set` is called.
  bool absorbed() const;
  const Fault& fault() const;

  void state(Archive& archive);

 private:
  class Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace bracon
