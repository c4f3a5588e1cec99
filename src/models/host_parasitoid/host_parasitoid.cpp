#include "models/host_parasitoid/host_parasitoid.hpp"

#include <algorithm>
#include <atomic>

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
    : host_flight_(flight_of(parameters, "host")),
      parasitoid_flight_(flight_of(parameters, "parasitoid")),
      parasitoid_brood_(static_cast<std::uint32_t>(parameters.integer("parasitoid.brood"))),
      population_limit_(parameters.integer("limits.population")),
      tiling_(arena(parameters),
              std::max(search_radius(parameters), HostReproduction::competition_radius(parameters)),
              parameters.integer("host.initial") + parameters.integer("parasitoid.initial")),
      hosts_(arena(parameters), tiling_, HostReproduction::competition_radius(parameters),
             parameters.integer("host.initial"), random("hosts")),
      parasitoids_(hosts_.arena(), tiling_, search_radius(parameters),
                   parameters.integer("parasitoid.initial"), random("parasitoids")),
      workspaces_([space = hosts_.arena(), parameters] {
        return Workspace{NeighbourSearch(space, search_radius(parameters)),
                         HostReproduction(parameters, space), Population(space), Population(space)};
      }) {
  search();
}

void HostParasitoid::step(const Stream& random) {
  const Stream broods = random("broods");
  const Stream host_flights = random("host flights");
  const Stream parasitoid_flights = random("parasitoid flights");
  std::atomic<std::uint64_t> born = 0;
  for_each_tile([&](std::size_t tile, Workspace& work) {
    Population& parasitoids = parasitoids_[tile];
    split(hosts_[tile], attacks_[tile].of_host, work.escaped, parasitoids);
    work.reproduction.draw_broods(hosts_, tile, work.escaped, broods[tile], work.broods);
    if ((born += total(work.broods) + parasitoids.size() * parasitoid_brood_) > population_limit_) {
      throw Halt{Outcome::population_limit};
    }
    give_birth(work.escaped, work.broods, hosts_[tile]);
    emerge(parasitoids, work);
    hosts_.depart(tile, host_flight_, host_flights);
    parasitoids_.depart(tile, parasitoid_flight_, parasitoid_flights);
  });
  hosts_.arrive(host_flight_, host_flights);
  parasitoids_.arrive(parasitoid_flight_, parasitoid_flights);
  if (tiling_.adapt(hosts_.size() + parasitoids_.size())) {
    hosts_.retile(tiling_);
    parasitoids_.retile(tiling_);
  }
  search();
}

void HostParasitoid::for_each_tile(const std::function<void(std::size_t, Workspace&)>& work) {
  tiling_.for_each(
      [&](std::size_t tile) { return hosts_[tile].size() + parasitoids_[tile].size(); },
      [&](std::size_t tile) { workspaces_.use([&](Workspace& space) { work(tile, space); }); });
}

// Until now each attacked host has stood for one parasitoid.
void HostParasitoid::emerge(Population& parasitoids, Workspace& work) const {
  if (parasitoid_brood_ == 1) return;
  work.attacked.clear();
  work.attacked.add(parasitoids);
  work.broods.assign(work.attacked.size(), parasitoid_brood_);
  give_birth(work.attacked, work.broods, parasitoids);
}

void HostParasitoid::search() {
  attacks_.resize(tiling_.size());
  for_each_tile([&](std::size_t tile, Workspace& work) {
    Attacks& attacks = attacks_[tile];
    parasitoids_.index_around(tile, hosts_[tile].size(), work.search);
    work.search.count(hosts_[tile], attacks.of_host);
    attacks.frequencies = frequencies(attacks.of_host);
  });
}

void HostParasitoid::observe(Observer& observer) const {
  std::vector<double> attack_counts;
  for (const Attacks& tile : attacks_) {
    attack_counts.resize(std::max(attack_counts.size(), tile.frequencies.size()));
    for (std::size_t n = 0; n < tile.frequencies.size(); ++n)
      attack_counts[n] += tile.frequencies[n];
  }
  observer.series("hosts", static_cast<double>(hosts_.size()));
  observer.series("parasitoids", static_cast<double>(parasitoids_.size()));
  observer.distribution("attack_counts", attack_counts);
  if (!observer.wants_snapshot()) return;

  Counts attacks;
  for (const Attacks& tile : attacks_) attacks.append(tile.of_host);
  observer.points("hosts", hosts_.joined(), {column("attacks", attacks)});
  observer.points("parasitoids", parasitoids_.joined());
}

Model host_parasitoid_model() { return make_model<HostParasitoid>(); }

}  // namespace bracon
