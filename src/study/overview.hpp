#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "study/section.hpp"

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

  std::vector<std::string> comparisons() const;

  std::uint64_t scenarios_ = 0;
  std::uint64_t planned_ = 0;
  std::uint64_t finished_ = 0;
  std::uint64_t lost_ = 0;
  std::vector<std::string> first_sentences_;
  std::map<std::string, std::uint64_t> k_verdicts_;
  std::string first_series_;
  Extremes level_, persistence_, cv2_, major_outbreaks_;
};

}  // namespace bracon::study
