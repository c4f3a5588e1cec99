// What a column's cells suggest, and how to speak of it to the user.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/table/table.hpp"

namespace bracon {

/// 0, 1, ... for each row.
std::vector<std::size_t> all_rows(const Table& table);

/// The number in a cell, the start of its class, or the 40 of "40 (43%)" and "40%"; without the
/// scrutiny of reading it.
std::optional<double> glance(const Table& table, std::size_t row, std::size_t column);

/// Whether most of the filled cells near the top pass the test.
bool mostly(const Table& table, std::size_t column, bool (*test)(std::string_view cell));
/// Plain numbers or classes, and not dates or percentages.
bool holds_numbers(const Table& table, std::size_t column);
bool holds_percentages(const Table& table, std::size_t column);

/// The row names of R or the index of pandas: different in each row, under no heading or under
/// one that those programs make up, such as "Unnamed: 0".
bool is_row_index(const Table& table, std::size_t column);

/// The different cells of those rows, in order of appearance; at most `limit` of them.
std::vector<std::string> levels_of(const Table& table, std::size_t column,
                                   std::span<const std::size_t> rows, std::size_t limit = 1000);
/// Whether the column puts those rows into several groups: by text, or by numbers that stand in
/// blocks or under a name such as "site".
bool holds_groups(const Table& table, std::size_t column, std::span<const std::size_t> rows);

/// Throws InputError for a number such as -999 that is evidently a code for a missing value, and
/// adds a warning for one that may be. The column is one of amounts, which are not below 0.
/// Without `negative_ones`, only codes such as 999 are looked for.
void check_for_codes(const Table& table, std::size_t column, std::span<const std::size_t> rows,
                     std::vector<std::string>& notes, bool negative_ones = true);

/// The text as one word of a shell's command line.
std::string shell_word(std::string_view text);
/// What finds the column in an option: its name, or its number if the name would not do.
std::string column_key(const Table& table, std::size_t column);
/// `--column eggs`, ready to be copied.
std::string column_option(std::string_view option, const Table& table, std::size_t column);
/// `"a", "b" or "c"`.
std::string column_list(const Table& table, std::span<const std::size_t> columns,
                        std::string_view conjunction = "or");

}  // namespace bracon
