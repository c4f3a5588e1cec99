#include "bracon/dynamics/trajectory.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bracon/dynamics/stability.hpp"
#include "dynamics/history.hpp"
#include "dynamics/steppers.hpp"

namespace bracon {

class Trajectory::Solver {
 public:
  Solver(System system, const State& initial, double tolerance)
      : here{initial, initial, initial},
        history(initial),
        system_(std::move(system)),
        tolerance_(tolerance),
        trial_(here),
        middle_(initial),
        arguments_(2 * initial.size()) {
    if (initial.size() != system_.size) {
      throw std::logic_error("the initial state and the equations differ in size");
    }
    if (system_.kind != System::Kind::map) update_rates();
  }

  Progress advance(double until, std::uint64_t& steps_left) {
    while (time < until) {
      if (history.steps() > longest_history) return Progress::stuck;
      if (steps_left == 0) return Progress::paused;
      --steps_left;
      if (!(system_.kind == System::Kind::map ? iterate() : attempt(until))) {
        return Progress::diverged;
      }
    }
    return Progress::arrived;
  }

  void update_rates() { rates_(here.state, here.rates, time); }

  void state(Archive& archive) {
    archive(time, here.state, here.rates, history, proposal_, accepted_, stiff_, kinks_);
  }

  double time = 0;
  Step here;
  History history;

 private:
  static constexpr double largest = 1e300;
  static constexpr double smallest = 1e-300;
  static constexpr std::size_t longest_history = 2'000'000;

  bool bounded() const {
    return std::all_of(here.state.begin(), here.state.end(),
                       [](double value) { return value >= 0 && value <= largest; });
  }

  bool iterate() {
    system_.rule(here.state, trial_.state);
    std::swap(here.state, trial_.state);
    ++time;
    return bounded();
  }

  void evaluate(const State& state, State& out, double when) {
    if (system_.kind == System::Kind::delay) {
      const std::span lagged = std::span(arguments_).subspan(system_.size);
      std::copy(state.begin(), state.end(), arguments_.begin());
      if (system_.delay > 0) {
        history.read(when - system_.delay, lagged);
      } else {
        std::copy(state.begin(), state.end(), lagged.begin());
      }
      system_.rule(arguments_, out);
    } else {
      system_.rule(state, out);
    }
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (here.state[i] == 0 && out[i] < 0) out[i] = 0;
    }
  }

  // One step, kept if it is accurate enough. False if the path has diverged.
  bool attempt(double until) {
    double end = std::min(until, time + proposal_);
    // The kink at time 0 returns after each delay, one derivative higher each time.
    const double kink = (kinks_ + 1) * system_.delay;
    if (system_.delay > 0) end = std::min(end, kinks_ < 5 ? kink : time + system_.delay);
    const double length = end - time;
    if (length <= 0) return false;  // no step is short enough: a blow-up in finite time

    if (stiff_) {
      implicit_step(rates_, jacobian(system_, here.state), here, time, length, trial_);
    } else {
      explicit_.step(rates_, here, time, length, trial_);
    }
    const double error = relative_error();
    const double factor = std::clamp(0.9 * std::pow(error, -0.2), 0.2, 5.0);
    if (error > 1) {
      proposal_ = std::min(length, proposal_) * factor;
      return true;
    }
    // A step that was cut short says little about how long the next can be.
    proposal_ = end < time + proposal_ ? std::max(proposal_, length * factor) : length * factor;
    if (end == kink) ++kinks_;
    accept(end);
    return bounded();
  }

  // In units of the tolerance; huge if the step is not finite.
  double relative_error() const {
    const double greatest = *std::max_element(here.state.begin(), here.state.end());
    double worst = 0;
    for (std::size_t i = 0; i < system_.size; ++i) {
      // A variable that starts from nothing has no size of its own yet.
      const double before = here.state[i] == 0 ? 1e-6 * greatest : here.state[i];
      const double allowed = tolerance_ * std::max(before, std::abs(trial_.state[i])) + smallest;
      const double error = std::abs(trial_.error[i]) / allowed;
      if (!std::isfinite(error) || !std::isfinite(trial_.state[i])) return largest;
      worst = std::max(worst, error);
    }
    return worst;
  }

  void accept(double end) {
    const double length = end - time;
    if (system_.delay > 0) {
      explicit_.midpoint(here, length, trial_, middle_);
      history.add(time, length, here, middle_, trial_);
      history.forget_before(time - system_.delay);
    }
    bool at_zero = false;
    for (std::size_t i = 0; i < system_.size; ++i) {
      if (trial_.state[i] < smallest) trial_.state[i] = 0;
      at_zero = at_zero || (trial_.state[i] == 0) != (here.state[i] == 0);
    }
    std::swap(here, trial_);
    time = end;
    if (at_zero) update_rates();
    // Accuracy alone keeps steps far below the fastest time scale, unless that is not being
    // followed.
    if (++accepted_ % 128 == 0 && system_.delay == 0) {
      stiff_ = length * jacobian(system_, here.state).spectral_radius() > 0.5;
    }
  }

  System system_;
  double tolerance_;
  double proposal_ = 1e-3;
  std::uint64_t accepted_ = 0;
  int kinks_ = 0;
  bool stiff_ = false;

  DormandPrince explicit_;
  Step trial_;
  State middle_;
  State arguments_;
  Rates rates_ = [this](const State& state, State& out, double when) {
    evaluate(state, out, when);
  };
};

Trajectory::Trajectory(System system, const State& initial, double tolerance)
    : solver_(std::make_unique<Solver>(std::move(system), initial, tolerance)) {}
Trajectory::~Trajectory() = default;

Trajectory::Progress Trajectory::advance(double until, std::uint64_t& steps_left) {
  return solver_->advance(until, steps_left);
}

double Trajectory::time() const { return solver_->time; }
const State& Trajectory::now() const { return solver_->here.state; }
const State& Trajectory::rates() const { return solver_->here.rates; }

void Trajectory::transform(const std::function<void(std::span<double>)>& linear) {
  linear(solver_->here.state);
  solver_->history.transform(linear);
  solver_->update_rates();
}

void Trajectory::state(Archive& archive) { solver_->state(archive); }

}  // namespace bracon
