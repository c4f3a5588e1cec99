#include "bracon/table/cell.hpp"

#include <algorithm>
#include <array>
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

/// "(0,5]" or "[5, Inf)", as `cut` of R and pandas names its classes.
std::optional<CellRange> parse_interval(std::string_view text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos || !(text.ends_with(']') || text.ends_with(')'))) {
    return std::nullopt;
  }
  const auto from = parse_number(trimmed(text.substr(1, comma - 1)));
  const auto to = parse_number(trimmed(text.substr(comma + 1, text.size() - comma - 2)));
  if (!from || !to) return std::nullopt;
  const double low = std::max(0.0, text[0] == '[' ? std::ceil(*from) : std::floor(*from) + 1);
  const double high = text.ends_with(']') ? std::floor(*to) : std::ceil(*to) - 1;
  if (high < low || std::isinf(low)) return std::nullopt;
  return CellRange{low, high};
}

}  // namespace

bool is_missing_cell(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 4 || (cell[0] >= '0' && cell[0] <= '9')) return false;
  const std::string word = lower_case(cell);
  return word == "na" || word == "n/a" || word == "n.a." || word == "nan" || word == "null" ||
         word == "#n/a" || word == "<na>" || word == "." || cell == "NaT";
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

std::optional<double> parse_any_number(std::string_view cell) {
  const auto number = parse_number(cell, '.');
  return number || cell.find_first_of(".,") == std::string_view::npos ? number
                                                                      : parse_number(cell, ',');
}

std::optional<std::string_view> percentage_figures(std::string_view cell) {
  for (const std::string_view sign : {"%", "\uFF05"}) {
    if (cell.ends_with(sign)) return trimmed(cell.substr(0, cell.size() - sign.size()));
  }
  return std::nullopt;
}

std::optional<double> parse_percentage(std::string_view cell) {
  const auto figures = percentage_figures(cell);
  return figures ? parse_any_number(*figures) : std::nullopt;
}

std::optional<CountAndShare> parse_count_and_share(std::string_view cell) {
  const std::size_t open = cell.find_first_of("([");
  if (open == std::string_view::npos || !cell.ends_with(cell[open] == '(' ? ')' : ']')) {
    return std::nullopt;
  }
  const std::string_view inside = trimmed(cell.substr(open + 1, cell.size() - open - 2));
  const auto count = whole_bound(cell.substr(0, open));
  const auto share = parse_any_number(percentage_figures(inside).value_or(inside));
  if (!count || !share) return std::nullopt;
  return CountAndShare{*count, *share};
}

bool is_failed_formula(std::string_view cell) {
  constexpr std::array<std::string_view, 9> errors{"#N/A",   "#DIV/0!", "#VALUE!",
                                                   "#REF!",  "#NUM!",   "#NAME?",
                                                   "#NULL!", "#SPILL!", uncalculated_formula};
  return std::any_of(errors.begin(), errors.end(),
                     [&](std::string_view error) { return cell.starts_with(error); });
}

std::optional<CellRange> parse_range(std::string_view cell) {
  if (cell.empty() || cell.size() > longest_number || all_digits(cell)) return std::nullopt;
  const std::string figures = lower_case(ascii_figures(cell));
  const std::string_view text = figures;
  if (text[0] == '(' || text[0] == '[') return parse_interval(text);

  struct OpenEnd {
    std::string_view before;
    std::string_view after;
    bool upwards;
    double beyond;  ///< from the number to the nearest count of the class
  };
  static constexpr OpenEnd open_ends[] = {
      {"", "+", true, 0},           {"", "or more", true, 0},
      {"", "and over", true, 0},    {"", "\u4EE5\u4E0A", true, 0},
      {">=", "", true, 0},          {"\u2265", "", true, 0},
      {"\u2267", "", true, 0},      {">", "", true, 1},
      {"more than", "", true, 1},   {"over", "", true, 1},
      {"<=", "", false, 0},         {"\u2264", "", false, 0},
      {"\u2266", "", false, 0},     {"", "or less", false, 0},
      {"", "or fewer", false, 0},   {"", "\u4EE5\u4E0B", false, 0},
      {"up to", "", false, 0},      {"<", "", false, -1},
      {"less than", "", false, -1}, {"fewer than", "", false, -1},
      {"under", "", false, -1},     {"", "\u672A\u6E80", false, -1}};
  for (const OpenEnd& end : open_ends) {
    if (!text.starts_with(end.before) || !text.ends_with(end.after)) continue;
    const auto bound = whole_bound(
        text.substr(end.before.size(), text.size() - end.before.size() - end.after.size()));
    if (!bound || *bound + end.beyond < 0) return std::nullopt;
    return end.upwards ? CellRange{*bound + end.beyond, std::numeric_limits<double>::infinity()}
                       : CellRange{0, *bound + end.beyond};
  }
  for (const std::string_view dash : {"-", "to", "~", "\u301C"}) {
    const std::size_t at = text.find(dash);
    if (at == std::string_view::npos) continue;
    const auto low = whole_bound(text.substr(0, at));
    const auto high = whole_bound(text.substr(at + dash.size()));
    if (low && high && *low <= *high) return CellRange{*low, *high};
  }
  return std::nullopt;
}

}  // namespace bracon
