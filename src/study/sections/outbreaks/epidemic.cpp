#include "study/sections/outbreaks/epidemic.hpp"

#include <cmath>

namespace bracon::study {
namespace {

std::optional<std::size_t> total_with_role(const Scenario& scenario, Role role) {
  const RecordRole* found = find_role(scenario.roles, role);
  if (found == nullptr) return std::nullopt;
  return index_of(scenario.description.totals, found->record);
}

}  // namespace

bool is_epidemic(const Scenario& scenario) {
  const Roles& roles = scenario.roles;
  if (scenario.is(scenario_value::deterministic)) return false;
  if (find_role(roles, Role::final_size)) return true;
  return find_role(roles, Role::susceptible) && find_role(roles, Role::infectious) &&
         (find_role(roles, Role::incidence) || scenario.value(scenario_value::reinfection) == 0);
}

bool has_only_peaks(const Scenario& scenario) {
  return find_role(scenario.roles, Role::infectious) != nullptr &&
         !scenario.is(scenario_value::deterministic) && !is_epidemic(scenario);
}

OutbreakReader::OutbreakReader(const Scenario& scenario)
    : scenario_(scenario),
      system_size_(scenario.value(scenario_value::system_size, 1)),
      susceptible_(series_with_role(scenario, Role::susceptible)),
      infected_(series_with_role(scenario, Role::infected)),
      infectious_(series_with_role(scenario, Role::infectious)),
      removed_(series_with_role(scenario, Role::removed)),
      incidence_(series_with_role(scenario, Role::incidence)),
      final_size_(total_with_role(scenario, Role::final_size)),
      peak_(total_with_role(scenario, Role::peak)),
      peak_time_(total_with_role(scenario, Role::peak_time)),
      duration_(total_with_role(scenario, Role::duration)) {}

bool OutbreakReader::reads_times_off_series() const {
  return !infectious_.empty() && !(peak_ && peak_time_ && duration_);
}

double OutbreakReader::individuals(const Classes& classes, const Record& record,
                                   std::size_t time) const {
  double sum = 0;
  for (const std::size_t series : classes) sum += record.series[series][time];
  return std::round(sum * system_size_);
}

OutbreakSetting OutbreakReader::start_of(const Record& record) const {
  const auto first = [&](const Classes& classes) { return individuals(classes, record, 0); };
  OutbreakSetting setting{
      .susceptible = scenario_.value(scenario_value::susceptible,
                                     susceptible_.empty() ? not_estimated : first(susceptible_)),
      .first_cases = scenario_.value(
          scenario_value::first_cases,
          infectious_.empty() ? not_estimated : first(infected_) + first(infectious_)),
      .r0 = scenario_.value(scenario_value::r0)};
  setting.population = scenario_.value(scenario_value::population,
                                       setting.susceptible + setting.first_cases + first(removed_));
  return setting;
}

Outbreak OutbreakReader::off_series(const Record& record) const {
  Outbreak outbreak{start_of(record)};
  const std::size_t last = record.times - 1;
  double infections = 0;
  std::size_t end = 0;  // the record from which nobody is infected
  for (std::size_t t = 0; t <= last; ++t) {
    const double infectious = individuals(infectious_, record, t);
    if (infectious + individuals(infected_, record, t) > 0) end = t + 1;
    if (!infectious_.empty() && (t == 0 || infectious > outbreak.peak)) {
      outbreak.peak = infectious;
      outbreak.peak_time = scenario_.schedule.time(t);
    }
    if (t == 0) continue;
    const double fall =
        individuals(susceptible_, record, t - 1) - individuals(susceptible_, record, t);
    const double cases = incidence_.empty() ? fall : individuals(incidence_, record, t);
    infections += cases;
    outbreak.setting.reinfection |= !susceptible_.empty() && (fall < 0 || fall < cases);
  }
  outbreak.final_size = outbreak.setting.first_cases + infections;
  outbreak.unfinished = end > last;
  if (!infectious_.empty() && end <= last) outbreak.duration = scenario_.schedule.time(end);
  return outbreak;
}

Outbreak OutbreakReader::read(const Record& record) const {
  const double reinfection = scenario_.value(scenario_value::reinfection);
  const bool all_given =
      final_size_ && peak_ && peak_time_ && duration_ && !std::isnan(reinfection);
  Outbreak outbreak = all_given ? Outbreak{start_of(record)} : off_series(record);
  if (!std::isnan(reinfection)) outbreak.setting.reinfection = reinfection != 0;
  if (final_size_) outbreak.final_size = record.totals[*final_size_];
  if (peak_) outbreak.peak = record.totals[*peak_];
  if (peak_time_) outbreak.peak_time = record.totals[*peak_time_];
  if (duration_) {
    outbreak.duration = record.totals[*duration_];
    outbreak.unfinished = std::isnan(outbreak.duration);
  }
  outbreak.unfinished &= record.outcome != Outcome::settled;
  return outbreak;
}

}  // namespace bracon::study
