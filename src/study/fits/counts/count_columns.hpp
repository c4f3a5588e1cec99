#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bracon/study/field_counts.hpp"
#include "study/fits/counts/count_evidence.hpp"

namespace bracon::study {

struct CountColumns {
  std::size_t count = 0;
  std::optional<std::size_t> frequency;
  bool frequency_has_shares = false;  ///< its cells are like "40 (43.0)"
  std::optional<std::size_t> by;
  std::vector<std::string> notes;

  bool uses(std::size_t column) const {
    return column == count || column == frequency || column == by;
  }
};

/// Throws InputError, naming the readings, where the options and the table leave a doubt.
CountColumns choose_count_columns(const Table& table, const CountOptions& options);

/// Throws InputError if the chosen columns cannot be what they were taken for, and adds a warning
/// for whatever else in the table could change the answer.
void validate_count_columns(const Table& table, const CountOptions& options,
                            const CountEvidence& evidence, CountColumns& chosen);

}  // namespace bracon::study
