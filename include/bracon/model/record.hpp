// All that one replicate leaves behind, as plain data.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/core/archive.hpp"

namespace bracon {

/// How a replicate ended. The numbers are stored in result files.
enum class Outcome : std::uint8_t {
  completed = 0,         ///< ran to the end
  settled = 1,           ///< nothing more could happen; the last state holds to the end
  population_limit = 2,  ///< outgrew the limit; later values are missing
  diverged = 3,          ///< left the finite numbers; later values are missing
  failed = 4,            ///< the model threw; later values are missing
  not_run = 5,           ///< this scenario has fewer replicates than others
};

inline constexpr std::array<std::string_view, 6> outcome_names{
    "completed", "settled", "population_limit", "diverged", "failed", "not_run"};

/// The parts of every result file, after which no record can be named.
inline constexpr std::array<std::string_view, 11> reserved_record_names{
    "scenario", "replicate", "time",   "outcome",    "recorded_times", "quantile",
    "summary",  "snapshots", "errors", "provenance", "index"};

/// Rows of different lengths; classes past the end of a row hold zero.
struct Rows {
  std::vector<double> values;
  std::vector<std::uint64_t> ends;

  std::size_t size() const { return ends.size(); }
  std::span<const double> operator[](std::size_t row) const {
    const std::size_t begin = row == 0 ? 0 : ends[row - 1];
    return {values.data() + begin, ends[row] - begin};
  }
  void state(Archive& archive) { archive(values, ends); }
  bool operator==(const Rows&) const = default;
};

/// Where one kind of thing is at one time: points, with the columns "x", "y" and any others, or a
/// grid, with one column "value" in row-major order.
struct Snapshot {
  struct Column {
    std::string name;
    std::vector<double> values;
    void state(Archive& archive) { archive(name, values); }
    bool operator==(const Column&) const = default;
  };

  std::string layer;  ///< "hosts", say
  std::uint64_t time_index = 0;
  double side = 0;                 ///< the width of the arena, in the model's unit of length
  std::uint64_t grid_columns = 0;  ///< 0 for points
  std::vector<Column> columns;

  void state(Archive& archive) { archive(layer, time_index, side, grid_columns, columns); }
  bool operator==(const Snapshot&) const = default;
};

/// Series, totals and distributions stand in the order of the model's Description.
struct Record {
  std::uint64_t scenario = 0;
  std::uint64_t replicate = 0;
  Outcome outcome = Outcome::completed;
  std::uint64_t times = 0;                  ///< how many were recorded; later ones are missing
  std::vector<std::vector<double>> series;  ///< each of length `times`
  std::vector<double> totals;               ///< NaN where missing
  std::vector<Rows> distributions;          ///< `times` rows, or at most one for a replicate
  std::vector<Snapshot> snapshots;
  std::string error;  ///< what the model threw if it failed, or its reason to halt

  void state(Archive& archive) {
    archive(scenario, replicate, outcome, times, series, totals, distributions, snapshots, error);
  }
  /// Missing totals equal each other.
  bool operator==(const Record& other) const;
};

}  // namespace bracon
