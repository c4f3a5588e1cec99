#include "bracon/reactions/path.hpp"

#include <algorithm>

#include "reactions/direct_method.hpp"
#include "reactions/leaps.hpp"

namespace bracon {

class ReactionPath::Solver {
 public:
  Solver(ReactionNetwork reactions, Method method, double limit, const Stream& random)
      : network(std::move(reactions)),
        mixture(network.tables(), limit),
        direct(mixture, random("events")),
        leaps_(mixture, random("leaps")),
        method_(method) {}

  void set(std::span<const double> inputs) {
    mixture.load(inputs);
    direct.restart();
    singles_left_ = 0;
    leapt = false;
    show_time();
  }

  Progress advance(double until, std::uint64_t steps) {
    if (const std::optional<Progress> ending = mixture.ending()) return *ending;
    const Progress progress =
        method_ == Method::exact ? direct.advance(until, steps) : leap_to(until, steps);
    if (progress == Progress::arrived) mixture.time = std::max(mixture.time, until);
    show_time();
    return progress;
  }

  void state(Archive& archive) { archive(mixture, direct, leaps_, singles_left_, leapt); }

  ReactionNetwork network;
  reactions::Mixture mixture;
  reactions::DirectMethod direct;
  bool leapt = false;  ///< since `direct` last saw the mixture

 private:
  void show_time() {
    if (mixture.tables.time) mixture.cells[*mixture.tables.time] = mixture.time;
  }

  // Where no leap pays, a stretch of single events goes by before the next is tried.
  Progress leap_to(double until, std::uint64_t steps) {
    const std::uint64_t stretch = 100 + 10 * mixture.firings.size();
    while (mixture.time < until) {
      if (steps == 0) return Progress::paused;
      if (singles_left_ > 0) {
        std::uint64_t allowed = std::min(steps, singles_left_);
        steps -= allowed;
        singles_left_ -= allowed;
        const Progress progress = direct.advance(until, allowed);
        singles_left_ += allowed;
        if (progress != Progress::paused) return progress;
      } else if (leaps_.leap(until)) {
        leapt = true;
        steps -= std::min(steps, stretch / 4);  // about what it cost
      } else {
        direct.restart();
        leapt = false;
        singles_left_ = stretch;
      }
      if (const std::optional<Progress> ending = mixture.ending()) return *ending;
    }
    return mixture.check_all() ? Progress::arrived : Progress::fault;
  }

  reactions::Leaps leaps_;
  Method method_;
  std::uint64_t singles_left_ = 0;
};

ReactionPath::ReactionPath(const ReactionNetwork& network, std::span<const double> inputs,
                           Method method, double limit, const Stream& random)
    : solver_(std::make_unique<Solver>(network, method, limit, random)) {
  solver_->set(inputs);
}
ReactionPath::~ReactionPath() = default;

ReactionPath::Progress ReactionPath::advance(double until, std::uint64_t steps) {
  return solver_->advance(until, steps);
}

std::span<const double> ReactionPath::now() const {
  return std::span(solver_->mixture.cells).first(solver_->mixture.tables.inputs);
}
void ReactionPath::set(std::span<const double> inputs) { solver_->set(inputs); }

std::span<const double> ReactionPath::firings() const { return solver_->mixture.firings; }
bool ReactionPath::absorbed() const {
  return !solver_->mixture.ending() && !solver_->leapt && solver_->direct.absorbed();
}
const ReactionPath::Fault& ReactionPath::fault() const { return solver_->mixture.fault; }

void ReactionPath::state(Archive& archive) { solver_->state(archive); }

}  // namespace bracon
