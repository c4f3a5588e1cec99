// The yardstick for speed: the benchmark workloads with doubles, the Mersenne Twister, Boost's
// distributions and a cell list, on one thread. It prints the individual-steps that it did.
//
//   plain host-parasitoid SIDE GENERATIONS DISTANCE     a DISTANCE of 0 is uniform dispersal
//   plain sir SIDE STEPS
#include <algorithm>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <numeric>
#include <string_view>
#include <vector>

namespace {

struct Place {
  double x;
  double y;
};
using Places = std::vector<Place>;

class Torus {
 public:
  explicit Torus(double side) : side_(side) {}

  double side() const { return side_; }
  boost::random::mt19937_64& engine() { return engine_; }
  double chance() { return boost::random::uniform_01<>()(engine_); }

  Places populate(double density) {
    Places places(std::lround(density * side_ * side_));
    for (Place& place : places) place = flight(place, 0);
    return places;
  }

  /// Gaussian, or to anywhere if sigma is 0.
  Place flight(Place from, double sigma) {
    if (sigma == 0) return {chance() * side_, chance() * side_};
    boost::random::normal_distribution<> step(0, sigma);
    return {inside(from.x + step(engine_)), inside(from.y + step(engine_))};
  }

 private:
  double inside(double x) const {
    while (x < 0) x += side_;
    while (x >= side_) x -= side_;
    return x;
  }

  double side_;
  boost::random::mt19937_64 engine_;
};

class CellList {
 public:
  CellList(double side, double radius)
      : side_(side), radius_(radius), cells_(static_cast<int>(side / radius)) {}

  void assign(const Places& places) {
    bounds_.assign(cells_ * cells_ + 1, 0);
    for (const Place& place : places) ++bounds_[cell_of(place)];
    std::partial_sum(bounds_.begin(), bounds_.end(), bounds_.begin());
    members_.resize(places.size());
    for (const Place& place : places) members_[--bounds_[cell_of(place)]] = place;
  }

  int neighbours(Place centre) const {
    const int column = strip_of(centre.x);
    const int row = strip_of(centre.y);
    int found = 0;
    for (int r = row - 1; r <= row + 1; ++r) {
      for (int c = column - 1; c <= column + 1; ++c) {
        // A cell beyond the edge is that on the far side, seen from the centre's image.
        const int turn_x = c < 0 ? 1 : c == cells_ ? -1 : 0;
        const int turn_y = r < 0 ? 1 : r == cells_ ? -1 : 0;
        const int cell = (r + turn_y * cells_) * cells_ + c + turn_x * cells_;
        for (int i = bounds_[cell]; i < bounds_[cell + 1]; ++i) {
          const double dx = members_[i].x - centre.x - turn_x * side_;
          const double dy = members_[i].y - centre.y - turn_y * side_;
          found += dx * dx + dy * dy <= radius_ * radius_ ? 1 : 0;
        }
      }
    }
    return found;
  }

 private:
  int strip_of(double x) const { return std::min(static_cast<int>(x * per_length_), cells_ - 1); }
  int cell_of(Place place) const { return strip_of(place.y) * cells_ + strip_of(place.x); }

  double side_;
  double radius_;
  int cells_;
  double per_length_ = cells_ / side_;
  std::vector<int> bounds_;
  Places members_;
};

std::size_t host_parasitoid(Torus& torus, int generations, double distance) {
  const double sigma = distance * std::sqrt(2 / std::numbers::pi);
  const double capacity = 100 * torus.side() * torus.side();
  CellList searchers(torus.side(), std::sqrt(0.025 / std::numbers::pi));
  Places hosts = torus.populate(50);
  Places parasitoids = torus.populate(20);
  Places parents;
  std::vector<std::size_t> by_attacks(1000);
  std::size_t work = 0;
  for (; generations > 0; --generations) {
    work += parasitoids.size();
    searchers.assign(parasitoids);
    parents.swap(hosts);
    hosts.clear();
    parasitoids.clear();
    const boost::random::poisson_distribution<> offspring(std::exp(1 - parents.size() / capacity));
    for (const Place& parent : parents) {
      const int attacks = searchers.neighbours(parent);
      ++by_attacks.at(attacks);
      Places& young = attacks > 0 ? parasitoids : hosts;
      for (int n = attacks > 0 ? 1 : offspring(torus.engine()); n > 0; --n) {
        young.push_back(torus.flight(parent, sigma));
      }
    }
  }
  return std::accumulate(by_attacks.begin(), by_attacks.end(), work);
}

std::size_t epidemic(Torus& torus, int steps) {
  constexpr double step = 0.05;
  constexpr double radius = 1.5;
  constexpr double hazard_each = 2 * step / (std::numbers::pi * radius * radius);
  const double removal = 1 - std::exp(-step);
  const double sigma = std::sqrt(2 * step);
  CellList cases(torus.side(), radius);
  Places healthy = torus.populate(0.99);
  Places ill = torus.populate(0.01);
  const std::size_t work = (healthy.size() + ill.size()) * steps;
  for (; steps > 0; --steps) {
    cases.assign(ill);
    std::erase_if(ill, [&](Place) { return torus.chance() < removal; });
    std::erase_if(healthy, [&](Place place) {
      const int near = cases.neighbours(place);
      const bool infected = near > 0 && torus.chance() < 1 - std::exp(-hazard_each * near);
      if (infected) ill.push_back(place);
      return infected;
    });
    for (Place& place : healthy) place = torus.flight(place, sigma);
    for (Place& place : ill) place = torus.flight(place, sigma);
  }
  return work;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const bool sir = argc == 4 && std::string_view(argv[1]) == "sir";
  if (!sir && (argc != 5 || std::string_view(argv[1]) != "host-parasitoid")) {
    std::fputs("usage: plain (host-parasitoid SIDE GENERATIONS DISTANCE | sir SIDE STEPS)\n",
               stderr);
    return 2;
  }
  Torus torus(std::atof(argv[2]));
  const int steps = std::atoi(argv[3]);
  std::printf("%zu\n",
              sir ? epidemic(torus, steps) : host_parasitoid(torus, steps, std::atof(argv[4])));
}
