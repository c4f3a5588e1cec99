// Where a host-parasitoid generation spends its time, on one thread, beside what the machine's
// memory and vector units would allow.
//
//   phases [SIDE [GENERATIONS [DISTANCE]]]     120, 30 and 0.3: the `large` workload
#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <numbers>
#include <vector>

#include "bracon/core/simd.hpp"
#include "bracon/random/count_sampler.hpp"
#include "bracon/space/birth.hpp"
#include "bracon/space/dispersal.hpp"
#include "bracon/space/neighbours.hpp"

namespace {

using namespace bracon;

template <class Work>
double nanoseconds(const Work& work) {
  timespec start{};
  timespec end{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
  work();
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
  return 1e9 * static_cast<double>(end.tv_sec - start.tv_sec) +
         static_cast<double>(end.tv_nsec - start.tv_nsec);
}

template <class Work>
double best_nanoseconds(const Work& work) {
  double best = nanoseconds(work);
  for (int again = 0; again < 6; ++again) best = std::min(best, nanoseconds(work));
  return best;
}

// Of reading or writing one byte of main memory.
double byte_cost() {
  const Buffer<char> from(std::size_t{128} << 20, 1);
  Buffer<char> to(from.size(), 0);
  return best_nanoseconds([&] { std::memcpy(to.data(), from.data(), from.size()); }) /
         (2.0 * from.size());
}

// Of one random word, made in cache.
double word_cost() {
  Counts words(4096);
  constexpr int rounds = 200;
  return best_nanoseconds([&] {
           for (int i = 0; i < rounds; ++i) Stream(i).fill(words);
         }) /
         (1.0 * rounds * words.size());
}

struct Phase {
  const char* name;
  double time = 0;
  double bytes = 0;  ///< that it must read and write
  double words = 0;  ///< that it must draw
};

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  use_simd_target_from_environment();
  const Arena arena(argc > 1 ? std::atof(argv[1]) : 120);
  const int generations = argc > 2 ? std::atoi(argv[2]) : 30;
  const double distance = argc > 3 ? std::atof(argv[3]) : 0.3;
  const Flight flight = Flight::named(distance > 0 ? "gaussian" : "uniform", distance);

  const Stream random(1);
  Population hosts(arena, std::lround(50 * arena.area()), random("hosts"));
  Population parasitoids(arena, std::lround(20 * arena.area()), random("parasitoids"));
  Population escaped(arena);
  NeighbourSearch search(arena, std::sqrt(0.025 / std::numbers::pi));
  Counts attacks;
  Counts broods;
  std::vector<Phase> phases{{"sort hosts"}, {"index"},  {"search"}, {"tally"},
                            {"split"},      {"broods"}, {"births"}, {"dispersal"}};
  double work = 0;
  for (int t = 0; t < generations; ++t) {
    auto phase = phases.begin();
    const auto measure = [&](double bytes, double words, const auto& action) {
      *phase = {phase->name, phase->time + nanoseconds(action), phase->bytes + bytes,
                phase->words + words};
      ++phase;
    };
    const auto h = static_cast<double>(hosts.size());
    const auto p = static_cast<double>(parasitoids.size());
    const auto brood = CountSampler::poisson(std::exp(1 - hosts.density() / 100));
    work += h + p;
    measure(distance > 0 ? 0 : 24 * h, 0, [&] { hosts.sort_by_place(); });
    measure(56 * p + h, 0, [&] { search.index(parasitoids, hosts.size()); });
    measure(28 * p + 13 * h, 0, [&] { search.count(hosts, attacks); });
    measure(4 * h, 0, [&] { frequencies(attacks); });
    measure(24 * h, 0, [&] { split(hosts, attacks, escaped, parasitoids); });
    const auto e = static_cast<double>(escaped.size());
    measure(4 * e, e, [&] { brood.draw(escaped.size(), random[t]("broods"), broods); });
    measure(16 * e + 8 * h, 0, [&] { give_birth(escaped, broods, hosts); });
    const auto young = static_cast<double>(hosts.size() + parasitoids.size());
    measure(16 * young, 2 * young, [&] {
      disperse(hosts, flight, random[t]("hosts"));
      disperse(parasitoids, flight, random[t]("parasitoids"));
    });
  }

  Phase all{"all"};
  for (const Phase& phase : phases) {
    all = {all.name, all.time + phase.time, all.bytes + phase.bytes, all.words + phase.words};
  }
  phases.push_back(all);
  const double per_byte = byte_cost();
  const double per_word = word_cost();
  fmt::print("{}: memory {:.1f} GB/s, Philox {:.2f} ns a word; ns per individual and step\n",
             simd_target(), 1 / per_byte, per_word);
  fmt::print("{:12}{:>10}{:>14}{:>14}\n", "phase", "measured", "memory alone", "Philox alone");
  for (const Phase& phase : phases) {
    fmt::print("{:12}{:10.2f}{:14.2f}{:14.2f}\n", phase.name, phase.time / work,
               phase.bytes * per_byte / work, phase.words * per_word / work);
  }
}
