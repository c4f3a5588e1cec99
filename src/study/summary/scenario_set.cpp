#include "study/summary/scenario_set.hpp"

#include <fmt/core.h>

#include "study/output.hpp"

namespace bracon::study {

void ScenarioSet::add(const Experiment& experiment, std::uint64_t index) {
  constexpr std::size_t most_runs = 8;
  constexpr std::size_t most_names = 5;
  if (++count_ == 1) first_label_ = scenario_label(experiment, index);
  if (!experiment.names().empty() && experiment.sweep_size() == 1 && count_ <= most_names) {
    first_names_.push_back(experiment.scenario_name(index));
  }
  if (!first_runs_.empty() && first_runs_.back().second + 1 == index) {
    first_runs_.back().second = index;
  } else if (first_runs_.size() < most_runs) {
    first_runs_.emplace_back(index, index);
  } else {
    has_more_runs_ = true;
  }
}

std::string ScenarioSet::words(std::uint64_t of) const {
  if (count_ == of && of > 1) {
    return of == 2 ? "both scenarios" : fmt::format("all {} scenarios", of);
  }
  if (first_names_.size() == count_) return joined_with_and(first_names_);
  if (count_ == 1) return fmt::format("scenario {} ({})", first_runs_[0].first, first_label_);
  std::string numbers;
  for (const auto& [first, last] : first_runs_) {
    numbers += fmt::format("{}{}", numbers.empty() ? "" : ", ", first);
    if (last > first) numbers += fmt::format("-{}", last);
  }
  return fmt::format("{} scenarios ({}{})", count_, numbers, has_more_runs_ ? " and others" : "");
}

std::string ScenarioSet::words_after_denial(std::uint64_t of) const {
  if (count_ != of || of < 2) return words(of);
  return of == 2 ? "either scenario" : fmt::format("any of the {} scenarios", of);
}

std::string joined_with_and(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : " and ";
    text += words[i];
  }
  return text;
}

}  // namespace bracon::study
