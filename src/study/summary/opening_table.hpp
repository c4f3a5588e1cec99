#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "model/measures.hpp"
#include "study/sections.hpp"

namespace bracon::study {

/// The table that a summary opens with: the leading measures of a screenful of scenarios.
class OpeningTable {
 public:
  /// For that many scenarios. With `all_lead` it shows every one of the measures.
  OpeningTable(const Experiment& experiment, const Measures& measures, bool all_lead,
               std::uint64_t scenarios);

  /// Called for each scenario in order. Of very many it keeps some, evenly spaced.
  void add(const Scenario& scenario, const Findings& findings);

  bool shows_all() const { return kept_ == scenarios_; }

  struct Text {
    std::string lines;
    bool has_intervals = true;
  };
  /// With its footnotes.
  Text text() const;

 private:
  struct Cell {
    std::string value;
    std::string interval = {};
    std::string marks = {};

    std::string text() const { return value + marks + interval; }
  };
  /// A key, a measure or a verdict, with a cell for each scenario that is kept.
  struct Field {
    std::string heading;
    std::vector<Cell> cells = {};
    bool shown = false;
  };

  bool keeps(std::uint64_t position) const;
  void put(std::vector<Field>& fields, const std::string& heading, Cell cell, bool shown) const;
  std::vector<Field> shown_fields() const;
  std::string by_columns() const;
  std::string rows_of(const std::vector<Field>& fields) const;
  std::string blocks_of(const std::vector<Field>& fields) const;
  Text by_rows() const;
  std::string footnotes() const;

  const Experiment& experiment_;
  const Measures& measures_;
  bool all_lead_;
  std::uint64_t scenarios_;
  std::uint64_t seen_ = 0;
  std::size_t kept_ = 0;
  std::string window_;  ///< over which series are averaged
  bool has_series_ = false;
  std::vector<Field> keys_, figures_, verdicts_;
};

}  // namespace bracon::study
