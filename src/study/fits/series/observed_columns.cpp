#include "study/fits/series/observed_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/model/equations.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "study/fits/series/option_text.hpp"

namespace bracon::study {
namespace {

/// "Predators" and "predator" are one word, and so are "infected" and "infectious".
std::string common_word(std::string_view text) {
  std::string word = lower_case(text);
  if (word == "infected" || word == "infective" || word == "infectives") word = "infectious";
  if (word == "recovered") word = "removed";
  if (word.size() > 3 && word.ends_with('s')) word.pop_back();
  return word;
}

class ObservedColumnChooser {
 public:
  ObservedColumnChooser(const Table& table, const SeriesOptions& options, const Description& model,
                        std::span<const std::size_t> time_columns,
                        std::span<const std::size_t> rows, std::vector<std::string>& notes)
      : table_(table),
        options_(options),
        model_(model),
        variables_(model.equations->variables),
        rows_(rows),
        notes_(notes) {
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (std::find(time_columns.begin(), time_columns.end(), column) == time_columns.end()) {
        free_.push_back(column);
      }
    }
  }

  ObservedColumns choose() && {
    if (!options_.names_from.empty()) chosen_.names = table_.column(options_.names_from);
    options_.observe.empty() ? find_evident() : take_named();
    if (chosen_.names) {
      complete_long_table();
    } else if (!options_.values_from.empty()) {
      throw InputError(
          "--values-from is for a long table; also give --names-from, the column that names what "
          "each row counts");
    }
    for (const ObservedColumn& one : chosen_.series) {
      if (std::erase(free_, one.column) == 0 && !(chosen_.names && &one != chosen_.series.data())) {
        throw InputError("--observe: that is the column of times; name another with --time");
      }
    }
    if (options_.observe.empty() && !chosen_.names) note_unused_numbers();
    return std::move(chosen_);
  }

 private:
  const std::string& name(std::size_t column) const { return table_.columns()[column]; }

  bool holds_amounts(std::size_t column) const {
    return holds_numbers(table_, column) || holds_percentages(table_, column);
  }

  /// Row numbers, and what --where has narrowed down.
  bool is_aside(std::size_t column) const {
    return is_row_index(table_, column) || named_one_of(name(column), " id row ") ||
           std::any_of(options_.where.begin(), options_.where.end(),
                       [&](const std::string& option) {
                         return table_.column(assignment_in(option).name) == column;
                       });
  }

  /// The columns that could hold observations; of the likeliest kind that there is.
  std::vector<std::size_t> value_columns() const {
    std::vector<std::size_t> best;
    int best_rank = 0;
    for (const std::size_t column : free_) {
      if (column == chosen_.names || !table_.holds_values(column)) continue;
      const bool labels = is_aside(column) || holds_groups(table_, column, rows_);
      const int rank = labels || !holds_amounts(column) ? 1 : holds_numbers(table_, column) ? 3 : 2;
      if (rank > best_rank) best.clear();
      best_rank = std::max(best_rank, rank);
      if (rank == best_rank) best.push_back(column);
    }
    if (best.empty())
      throw InputError(table_.name() + ": found no column of numbers beside the times");
    return best;
  }

  /// By the variable's letter, or by what the model says that it is.
  bool stands_for(std::string_view word, std::size_t variable) const {
    if (lower_case(word) == lower_case(variables_[variable])) return true;
    return std::any_of(model_.parameters.begin(), model_.parameters.end(),
                       [&](const Parameter& one) {
                         return one.key == "initial." + variables_[variable] &&
                                common_word(one.meaning) == common_word(word);
                       });
  }

  std::vector<ObservedColumn> matching_levels(std::size_t column) const {
    std::vector<ObservedColumn> found;
    const std::vector<std::string> levels = levels_of(table_, column, rows_);
    for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
      for (const std::string& level : levels) {
        if (stands_for(level, variable)) found.push_back({variable, 0, level});
      }
    }
    return found;
  }

  void find_evident() {
    if (!chosen_.names && (find_by_letter() || find_by_meaning())) return;
    if (!chosen_.names) find_column_of_names();
    if (chosen_.names) {
      chosen_.series = matching_levels(*chosen_.names);
      if (chosen_.series.empty()) ask_for_levels(*chosen_.names);
      return;
    }
    const std::vector<std::size_t> values = value_columns();
    if (values.size() == 1 && variables_.size() == 1)
      return chosen_.series.push_back({0, values[0]});
    for (const std::size_t column : free_) {
      if (values.size() == 1 && holds_groups(table_, column, rows_)) ask_for_levels(column);
    }
    throw InputError(fmt::format(
        "{}: say what was observed with --observe VARIABLE=COLUMN; the model has {}, and "
        "the table {}",
        table_.name(), quoted_list(variables_, "and"), column_list(table_, values, "and")));
  }

  bool find_by_letter() {
    for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
      const auto column = table_.find_column(variables_[variable]);
      if (column && std::find(free_.begin(), free_.end(), *column) != free_.end()) {
        chosen_.series.push_back({variable, *column});
      }
    }
    return !chosen_.series.empty();
  }

  bool find_by_meaning() {
    for (std::size_t variable = 0; variable < variables_.size() && variables_.size() > 1;
         ++variable) {
      for (const std::size_t column : free_) {
        if (stands_for(name(column), variable) && holds_amounts(column))
          chosen_.series.push_back({variable, column});
      }
    }
    return !chosen_.series.empty();
  }

  /// One level that matches may be chance, as with the sites N and S.
  void find_column_of_names() {
    for (const std::size_t column : free_) {
      if (holds_numbers(table_, column)) continue;
      const std::size_t matches = matching_levels(column).size();
      const bool sure = mentions_one_of(name(column), " variable species name compartment ") ||
                        (variables_.size() > 1 && levels_of(table_, column, rows_).size() == 1);
      if (matches > 1 || (matches == 1 && sure)) {
        chosen_.names = column;
        return;
      }
    }
  }

  [[noreturn]] void ask_for_levels(std::size_t column) const {
    throw InputError(fmt::format(
        "{}: if {} names what each row counts, give {} --observe VARIABLE=NAME,...; the model has "
        "{}, and that column {}. If the rows are of one variable, give --observe VARIABLE=COLUMN",
        table_.name(), in_quotes(name(column)), column_option("--names-from", table_, column),
        quoted_list(variables_, "and"), quoted_list(levels_of(table_, column, rows_), "and")));
  }

  std::optional<std::string> level_named(std::size_t column, const std::string& word) const {
    const std::vector<std::string> levels = levels_of(table_, column, rows_);
    if (std::find(levels.begin(), levels.end(), word) != levels.end()) return word;
    for (const std::string& level : levels) {
      if (lower_case(level) == lower_case(word)) return level;
    }
    return std::nullopt;
  }

  /// The column of names in which the word occurs, if it names no column itself.
  std::optional<std::size_t> column_with_level(const std::string& word) const {
    if (table_.find_column(word) || parse_number(word)) return std::nullopt;
    for (const std::size_t column : free_) {
      if (level_named(column, word)) return column;
    }
    return std::nullopt;
  }

  void take_named() {
    for (const std::string& option : options_.observe) {
      // A comma sets off another variable, unless it is part of a name.
      const auto whole = assignment_in(option).value;
      const bool single = whole && (table_.find_column(*whole) || column_with_level(*whole));
      for (const std::string& item : single ? std::vector{option} : comma_separated(option)) {
        take_named(assignment_in(item));
      }
    }
  }

  void take_named(const Assignment& pair) {
    const auto variable = std::find(variables_.begin(), variables_.end(), pair.name);
    if (variable == variables_.end()) {
      throw InputError(fmt::format(
          "--observe: the model has no variable {}; write VARIABLE=COLUMN, with the variable {}",
          in_quotes(pair.name), quoted_list(variables_)));
    }
    const std::string word = pair.value.value_or(pair.name);
    if (chosen_.series.empty() && !chosen_.names) chosen_.names = column_with_level(word);
    ObservedColumn observed{static_cast<std::size_t>(variable - variables_.begin()), 0};
    if (!chosen_.names) {
      observed.column = table_.column(word);
    } else if (const auto level = level_named(*chosen_.names, word)) {
      observed.level = *level;
    } else {
      throw InputError(fmt::format("{}: no row has {} in column {}; choose {}", table_.name(),
                                   in_quotes(word), in_quotes(name(*chosen_.names)),
                                   quoted_list(levels_of(table_, *chosen_.names, rows_))));
    }
    for (const ObservedColumn& one : chosen_.series) {
      if (one.column != observed.column || one.level != observed.level) continue;
      throw InputError(
          fmt::format("--observe: {} is given twice; if a column names what each row counts, "
                      "write VARIABLE=NAME with a name from that column",
                      in_quotes(word)));
    }
    chosen_.series.push_back(std::move(observed));
  }

  void complete_long_table() {
    const std::vector<std::size_t> values = options_.values_from.empty()
                                                ? value_columns()
                                                : std::vector{table_.column(options_.values_from)};
    if (values.size() > 1) {
      throw InputError(fmt::format("{}: choose the column of observations with --values-from: {}",
                                   table_.name(), column_list(table_, values)));
    }
    const std::size_t names = chosen_.names.value();
    std::vector<std::string> unused = levels_of(table_, names, rows_);
    for (ObservedColumn& one : chosen_.series) {
      one.column = values[0];
      std::erase(unused, one.level);
    }
    if (unused.empty()) return;
    notes_.push_back(
        fmt::format("{}: left out the rows with {} in column {}; --observe VARIABLE=NAME adds them",
                    table_.name(), quoted_list(unused), in_quotes(name(names))));
  }

  void note_unused_numbers() {
    std::erase_if(free_, [&](std::size_t column) {
      return !holds_amounts(column) || is_aside(column) || mentions_time(name(column)) ||
             holds_groups(table_, column, rows_);
    });
    if (free_.empty()) return;
    notes_.push_back(
        fmt::format("{}: did not use {}; --observe VARIABLE=COLUMN chooses the columns",
                    table_.name(), column_list(table_, free_)));
  }

  const Table& table_;
  const SeriesOptions& options_;
  const Description& model_;
  const std::vector<std::string>& variables_;
  std::span<const std::size_t> rows_;
  std::vector<std::string>& notes_;
  std::vector<std::size_t> free_;  ///< not of times
  ObservedColumns chosen_;
};

}  // namespace

ObservedColumns choose_observed_columns(const Table& table, const SeriesOptions& options,
                                        const Description& model,
                                        std::span<const std::size_t> time_columns,
                                        std::span<const std::size_t> rows,
                                        std::vector<std::string>& notes) {
  return ObservedColumnChooser(table, options, model, time_columns, rows, notes).choose();
}

}  // namespace bracon::study
