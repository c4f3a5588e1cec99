#pragma once

#include <cstdint>
#include <optional>

#include "bracon/model/model.hpp"
#include "models/spatial_sir/settings.hpp"
#include "models/spatial_sir/tally.hpp"

namespace bracon::sir {

/// Steps of equal length. Each state is a population of its own, so a step searches from the
/// susceptible to the infectious alone, and the removed cost nothing unless they can matter.
class Stepped {
 public:
  Stepped(const Parameters& parameters, const Stream& random);

  bool step(const Stream& /*unused*/, const Interval& interval);
  void observe(Observer& observer) const;
  void state(Archive& archive);
  bool settled() const;

 private:
  Stepped(const Parameters& parameters, const Settings& settings, const Stream& random);
  Stepped(const Parameters& parameters, const Settings& settings, const InitialPopulation& initial,
          const Stream& random);

  void take_step(double dt, const Stream& random);
  void choose_new_cases(double dt, const Stream& random);
  void credit_infectors(const Stream& random);
  void change_states();
  void move(double dt, const Stream& random);
  void transfer(Population& from, const Counts& chosen, Population& to) const;
  bool keeps_removed() const { return settings_.waning > 0 || settings_.snapshots; }
  bool anyone_exposed() const;

  Settings settings_;
  Steps steps_;
  Stream random_;
  std::optional<NeighbourSearch> search_;

  Tally tally_;
  Population susceptible_;
  Population infectious_;
  Population removed_;  ///< empty unless `keeps_removed`
  std::uint64_t steps_taken_ = 0;
  bool out_of_reach_ = false;  ///< no infectious individual can ever meet a susceptible

  // Reused from step to step.
  Counts contacts_;
  Buffer<float> weights_;
  Counts caught_;
  Counts infectors_;
  Counts recovered_;
  Counts waned_;
};

}  // namespace bracon::sir
