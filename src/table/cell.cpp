#include "bracon/table/cell.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "bracon/core/text.hpp"
#include "core/utf8.hpp"

namespace bracon {
namespace {

constexpr std::size_t longest_number = 400;

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// 1,234,567 without its marks; nothing unless they stand between groups of three.
std::optional<std::string> ungrouped(std::string_view whole, char mark) {
  if (whole.size() % 4 == 0 || whole[0] == '0') return std::nullopt;
  std::string digits;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool between = (whole.size() - i) % 4 == 0;
    if (between != (whole[i] == mark)) return std::nullopt;
    if (!between) digits += whole[i];
  }
  return all_digits(digits) ? std::optional(digits) : std::nullopt;
}

std::optional<double> whole_bound(std::string_view text) {
  text = trimmed(text);
  return all_digits(text) ? parse_number(text) : std::nullopt;
}

}  // namespace

bool is_missing_cell(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 4 || (cell[0] >= '0' && cell[0] <= '9')) return false;
  const std::string word = lower_case(cell);
  return word == "na" || word == "n/a" || word == "n.a." || word == "nan" || word == "null" ||
         word == "#n/a" || word == "<na>" || word == ".";
}

std::string ascii_figures(std::string_view cell) {
  std::string figures;
  while (!cell.empty()) {
    const auto [c, bytes] = first_code_point(cell);
    const std::size_t size = std::max<std::size_t>(bytes, 1);
    if (c > 0xFF00 && c < 0xFF5F) {
      figures += static_cast<char>(c - 0xFEE0);
    } else if (c == 0x2212 || c == 0x2013) {
      figures += '-';
    } else if (c == 0xA0 || c == 0x202F || c == 0x2019) {  // between thousands
      figures += '\'';
    } else {
      figures += cell.substr(0, size);
    }
    cell.remove_prefix(size);
  }
  return figures;
}

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  if (cell.empty() || cell.size() > longest_number) return std::nullopt;
  std::string text = ascii_figures(cell);
  const bool negative = text[0] == '-';
  if (negative || text[0] == '+') text.erase(0, 1);
  if (text.empty() || text[0] == '-') return std::nullopt;

  const std::size_t whole = std::min(text.find(decimal_mark), text.size());
  if (const std::size_t group = text.find_first_of(".,'"); group < whole) {
    const auto digits = ungrouped(std::string_view(text).substr(0, whole), text[group]);
    if (!digits) return std::nullopt;
    text.replace(0, whole, *digits);
  }
  std::replace(text.begin(), text.end(), decimal_mark, '.');

  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop != end || std::isnan(value)) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny = text.find('-') != std::string::npos || text.starts_with("0.");
    value = tiny ? 0 : std::numeric_limits<double>::infinity();
  }
  return negative ? -value : value;
}

std::optional<CellRange> parse_range(std::string_view cell) {
  if (cell.size() > longest_number || all_digits(cell)) return std::nullopt;
  const std::string figures = lower_case(ascii_figures(cell));
  const std::string_view text = figures;
  const auto open = [](std::optional<double> bound, double beyond) -> std::optional<CellRange> {
    if (!bound) return std::nullopt;
    return CellRange{*bound + beyond, std::numeric_limits<double>::infinity()};
  };
  for (const std::string_view suffix : {"+", "or more", "and over", "\u4EE5\u4E0A"}) {
    if (text.ends_with(suffix)) {
      return open(whole_bound(text.substr(0, text.size() - suffix.size())), 0);
    }
  }
  for (const std::string_view prefix : {">=", "\u2265", "\u2267", ">"}) {
    if (text.starts_with(prefix)) {
      return open(whole_bound(text.substr(prefix.size())), prefix == ">" ? 1 : 0);
    }
  }
  const std::size_t dash = text.find('-');
  if (dash == std::string_view::npos) return std::nullopt;
  const auto low = whole_bound(text.substr(0, dash));
  const auto high = whole_bound(text.substr(dash + 1));
  if (!low || !high || *high < *low) return std::nullopt;
  return CellRange{*low, *high};
}

}  // namespace bracon
