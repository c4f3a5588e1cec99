#include "models/host_parasitoid/host_parasitoid.hpp"

#include <utility>

#include "bracon/models/catalogue.hpp"
#include "bracon/space/birth.hpp"

namespace bracon {
namespace {

Flight flight_of(const Parameters& parameters, const std::string& species) {
  return Flight::named(parameters.choice(species + ".dispersal"),
                       parameters.real(species + ".distance"));
}

}  // namespace

HostParasitoid::HostParasitoid(const Parameters& parameters, const Stream& random)
    : reproduction_(parameters, arena(parameters)),
      host_flight_(flight_of(parameters, "host")),
      parasitoid_flight_(flight_of(parameters, "parasitoid")),
      parasitoid_brood_(static_cast<std::uint32_t>(parameters.integer("parasitoid.brood"))),
      population_limit_(parameters.real("limits.population")),
      hosts_(arena(parameters), parameters.integer("host.initial"), random("hosts")),
      parasitoids_(hosts_.arena(), parameters.integer("parasitoid.initial"), random("parasitoids")),
      neighbours_(hosts_.arena(), search_radius(parameters)),
      escaped_(hosts_.arena()),
      attacked_(hosts_.arena()) {
  search();
}

void HostParasitoid::step(const Stream& random) {
  split(hosts_, attacks_, escaped_, parasitoids_);
  reproduction_.draw_broods(hosts_, escaped_, population_limit_, random("broods"), broods_);
  check_limit(static_cast<double>(total(broods_) + parasitoids_.size() * parasitoid_brood_));
  give_birth(escaped_, broods_, hosts_);
  emerge();
  disperse(hosts_, host_flight_, random("host flights"));
  disperse(parasitoids_, parasitoid_flight_, random("parasitoid flights"));
  search();
}

void HostParasitoid::check_limit(double population) const {
  if (population > population_limit_) throw Halt{Outcome::population_limit};
}

// Until now each attacked host has stood for one parasitoid.
void HostParasitoid::emerge() {
  if (parasitoid_brood_ == 1) return;
  std::swap(attacked_, parasitoids_);
  broods_.assign(attacked_.size(), parasitoid_brood_);
  give_birth(attacked_, broods_, parasitoids_);
}

void HostParasitoid::search() {
  hosts_.sort_by_place();
  neighbours_.index(parasitoids_, hosts_.size());
  neighbours_.count(hosts_, attacks_);
}

void HostParasitoid::observe(Observer& observer) const {
  observer.series("hosts", static_cast<double>(hosts_.size()));
  observer.series("parasitoids", static_cast<double>(parasitoids_.size()));
  observer.distribution("attack_counts", frequencies(attacks_));
  if (observer.wants_snapshot()) {
    observer.points("hosts", hosts_, {column("attacks", attacks_)});
    observer.points("parasitoids", parasitoids_);
  }
}

Model host_parasitoid_model() { return make_model<HostParasitoid>(); }

}  // namespace bracon
