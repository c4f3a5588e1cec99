#pragma once

namespace bracon::ensemble {

/// Tells when other programs crowd the cores. The threads of a team wait for each other many times
/// in a step, so a team that is often put off its cores is far slower than one thread.
class CoreContention {
 public:
  /// Whether the next step should have a team.
  bool allows_team() const { return seconds_alone_ <= 0; }

  /// A step took `seconds`, of which its leading thread was on a core for `seconds_on_core`.
  void note_step(double seconds, double seconds_on_core) {
    if (!allows_team()) {
      seconds_alone_ -= seconds;
      return;
    }
    seconds_ += seconds;
    seconds_on_core_ += seconds_on_core;
    if (seconds_ < seconds_to_judge) return;
    // Trying a team again then wastes a tenth of the time at most.
    if (seconds_on_core_ < least_share_on_core * seconds_) seconds_alone_ = 10 * seconds_;
    seconds_ = seconds_on_core_ = 0;
  }

 private:
  static constexpr double seconds_to_judge = 0.2;
  static constexpr double least_share_on_core = 0.6;

  double seconds_ = 0;
  double seconds_on_core_ = 0;
  double seconds_alone_ = 0;
};

}  // namespace bracon::ensemble
