// Which columns of a table give the times.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "bracon/study/series_fit.hpp"

namespace bracon::study {

/// One, or several such as year and week. Throws InputError.
std::vector<std::size_t> choose_time_columns(const Table& table, const SeriesOptions& options,
                                             std::vector<std::string>& notes);

/// `--time year,week`.
std::string time_option(const Table& table, std::span<const std::size_t> columns);

}  // namespace bracon::study
