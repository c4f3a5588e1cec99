#include "study/summary/attack_text.hpp"

#include <fmt/core.h>

#include "study/output.hpp"
#include "study/summary/count_comparison.hpp"

namespace bracon::study {

std::string_view k_verdict(const Estimate& inverse_k) {
  if (!inverse_k.has_interval()) return "unknown";
  if (inverse_k.low > 1) return "below_1";
  return inverse_k.high < 1 ? "above_1" : "across_1";
}

std::string k_sentence(const Estimate& inverse_k) {
  const std::string_view verdict = k_verdict(inverse_k);
  std::string k = "k is " + k_figure(inverse_k);
  if (inverse_k.value == 0) {
    k = "k is at the Poisson limit";
    if (inverse_k.high > 0) k += fmt::format(" (at least {})", figure(1 / inverse_k.high));
  }
  if (verdict == "below_1") {
    return k + ": its interval lies below 1, which is enough aggregation to stabilise May's model.";
  }
  if (verdict == "above_1") {
    return k +
           ": its interval lies above 1, which is too little aggregation to stabilise May's "
           "model.";
  }
  if (verdict == "across_1") {
    return k +
           ": its interval lies across 1, so these replicates cannot tell whether there is "
           "enough aggregation to stabilise May's model.";
  }
  return k + ", with no interval to say on which side of 1 it lies.";
}

std::string escape_sentence(const CountComparison& counts, double mean_ratio) {
  const auto share = [](double value) { return percent({.value = value}); };
  return fmt::format(
      "Mean attacks are {:.3g} times the aP/A that the maps assume; {} escape, against {} by "
      "exp(-aP/A){}.",
      mean_ratio, share(counts.zero_share.value), share(counts.nominal_poisson_zero),
      counts.inverse_k.has_value()
          ? fmt::format(" and {} by May's form", share(counts.nominal_negative_binomial_zero))
          : "");
}

std::string p_figure(double p) {
  if (std::isnan(p)) return "-";
  // Farther out, the tail of Student's distribution is no guide.
  return p < 1e-4 ? "< 0.0001" : fmt::format("{:.2g}", p);
}

std::string random_search_sentence(double p, double cv2, double cv2_random, bool walls) {
  const std::string_view finding = p >= 0.05 ? "show no departure from random search"
                                   : cv2 > cv2_random
                                       ? "are more aggregated than random search would make them"
                                       : "depart from random search, but are no more aggregated";
  std::string words =
      fmt::format("Attacks {} (p {}{})", finding, p < 1e-4 ? "" : "= ", p_figure(p));
  if (std::isnan(cv2)) return words + ".";
  words += fmt::format(": CV^2 is {}", figure(cv2));
  if (walls) words += fmt::format(", where the walls alone would give {}", figure(cv2_random));
  return words + ".";
}

}  // namespace bracon::study
