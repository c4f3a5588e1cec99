#include "study/summary/overview.hpp"

#include <fmt/core.h>
#include <initializer_list>
#include <nlohmann/json.hpp>

namespace bracon::study {
namespace {

double number_at(const Json& object, std::initializer_list<std::string> path) {
  const Json* at = &object;
  for (const std::string& key : path) {
    if (!at->contains(key)) return not_estimated;
    at = &at->at(key);
  }
  return at->is_number() ? at->get<double>() : not_estimated;
}

std::string bare_percent(double share) { return percent({.value = share}); }

}  // namespace

void Overview::Extremes::add(double value, const std::string& label) {
  if (std::isnan(value)) return;
  if (std::isnan(least) || value < least) {
    least = value;
    least_at = label;
  }
  if (std::isnan(greatest) || value > greatest) {
    greatest = value;
    greatest_at = label;
  }
}

std::string Overview::Extremes::sentence(std::string_view subject,
                                         std::string (*show)(double)) const {
  if (std::isnan(least)) return {};
  if (least == greatest) {
    return fmt::format("{} is {} wherever it is estimated.", subject, show(least));
  }
  return fmt::format("{} ranges from {} ({}) to {} ({}).", subject, show(least), least_at,
                     show(greatest), greatest_at);
}

void Overview::Members::add(std::uint64_t index, const std::string& label) {
  constexpr std::size_t most_runs = 8;
  if (++count <= 2) {
    first_two += fmt::format("{}scenario {} ({})", count == 2 ? " and " : "", index, label);
  }
  if (!first_runs.empty() && first_runs.back().second + 1 == index) {
    first_runs.back().second = index;
  } else if (first_runs.size() < most_runs) {
    first_runs.emplace_back(index, index);
  } else {
    has_more_runs = true;
  }
}

std::string Overview::Members::words() const {
  if (count <= 2) return first_two;
  std::string numbers;
  for (const auto& [first, last] : first_runs) {
    numbers += fmt::format("{}{}", numbers.empty() ? "" : ", ", first);
    if (last > first) numbers += fmt::format("-{}", last);
  }
  return fmt::format("{} scenarios: {}{}", count, numbers, has_more_runs ? " and others" : "");
}

void Overview::add(const Findings& findings, const std::string& label) {
  const Json& json = findings.json;
  if (scenarios_++ == 0) first_sentences_ = findings.sentences;
  const Json& replicates = json.at("replicates");
  planned_ += replicates.at("planned").get<std::uint64_t>();
  finished_ += replicates.at("finished").get<std::uint64_t>();
  lost_ += replicates.at("lost").get<std::uint64_t>();

  if (json.contains("aggregation")) {
    const Json& aggregation = json.at("aggregation");
    if (aggregation.contains("k_verdict")) {
      k_verdicts_[aggregation.at("k_verdict").get<std::string>()].add(
          json.at("index").get<std::uint64_t>(), label);
    }
    counted_ = aggregation.value("counted", "attacks");
    cv2_.add(number_at(json, {"aggregation", "cv2"}), label);
  }
  if (json.contains("outbreak")) {
    major_outbreaks_.add(number_at(json, {"outbreak", "groups", "p_major"}), label);
    return;
  }
  if (json.contains("coexistence")) {
    persistence_.add(number_at(json, {"coexistence", "probability"}), label);
  } else if (json.contains("persistence")) {
    persistence_.add(number_at(json.at("persistence").front(), {"probability"}), label);
  }
  if (!json.at("series").empty()) {
    first_series_ = json.at("series").begin().key();
    level_.add(number_at(json, {"series", first_series_, "mean"}), label);
  }
}

std::vector<std::string> Overview::comparisons() const {
  std::vector<std::string> all;
  for (const auto& [verdict, words] :
       {std::pair{"below_1", "lies below 1 (enough aggregation to stabilise May's model)"},
        {"above_1", "lies above 1 (too little aggregation to stabilise May's model)"},
        {"across_1", "lies across 1"},
        {"unknown", "cannot be estimated"}}) {
    const auto found = k_verdicts_.find(verdict);
    if (found == k_verdicts_.end()) continue;
    all.push_back(fmt::format("The interval for k {} in {}.", words, found->second.words()));
  }
  all.insert(all.end(),
             {cv2_.sentence("The CV^2 of " + counted_, figure),
              persistence_.sentence("Persistence", bare_percent),
              major_outbreaks_.sentence("The probability of a major outbreak", bare_percent),
              level_.sentence("The mean of " + first_series_, figure)});
  std::erase(all, "");
  return all;
}

std::vector<std::string> Overview::sentences(bool partial) const {
  std::vector<std::string> all = scenarios_ == 1 ? first_sentences_ : comparisons();
  if (scenarios_ > 1 && lost_ > 0) {
    all.insert(all.begin(), fmt::format("{} of {} passed the population limit, diverged or failed.",
                                        lost_, counted(finished_, "replicate")));
  }
  if (partial) {
    all.insert(all.begin(),
               fmt::format("This summary is partial: it rests on the {} of {} finished so far, "
                           "among which quick ones, such as early extinctions, may be too common.",
                           finished_, counted(planned_, "replicate")));
  }
  return all;
}

}  // namespace bracon::study
