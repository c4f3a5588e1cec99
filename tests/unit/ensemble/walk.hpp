// A tiny model whose statistics are known, and a place for its runs.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

#include "bracon/core/error.hpp"
#include "bracon/experiment/experiment.hpp"
#include "ensemble/storage/files.hpp"

namespace bracon::ensemble {

/// `level` is `spread` times a fresh uniform number at every time. `alive` falls to 0 with
/// chance `risk` in each step, and a step throws with chance `fault`.
class Walk {
 public:
  static Description describe() {
    return {
        .name = "walk",
        .summary = "uniform numbers",
        .clock = {.length = 3},
        .parameters = {Parameter::real("walk.spread", 1, positive, "scale"),
                       Parameter::real("walk.risk", 0, probability, "of dying"),
                       Parameter::real("walk.fault", 0, probability, "of throwing")},
        .series = {{"level", "a uniform number"}, {"alive", "1 or 0", Quantity::Kind::population}},
        .totals = {{"last", "the last level"}}};
  }

  Walk(const Parameters& parameters, const Stream& /*random*/)
      : spread_(parameters.real("walk.spread")),
        risk_(parameters.real("walk.risk")),
        fault_(parameters.real("walk.fault")) {}

  void step(const Stream& random) {
    Engine draws(random);
    level_ = spread_ * draws.uniform();
    if (draws.uniform() < risk_) alive_ = 0;
    if (draws.uniform() < fault_) throw std::runtime_error("the walk went astray");
  }
  void observe(Observer& observer) const {
    observer.series("level", level_);
    observer.series("alive", alive_);
    observer.total("last", level_);
  }
  void state(Archive& archive) { archive(level_, alive_); }

 private:
  double spread_;
  double risk_;
  double fault_;
  double level_ = 0;
  double alive_ = 1;
};

inline const Catalogue& walk_catalogue() {
  static const Catalogue catalogue{make_model<Walk>()};
  return catalogue;
}

inline Experiment walk_experiment(const std::string& text,
                                  const Catalogue& catalogue = walk_catalogue()) {
  return Experiment::parse("model = \"walk\"\n" + text, "walk.toml", catalogue);
}

class Scratch {
 public:
  Scratch() { std::filesystem::create_directory(path_); }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path result() const { return path_ / "result.h5"; }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("bracon-" + unique_name());
};

}  // namespace bracon::ensemble
