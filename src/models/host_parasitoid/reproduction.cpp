#include "models/host_parasitoid/reproduction.hpp"

#include <cmath>
#include <numbers>
#include <vector>

#include "bracon/core/parallel.hpp"
#include "bracon/model/model.hpp"

namespace bracon {

HostGrowth::HostGrowth(const Parameters& parameters) : capacity(parameters.real("host.K")) {
  const std::string& name = parameters.choice("host.growth");
  law = name == "ricker" ? Law::ricker : name == "geometric" ? Law::geometric : Law::beverton_holt;
  rate = parameters.real(law == Law::ricker ? "host.r" : "host.R");
}

double HostGrowth::operator()(double density) const {
  if (law == Law::ricker) return std::exp(rate * (1 - density / capacity));
  return law == Law::geometric ? rate : rate / (1 + (rate - 1) * density / capacity);
}

HostReproduction::HostReproduction(const Parameters& parameters, const Arena& arena)
    : growth_(parameters),
      poisson_(parameters.choice("host.offspring") == "poisson"),
      population_limit_(parameters.real("limits.population")) {
  const double radius = parameters.real("host.competition_radius");
  if (growth_.law != HostGrowth::Law::geometric && radius > 0) {
    competition_area_ = std::numbers::pi * radius * radius;
    competitors_.emplace(arena, radius);
  }
}

CountSampler HostReproduction::sampler(double density) const {
  const double mean = growth_(density);
  // The chance that such a brood stays within the limit is far below the samplers' 2^-32.
  if (mean > 1.5 * population_limit_ + 1000) throw Halt{Outcome::population_limit};
  return poisson_ ? CountSampler::poisson(mean) : CountSampler::rounded(mean);
}

Offspring HostReproduction::breed(const Population& escaped, const Population& hosts,
                                  const Stream& random) {
  if (escaped.empty()) {
    broods_.clear();
  } else if (competitors_) {
    draw_among_competitors(escaped, hosts, random[0]);
  } else {
    sampler(hosts.density()).draw(escaped.size(), random[0], broods_);
  }
  return Offspring(escaped, broods_);
}

// One sampler for each number of neighbours that occurs; a host finds itself among them.
void HostReproduction::draw_among_competitors(const Population& escaped, const Population& hosts,
                                              const Stream& random) {
  competitors_->count(escaped, hosts, broods_);
  const std::vector<double> occurring = frequencies(broods_);
  std::vector<std::optional<CountSampler>> samplers(occurring.size());
  for (std::size_t n = 1; n < occurring.size(); ++n) {
    if (occurring[n] == 0) continue;
    samplers[n] = sampler(static_cast<double>(n - 1) / competition_area_);
  }
  for_each_block(escaped.size(), default_block, [&](std::size_t begin, std::size_t end) {
    Counts words(end - begin);
    random.fill(words, begin);
    for (std::size_t i = begin; i < end; ++i)
      broods_[i] = (*samplers[broods_[i]])(words[i - begin]);
  });
}

}  // namespace bracon
