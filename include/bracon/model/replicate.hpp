#pragma once

#include <cstdint>
#include <memory>

#include "bracon/model/model.hpp"
#include "bracon/model/record.hpp"
#include "bracon/model/schedule.hpp"

namespace bracon {

/// Raised when a change to the framework makes any model draw other numbers.
inline constexpr int draw_revision = 3;

/// Drives one simulation and gathers its record. Its random numbers depend on the seed and the
/// replicate's index alone. The model and the parameters must outlive it.
class Replicate {
 public:
  Replicate(const Model& model, const Parameters& parameters, std::uint64_t scenario,
            std::uint64_t replicate);

  bool finished() const { return finished_; }
  /// Does a little more. Whatever the model throws ends the replicate and is not passed on, but
  /// running out of memory throws Failure.
  void advance();
  /// Saves a checkpoint between calls of `advance`, or restores one into a new Replicate.
  void state(Archive& archive);

  const Record& record() const { return record_; }
  Record take_record() { return std::move(record_); }

 private:
  void step();
  void observe();
  void end(Outcome outcome);

  const Model& model_;
  const Parameters& parameters_;
  Schedule schedule_;
  Stream random_;
  std::unique_ptr<Simulation> simulation_;
  Record record_;
  bool finished_ = false;
};

/// Runs one replicate from start to end.
Record simulate(const Model& model, const Parameters& parameters, std::uint64_t replicate,
                std::uint64_t scenario = 0);

}  // namespace bracon
