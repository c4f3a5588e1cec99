// Perennial plants scatter seed and compete within a radius. Each inherits its effort, the share
// of its resources that goes into seed: more effort, more seedlings, and more harm from crowding.
#include <algorithm>
#include <numeric>

#include <bracon/core/parallel.hpp>
#include <bracon/program.hpp>
#include <bracon/space/birth.hpp>
#include <bracon/space/dispersal.hpp>
#include <bracon/space/neighbours.hpp>

using namespace bracon;

class Meadow {
 public:
  static Description describe() {
    return {.name = "meadow",
            .summary = "plants that compete within a radius, and evolve their effort in seed",
            .parameters = {Parameter::real("arena.side", 30, {1, 1e4}, "side of the square"),
                           Parameter::integer("plant.initial", 500, {0, 1e7}, "plants at first"),
                           Parameter::real("plant.survival", 0.7, probability, "of a lone plant"),
                           Parameter::real("plant.radius", 1, {0.01, 100}, "reach of competition"),
                           Parameter::real("seeds.most", 4, {0, 10}, "seeds at full effort"),
                           Parameter::real("seeds.distance", 1, {0.01, 100}, "mean flight")},
            .series = {{"plants", "plants alive", Quantity::Kind::population}},
            .totals = {{"effort", "mean effort of the last plants alive"}},
            .replicates = 16};
  }

  Meadow(const Parameters& p, const Stream& random)
      : plants_(Arena(p.real("arena.side")), p.integer("plant.initial"), random("places")),
        seedlings_(plants_.arena()),
        search_(plants_.arena(), p.real("plant.radius")),
        flight_{Flight::Kernel::exponential, p.real("seeds.distance")},
        survival_(p.real("plant.survival")),
        seeds_(p.real("seeds.most")) {
    for (float& effort : plants_.attribute<float>("effort")) effort = 0.5;
  }

  void step(const Stream& random) {
    sow(random("seeds"), random("mutation"));
    disperse(seedlings_, flight_, random("flight"));
    plants_.add(seedlings_);
    if (plants_.size() > 20'000'000) throw Halt{Outcome::population_limit};
    thin(random("survival"));
  }

  void observe(Observer& observer) const {
    observer.series("plants", static_cast<double>(plants_.size()));
    if (plants_.empty()) return;
    const auto effort = plants_.attribute<float>("effort");
    observer.total("effort", std::accumulate(effort.begin(), effort.end(), 0.0) / effort.size());
    if (observer.wants_snapshot()) observer.points("plants", plants_, {column("effort", effort)});
  }

  void state(Archive& archive) { archive(plants_); }
  bool settled() const { return plants_.empty(); }

 private:
  void sow(const Stream& rounding, const Stream& mutation) {
    const auto effort = plants_.attribute<float>("effort");
    counts_.resize(plants_.size());
    for_each_index(plants_.size(), [&](std::size_t i) {
      counts_[i] = static_cast<std::uint32_t>(seeds_ * effort[i] + rounding.uniform(i));
    });
    give_birth(plants_, counts_, seedlings_);
    const auto young = seedlings_.attribute<float>("effort");
    for_each_index(young.size(), [&](std::size_t i) {
      young[i] =
          static_cast<float>(std::clamp(young[i] + (mutation.uniform(i) - 0.5) / 10, 0., 1.));
    });
  }

  void thin(const Stream& chance) {
    plants_.sort_by_place();
    search_.count(plants_, plants_, counts_);  // each plant counts itself
    const auto effort = plants_.attribute<float>("effort");
    plants_.keep_if([&](std::size_t i) {
      return chance.uniform(i) < survival_ / (1 + 0.1 * effort[i] * effort[i] * (counts_[i] - 1));
    });
  }

  Population plants_, seedlings_;
  NeighbourSearch search_;
  Counts counts_;
  Flight flight_;
  double survival_, seeds_;
};

int main(int argc, char** argv) { return run_program(argc, argv, {make_model<Meadow>()}); }
