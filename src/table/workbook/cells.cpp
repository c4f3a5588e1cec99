#include "table/workbook/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon::workbook {
namespace {

constexpr std::uint32_t last_row = 1U << 20U;
constexpr std::uint32_t last_column = 1U << 14U;
constexpr std::size_t max_cells = 10'000'000;

/// Row and column, from 1.
using Address = std::pair<std::uint32_t, std::uint32_t>;

/// On one line, and in quotes if it has any.
std::string as_field(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  if (text.find('"') == std::string::npos) return text;
  std::string field = "\"";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

class CellReader {
 public:
  CellReader(Package& package, const SharedParts& shared) : package_(package), shared_(shared) {}

  Sheet read(const std::string& part) && {
    package_.parse(part,
                   {[&](const Element& element) { start(element); },
                    [&](const Element& element, const std::string& text) { end(element, text); }});
    sort_cells();
    fill_merged_cells();
    if (!hidden_rows_.empty()) {
      note(hidden_rows_[0], "warning: also read " + counted(hidden_rows_.size(), "hidden row") +
                                "; to leave out what a filter hides, copy the rest to a new sheet");
    }
    write_text();
    return std::move(sheet_);
  }

 private:
  struct Cell {
    Address address;
    std::string text;
  };

  void note(std::uint32_t row, std::string_view sentence) {
    sheet_.notes.push_back(fmt::format("{}:{}: {}", package_.file(), row, sentence));
  }

  [[noreturn]] void refuse_size(std::string_view limit) const {
    throw InputError(
        fmt::format("{}: the sheet has more than the limit of {}", package_.file(), limit));
  }

  std::size_t whole(std::string_view text, std::size_t below) const {
    const double value = parse_number(trimmed(text)).value_or(-1);
    if (value < 0 || value >= below || value != std::floor(value)) {
      package_.damaged(in_quotes(text) + " refers to no row, string or style");
    }
    return static_cast<std::size_t>(value);
  }

  /// "B12".
  Address address_of(std::string_view name) const {
    std::uint32_t column = 0;
    std::size_t i = 0;
    for (; i < name.size() && i < 3 && name[i] >= 'A' && name[i] <= 'Z'; ++i) {
      column = 26 * column + (name[i] - 'A' + 1);
    }
    return {whole(name.substr(i), last_row + 1), column};
  }

  void start(const Element& element) {
    runs_.start(element);
    if (element.is("row")) {
      at_ = {element["r"].empty() ? at_.first + 1 : whole(element["r"], last_row + 1), 0};
      row_hidden_ = element.flag("hidden");
    } else if (element.is("c")) {
      at_ = element["r"].empty() ? Address(at_.first, at_.second + 1) : address_of(element["r"]);
      type_ = element["t"];
      style_ = element["s"].empty() ? 0 : whole(element["s"], SIZE_MAX / 2);
      value_.clear();
      formula_ = false;
      runs_.take();
    } else if (element.is("f")) {
      formula_ = true;
    } else if (element.is("mergeCell")) {
      const std::string_view range = element["ref"];
      const std::size_t colon = range.find(':');
      if (colon == std::string_view::npos) return;
      merged_.emplace_back(address_of(range.substr(0, colon)),
                           address_of(range.substr(colon + 1)).first);
    }
  }

  void end(const Element& element, const std::string& text) {
    runs_.end(element, text);
    if (element.is("v")) value_ = text;
    if (!element.is("c")) return;
    std::string field = as_field(cell_text());
    if (trimmed(field).empty()) return;
    if (row_hidden_ && (hidden_rows_.empty() || hidden_rows_.back() != at_.first)) {
      hidden_rows_.push_back(at_.first);
    }
    add({at_, std::move(field)});
  }

  std::string cell_text() {
    // Programs that cannot calculate save nothing, or 0, for a formula's value.
    if (formula_ && type_ != "str" &&
        (value_.empty() || (value_ == "0" && shared_.awaits_calculation))) {
      return std::string(uncalculated_formula);
    }
    if (type_ == "inlineStr") return runs_.take();
    if (value_.empty()) return "";
    if (type_ == "s") return shared_.strings[whole(value_, shared_.strings.size())];
    if (type_ == "b") return value_ == "0" ? "FALSE" : "TRUE";
    if (!type_.empty() && type_ != "n") return value_;  // text, an error or an ISO date
    const auto number = parse_number(trimmed(value_));
    if (!number) package_.damaged(in_quotes(value_) + " is stored as a number");
    return number_text(
        *number, style_ < shared_.formats.size() ? shared_.formats[style_] : NumberFormat::plain,
        shared_.dates_from_1904);
  }

  void add(Cell cell) {
    const auto [row, column] = cell.address;
    if (row == 0 || row > last_row || column == 0 || column > last_column) {
      package_.damaged("a cell lies outside the sheet");
    }
    if (cells_.size() == max_cells) refuse_size(fmt::format("{} filled cells", max_cells));
    check_bytes(bytes_ += cell.text.size());
    cells_.push_back(std::move(cell));
  }

  void check_bytes(std::size_t bytes) const {
    if (bytes > Table::max_bytes)
      refuse_size(fmt::format("{} MiB of text", Table::max_bytes >> 20U));
  }

  void sort_cells() {
    std::sort(cells_.begin(), cells_.end(),
              [](const Cell& a, const Cell& b) { return a.address < b.address; });
    if (std::adjacent_find(cells_.begin(), cells_.end(), [](const Cell& a, const Cell& b) {
          return a.address == b.address;
        }) != cells_.end()) {
      package_.damaged("a cell occurs twice");
    }
  }

  /// A cell that is merged down over several rows belongs to each of them.
  void fill_merged_cells() {
    const std::size_t stored = cells_.size();
    const auto from = [&](Address address) {
      return static_cast<std::size_t>(
          std::partition_point(cells_.begin(), cells_.begin() + stored,
                               [&](const Cell& cell) { return cell.address < address; }) -
          cells_.begin());
    };
    std::uint32_t first = last_row;
    for (const auto& [top, bottom] : merged_) {
      const std::size_t source = from(top);
      if (source == stored || cells_[source].address != top) continue;
      // Only rows that have cells of their own, from one to the next.
      for (std::size_t i = from({top.first + 1, 0});
           i < stored && cells_[i].address.first <= bottom;
           i = from({cells_[i].address.first + 1, 0})) {
        const Address below{cells_[i].address.first, top.second};
        if (const std::size_t own = from(below); own < stored && cells_[own].address == below) {
          cells_[own].text = cells_[source].text;  // what the merge hides
          check_bytes(bytes_ += cells_[own].text.size());
        } else {
          add({below, cells_[source].text});
        }
        first = std::min(first, top.first);
      }
    }
    if (first == last_row) return;
    note(first, "gave the value of cells that are merged over several rows to each of those rows");
    sort_cells();
  }

  void write_text() {
    std::uint32_t left = last_column;
    std::uint32_t right = 0;
    for (const Cell& cell : cells_) {
      left = std::min(left, cell.address.second);
      right = std::max(right, cell.address.second);
    }
    sheet_.one_column = left == right;
    Address at{1, left};
    for (const Cell& cell : cells_) {
      if (cell.address.first > at.first) {
        sheet_.text.append(cell.address.first - at.first, '\n');
        at.second = left;
      }
      sheet_.text.append(cell.address.second - at.second, '\t').append(cell.text);
      check_bytes(sheet_.text.size());
      at = cell.address;
    }
  }

  Package& package_;
  const SharedParts& shared_;
  Sheet sheet_;
  std::vector<Cell> cells_;
  std::size_t bytes_ = 0;
  std::vector<std::pair<Address, std::uint32_t>> merged_;  ///< the first cell, and the last row
  std::vector<std::uint32_t> hidden_rows_;

  // The cell that is being read.
  Address at_{0, 0};
  bool row_hidden_ = false;
  std::string type_;
  std::size_t style_ = 0;
  std::string value_;
  bool formula_ = false;
  StringRuns runs_;
};

}  // namespace

void StringRuns::start(const Element& element) {
  if (element.is("rPh")) phonetic_ = true;
}

void StringRuns::end(const Element& element, const std::string& text) {
  if (element.is("rPh")) phonetic_ = false;
  if (element.is("t") && !phonetic_) joined_ += text;
}

std::string StringRuns::take() {
  // Excel's escape for the carriage return of a line break.
  constexpr std::string_view escape = "_x000D_";
  std::string text;
  for (std::size_t from = 0; from < joined_.size();) {
    const std::size_t at = std::min(joined_.find(escape, from), joined_.size());
    text.append(joined_, from, at - from);
    from = at + escape.size();
  }
  joined_.clear();
  return text;
}

Sheet read_cells(Package& package, const std::string& part, const SharedParts& shared) {
  return CellReader(package, shared).read(part);
}

}  // namespace bracon::workbook
