#include "study/output/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace bracon::study {
namespace {

std::string one_percentage(double share) {
  if (std::isnan(share)) return "-";
  // Nearly all must not read as all.
  return share > 0.999 && share < 1 ? fmt::format("{:.6g}%", 100 * share)
                                    : fmt::format("{:.3g}%", 100 * share);
}

std::string with_interval(const Estimate& estimate, std::string (*show)(double)) {
  if (!estimate.has_interval() || estimate.low == estimate.high) return show(estimate.value);
  return fmt::format("{} ({} to {})", show(estimate.value), show(estimate.low),
                     show(estimate.high));
}

}  // namespace

std::string figure(double value) {
  if (std::isnan(value)) return "-";
  if (std::isinf(value)) return value > 0 ? "infinite" : "-infinite";
  if (std::abs(value) >= 1000 && std::abs(value) < 1e12) return fmt::format("{:.0f}", value);
  return fmt::format("{:.4g}", value + 0.0);
}

std::string figure(const Estimate& estimate) { return with_interval(estimate, figure); }

std::string percent(const Estimate& share) { return with_interval(share, one_percentage); }

std::string six_digits(double value) {
  return std::isfinite(value) ? fmt::format("{:.6g}", value + 0.0) : figure(value);
}

std::string p_figure(double p) {
  if (std::isnan(p)) return "-";
  // Farther out, the tail of Student's distribution is no guide.
  if (p < 1e-4) return "< 0.0001";
  // Rounding must not carry it onto the level.
  return p >= 0.0495 && p < 0.05 ? "0.049" : fmt::format("{:.2g}", p);
}

std::string p_phrase(double p) { return fmt::format("p {}{}", p < 1e-4 ? "" : "= ", p_figure(p)); }

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line = "  ";
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("  {:{}}", row[i], widths[i]);
    line.erase(line.find_last_not_of(' ') + 1);
    text += line;
    text += '\n';
  }
  return text;
}

std::string wrapped(std::string_view sentence, const std::string& indent) {
  const std::size_t width = 100 - indent.size();
  std::string lines;
  while (!sentence.empty()) {
    std::size_t end = sentence.size() > width ? sentence.rfind(' ', width) : sentence.size();
    if (end == std::string_view::npos) end = std::min(sentence.find(' '), sentence.size());
    lines += fmt::format("{}{}\n", indent, sentence.substr(0, end));
    sentence.remove_prefix(std::min(end + 1, sentence.size()));
  }
  return lines;
}

}  // namespace bracon::study
