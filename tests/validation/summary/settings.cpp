#include <fmt/core.h>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <numbers>

#include "bracon/model/search_theory.hpp"
#include "bracon/models/catalogue.hpp"
#include "bracon/space/birth.hpp"
#include "bracon/space/neighbours.hpp"
#include "validation/summary/studies.hpp"

namespace bracon::validation {
namespace {

// With a whole brood, a disc that holds 70 hosts means the end of both species in a generation.
// Here an attacked host yields a parasitoid only by chance, which lets such a setting last.
class RareEmergence {
 public:
  static constexpr double emergence = 1.0 / 55;

  static Description describe() { return host_parasitoid_model().description; }

  RareEmergence(const Parameters& parameters, const Stream& random)
      : geometry_(describe_once().search->geometry(parameters)),
        capacity_(parameters.real("host.K") * geometry_.arena.area()),
        neighbours_(geometry_.arena, geometry_.radius),
        hosts_(parameters.integer("host.initial")),
        parasitoids_(parameters.integer("parasitoid.initial")) {
    search(random);
  }

  void step(const Stream& random) {
    Engine engine(random("births"));
    const double escaped = frequencies_.empty() ? 0 : frequencies_[0];
    const double offspring = escaped * std::exp(1 - static_cast<double>(hosts_) / capacity_);
    const auto attacked = hosts_ - static_cast<std::int64_t>(escaped);
    parasitoids_ = boost::random::binomial_distribution<std::int64_t>(attacked, emergence)(engine);
    hosts_ = 0;
    if (offspring > 0)
      hosts_ = boost::random::poisson_distribution<std::int64_t>(offspring)(engine);
    search(random);
  }

  void observe(Observer& observer) const {
    observer.series("hosts", static_cast<double>(hosts_));
    observer.series("parasitoids", static_cast<double>(parasitoids_));
    observer.distribution("attack_counts", frequencies_);
  }
  void state(Archive& archive) { archive(hosts_, parasitoids_, frequencies_); }

 private:
  static const Description& describe_once() {
    static const Description description = describe();
    return description;
  }

  void search(const Stream& random) {
    frequencies_.assign(1, static_cast<double>(hosts_));
    if (parasitoids_ == 0) return;
    const Population hosts(geometry_.arena, hosts_, random("hosts"));
    neighbours_.index(Population(geometry_.arena, parasitoids_, random("parasitoids")), hosts_);
    neighbours_.count(hosts, attacks_);
    frequencies_ = frequencies(attacks_);
  }

  SearchTheory::Geometry geometry_;
  double capacity_;
  NeighbourSearch neighbours_;
  std::int64_t hosts_;
  std::int64_t parasitoids_;
  Counts attacks_;
  std::vector<double> frequencies_;
};

// Ricker's r is 1, so a c K decides the dynamics: steady at 2.5, and in wide cycles at 4.
Setting random_search(Model model, double side, double area, double capacity, double brood,
                      bool cycling, bool walled) {
  Parameters parameters = default_parameters(model.description);
  parameters.set("arena.side", side)
      .set("arena.boundary", std::string(walled ? "reflecting" : "periodic"))
      .set("host.dispersal", std::string("uniform"))
      .set("parasitoid.dispersal", std::string("uniform"))
      .set("host.K", capacity * (cycling ? 1.6 : 1))
      .set("parasitoid.area", area)
      .set("host.initial", static_cast<std::int64_t>(capacity * side * side * (cycling ? 1 : 0.5)))
      .set("parasitoid.initial", static_cast<std::int64_t>(0.2 * brood * capacity * side * side))
      .set("generations", std::int64_t{cycling ? 19 : 9});
  return {std::string(cycling ? "cycling" : "steady") + (walled ? ", walled" : ", periodic"),
          std::move(model), parameters};
}

Setting flights(std::string name, double side, double hosts, double host_flight,
                double parasitoid_flight) {
  Model model = host_parasitoid_model();
  Parameters parameters = default_parameters(model.description);
  parameters.set("arena.side", side)
      .set("host.growth", std::string("geometric"))
      .set("host.distance", host_flight)
      .set("parasitoid.distance", parasitoid_flight)
      .set("parasitoid.area", std::numbers::pi)
      .set("host.initial", static_cast<std::int64_t>(hosts))
      .set("parasitoid.initial", static_cast<std::int64_t>(hosts / 2))
      .set("limits.population", static_cast<std::int64_t>(75 * hosts))
      .set("generations", std::int64_t{25})
      .set("record.burn_in", 5.0);
  return {std::move(name), std::move(model), parameters};
}

}  // namespace

Setting booming(double side) {
  Setting setting = flights(fmt::format("booming, side {}", side), side, 0.44 * side * side, 5, 1);
  setting.parameters.set("record.burn_in", 10.0);
  return setting;
}

Setting crashing() { return flights("crashing", 30, 400, 5, 5); }

Setting sparse_populations() {
  Setting setting = flights("sparse", 20, 60, 1.5, 1);
  setting.parameters.set("host.growth", std::string("ricker"))
      .set("host.r", 0.7)
      .set("host.K", 0.5);
  return setting;
}

Setting at_random(Setting setting) {
  setting.name += ", at random";
  setting.parameters.set("host.dispersal", std::string("uniform"))
      .set("parasitoid.dispersal", std::string("uniform"));
  return setting;
}

Setting sparse_random_search(bool cycling, bool walled) {
  return random_search(host_parasitoid_model(), 4, 0.025, 100, 1, cycling, walled);
}

Setting dense_random_search(bool cycling, bool walled) {
  constexpr double brood = RareEmergence::emergence;
  return random_search(make_model<RareEmergence>(), 10, 1, 2.5 / brood, brood, cycling, walled);
}

Setting local_dispersal(const std::string& name, double side, double area, double distance,
                        const std::string& boundary) {
  Model model = host_parasitoid_model();
  Parameters parameters = default_parameters(model.description);
  parameters.set("arena.side", side)
      .set("arena.boundary", boundary)
      .set("host.distance", distance)
      .set("parasitoid.distance", distance)
      .set("parasitoid.area", area)
      .set("host.initial", static_cast<std::int64_t>(50 * side * side))
      .set("parasitoid.initial", static_cast<std::int64_t>(20 * side * side))
      .set("generations", std::int64_t{30})
      .set("record.burn_in", 10.0);
  return {name, std::move(model), parameters};
}

}  // namespace bracon::validation
