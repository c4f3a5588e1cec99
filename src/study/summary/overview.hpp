#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "study/summary/section.hpp"

namespace bracon::study {

/// A few sentences on a whole sweep, however many scenarios it has.
class Overview {
 public:
  /// `label` names the scenario by its swept values.
  void add(const Findings& findings, const std::string& label);

  std::vector<std::string> sentences(bool partial) const;

 private:
  /// The least and the greatest of a figure, and where they were met.
  struct Extremes {
    void add(double value, const std::string& label);
    std::string sentence(std::string_view subject, std::string (*show)(double)) const;

    double least = not_estimated;
    double greatest = not_estimated;
    std::string least_at;
    std::string greatest_at;
  };

  /// The scenarios that have something in common, named as briefly as their number allows.
  struct Members {
    void add(std::uint64_t index, const std::string& label);
    std::string words() const;

    std::uint64_t count = 0;
    std::string first_two;
    std::vector<std::pair<std::uint64_t, std::uint64_t>> first_runs;  ///< of consecutive indices
    bool has_more_runs = false;
  };

  std::vector<std::string> comparisons() const;

  std::uint64_t scenarios_ = 0;
  std::uint64_t planned_ = 0;
  std::uint64_t finished_ = 0;
  std::uint64_t lost_ = 0;
  std::vector<std::string> first_sentences_;
  std::map<std::string, Members> k_verdicts_;
  std::string first_series_;
  std::string counted_;
  Extremes level_, persistence_, cv2_, major_outbreaks_;
};

}  // namespace bracon::study
