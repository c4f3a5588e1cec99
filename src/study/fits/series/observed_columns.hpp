// Which cells of a table measure which of a model's variables.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bracon/study/series_fit.hpp"

namespace bracon::study {

struct ObservedColumn {
  std::size_t variable;
  std::size_t column;
  std::string level;  ///< in a long table, what its rows have in the column of names
};

struct ObservedColumns {
  std::vector<ObservedColumn> series;
  std::optional<std::size_t> names;  ///< the column that makes the table a long one
};

/// Looks at those `rows` only. Adds a note for what is left out or pooled. Throws InputError.
ObservedColumns choose_observed_columns(const Table& table, const SeriesOptions& options,
                                        const Description& model,
                                        std::span<const std::size_t> time_columns,
                                        std::span<const std::size_t> rows,
                                        std::vector<std::string>& notes);

}  // namespace bracon::study
