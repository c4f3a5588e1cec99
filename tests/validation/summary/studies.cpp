#include "validation/summary/studies.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "bracon/model/replicate.hpp"
#include "study/sections/section.hpp"

namespace bracon::validation {
namespace {

StudyResult read_result(const study::Json& fields) {
  const auto end_of = [&](const char* name, std::size_t end) {
    return fields.at(name).is_null() ? not_estimated : fields.at(name).at(end).get<double>();
  };
  return {fields.at("p_random"),     fields.at("cv2"), end_of("cv2_interval", 0),
          end_of("cv2_interval", 1), fields.at("k"),   end_of("k_interval", 0),
          end_of("k_interval", 1)};
}

}  // namespace

Pool::Pool(Setting setting, std::size_t replicates) : setting_(std::move(setting)) {
  records_.reserve(replicates);
  for (std::size_t i = 0; i < replicates; ++i) {
    records_.push_back(simulate(setting_.model, setting_.parameters, i));
    if (records_.back().outcome == Outcome::failed) throw std::runtime_error(records_.back().error);
  }
}

std::vector<StudyResult> Pool::studies(std::size_t count, std::size_t replicates) const {
  const Description& description = setting_.model.description;
  const study::Scenario scenario{description, setting_.parameters,
                                 Schedule(description.clock, setting_.parameters)};
  const bool disjoint = count * replicates <= records_.size();
  std::vector<std::size_t> order(records_.size());
  std::iota(order.begin(), order.end(), 0);
  Engine engine(Stream(1)("studies"));

  std::vector<StudyResult> results;
  results.reserve(count);
  for (std::size_t s = 0; s < count; ++s) {
    const auto section =
        study::attack_section(scenario, *find_role(scenario.roles, Role::counts_per_individual));
    for (std::size_t i = 0; i < replicates; ++i) {
      if (!disjoint) std::swap(order[i], order[i + engine.below(order.size() - i)]);
      Record record = records_[disjoint ? s * replicates + i : order[i]];
      record.replicate = i;
      section->add(record);
    }
    study::Json json;
    study::Findings findings{json};
    section->report(findings);
    results.push_back(read_result(json.at("aggregation")));
  }
  return results;
}

std::string Pool::character() const {
  const double discs = std::pow(setting_.parameters.real("arena.side"), 2) /
                       setting_.parameters.real("parasitoid.area");
  RunningMean hosts;
  std::vector<double> swings;
  for (const Record& record : records_) {
    const std::vector<double>& parasitoids = record.series[1];
    for (std::size_t t = 0; t < record.times && parasitoids[t] > 0; ++t) {
      hosts.add(record.series[0][t]);
    }
    const auto [least, most] = std::minmax_element(parasitoids.begin(), parasitoids.end());
    if (*least > 0) swings.push_back(*most / *least);
  }
  std::sort(swings.begin(), swings.end());
  return fmt::format("{:.3g} hosts per disc, parasitoids swing {:.3g}-fold and last in {:.0f}%",
                     hosts.mean() / discs, swings.empty() ? 0 : swings[swings.size() / 2],
                     100.0 * swings.size() / records_.size());
}

}  // namespace bracon::validation
