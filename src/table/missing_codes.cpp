// Numbers that may stand for a missing value.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/columns.hpp"

namespace bracon {
namespace {

/// 99, 999.9, -9999, 8888; or what loggers and gridded data fill gaps with.
bool is_usual_code(double value) {
  const double size = std::abs(value);
  if (size == 32'767 || size == 65'535 || size == 2'147'483'647 || size == 1e20) return true;
  const std::string digits = fmt::format("{}", size);
  return size > 9.5 && (digits.find_first_not_of("9.") == std::string::npos ||
                        (digits.size() > 2 && digits == std::string(digits.size(), '8')));
}

/// 98, 997, 777: what a survey with several reasons for a gap uses beside the usual code.
bool is_further_code(double value) {
  if (value < 77 || value > 1e9 || value != std::floor(value)) return false;
  const std::string digits = fmt::format("{}", value);
  return (digits.find_first_not_of('9') == digits.size() - 1 && digits.back() >= '5') ||
         (digits[0] >= '6' && digits == std::string(digits.size(), digits[0]));
}

struct CodeUse {
  std::size_t row;  ///< the first
  std::size_t times = 0;
};

class CodeCheck {
 public:
  CodeCheck(const Table& table, std::size_t column, std::span<const std::size_t> rows,
            std::vector<std::string>& notes)
      : table_(table), column_(column), rows_(rows), notes_(notes) {
    for (const std::size_t row : rows) {
      const double value = glance(table, row, column).value_or(0);
      if (value < 0) {
        if (negatives_.empty() || value < *negatives_.begin()) lowest_row_ = row;
        if (negatives_.size() < 100) negatives_.insert(value);
      } else if ((value >= 99 && is_usual_code(value)) || is_further_code(value)) {
        ++high_.try_emplace(value, CodeUse{row}).first->second.times;
      } else {
        largest_ = std::max(largest_, value);
      }
    }
    // From below, those that the other values come near are values too.
    for (const auto& [code, use] : high_) {
      if (code <= (is_usual_code(code) ? 2 : 4) * largest_) largest_ = std::max(largest_, code);
    }
  }

  void check_negative() {
    if (negatives_.empty()) return;
    // Noise about 0 gives small negative numbers, and seldom the same one twice.
    const double lowest = *negatives_.begin();
    const bool coded = is_usual_code(lowest) || lowest == -9 || -lowest > largest_;
    report({lowest_row_}, coded && (negatives_.size() <= 2 || lowest <= -999), "is negative");
  }

  void check_high() {
    const std::vector<std::string>& given = table_.options().missing;
    const bool declared = std::any_of(given.begin(), given.end(), [](const std::string& code) {
      return is_usual_code(parse_any_number(code).value_or(0));
    });
    std::vector<std::size_t> rows;
    double usual = 0;
    std::size_t further = 0;
    for (auto one = high_.rbegin(); one != high_.rend() && one->first > largest_; ++one) {
      rows.push_back(one->second.row);
      if (is_usual_code(one->first)) {
        usual = std::max(usual, one->first);
      } else {
        further += one->second.times;
      }
    }
    const double highest = rows.empty() ? 0 : high_.rbegin()->first;
    const bool far = highest > 100 && highest > 9 * largest_;
    if (largest_ > 0 && !rows.empty() && (usual > 0 || declared || far)) {
      // Many such as 997 and 998 may be a population that has levelled off.
      report(
          rows,
          usual >= 888 && usual > 9 * largest_ && rows_.size() > 4 && 10 * further < rows_.size(),
          "is far above the other values");
    } else {
      check_repeated();
    }
  }

 private:
  /// One large value must not hide a code that occurs again and again.
  void check_repeated() {
    for (const auto& entry : high_) {
      const double code = entry.first;
      if (code < 888 || !is_usual_code(code) || entry.second.times < 2) continue;
      const auto large = std::count_if(rows_.begin(), rows_.end(), [&](std::size_t row) {
        return glance(table_, row, column_) > code / 2;
      });
      if (static_cast<std::size_t>(large) > 2 * entry.second.times) continue;
      return report({entry.second.row}, false, "recurs far above most other values");
    }
  }

  /// Names the first of the rows, and advises an option for each.
  void report(const std::vector<std::size_t>& rows, bool evident, std::string_view oddity) {
    std::string cure = "if it is a code for a missing value, give";
    for (const std::size_t row : rows)
      cure += " --missing=" + shell_word(table_.cell(row, column_));
    if (evident) {
      table_.reject(rows[0], column_,
                    fmt::format("{}; {}; if it was measured, give --missing=none", oddity, cure));
    }
    notes_.push_back(fmt::format("{}: warning: {} in column {} {}, and was taken as it stands; {}",
                                 table_.place(rows[0]), in_quotes(table_.cell(rows[0], column_)),
                                 in_quotes(table_.columns()[column_]), oddity, cure));
  }

  const Table& table_;
  std::size_t column_;
  std::span<const std::size_t> rows_;
  std::vector<std::string>& notes_;
  double largest_ = 0;  ///< of the values that are surely no codes
  std::map<double, CodeUse> high_;
  std::set<double> negatives_;
  std::size_t lowest_row_ = 0;
};

}  // namespace

void check_for_codes(const Table& table, std::size_t column, std::span<const std::size_t> rows,
                     std::vector<std::string>& notes, bool negative_ones) {
  const std::vector<std::string>& codes = table.options().missing;
  if (std::find(codes.begin(), codes.end(), "none") != codes.end()) return;
  CodeCheck check(table, column, rows, notes);
  if (negative_ones) check.check_negative();
  check.check_high();
}

}  // namespace bracon
