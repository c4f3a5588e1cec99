#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bracon/study/field_counts.hpp"

namespace bracon::study {

struct CountColumns {
  std::size_t count = 0;
  std::optional<std::size_t> frequency;
  std::optional<std::size_t> by;
  std::vector<std::string> notes;
};

/// Throws InputError, naming the candidates, where the options and the table leave a doubt.
CountColumns choose_count_columns(const Table& table, const CountOptions& options);

}  // namespace bracon::study
