#include "study/sections/counts/attack_text.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "study/output.hpp"
#include "study/sections/counts/count_comparison.hpp"

namespace bracon::study {
namespace {

constexpr double search_level = 0.05;

bool cv2_excludes_random(const Estimate& cv2, const SearchEvidence& search) {
  return cv2.low > search.cv2_random || cv2.high < search.cv2_random;
}

std::string search_sentence(const CountComparison& counts, const SearchEvidence& search) {
  const std::string_view verdict = search_verdict(counts, search);
  const std::string p = p_phrase(search.p);
  std::string words;
  if (verdict == "aggregated") {
    words = fmt::format("Attacks are more aggregated than random search would make them ({})", p);
  } else if (verdict == "departs") {
    words = fmt::format("Attacks depart from random search ({}), {}", p,
                        counts.cv2.value > search.cv2_random
                            ? "towards aggregation, but by an uncertain amount"
                            : "but not detectably towards aggregation");
  } else if (verdict == "mixed") {
    words = fmt::format(
        "The evidence is mixed: the test does not reject random search ({}), but the interval for "
        "{} leaves out its value",
        p, cv2_excludes_random(counts.cv2, search) ? "CV^2" : "k");
  } else {
    words = fmt::format("A departure from random search was not detected ({})", p);
  }
  if (!counts.cv2.has_value()) return words + ".";
  words += fmt::format("{} CV^2 is {}", verdict == "aggregated" ? ":" : ";", figure(counts.cv2));
  if (search.walls) {
    words += ", where the walls alone would give " + figure(search.cv2_random);
  } else if (verdict == "mixed" || (verdict == "aggregated" && counts.cv2.low <= 0)) {
    words += ", where random search would give " + figure(search.cv2_random);
  }
  return words + ".";
}

// The fit is judged by the size of its errors and the test by their certainty, so they can differ.
std::string fit_sentence(const CountComparison& counts, const SearchEvidence& search) {
  using Verdict = Adequacy::Verdict;
  if (search.p < search_level && counts.poisson.verdict == Verdict::fits) {
    return "The departure touches few counts: the Poisson still describes them to within a "
           "percentage point.";
  }
  std::string words = comparison_sentence(counts);
  if (search.p >= search_level && counts.poisson.verdict == Verdict::does_not_fit) {
    words += " Random search in a finite arena is not exactly Poisson either.";
  }
  return words;
}

std::string k_sentence(const CountComparison& counts, bool drifting) {
  const Estimate& inverse_k = counts.inverse_k;
  std::string k = drifting ? "In this transient, k is " : "k is ";
  if (inverse_k.value == 0) {
    k += "estimated at the Poisson limit";
    if (inverse_k.high > 0) k += fmt::format(" (at least {})", figure(1 / inverse_k.high));
  } else {
    k += k_figure(inverse_k);
  }
  const std::string_view verdict = k_verdict(inverse_k);
  if (verdict == "unknown") return k + ", with no interval to say on which side of 1 it lies.";
  if (verdict == "across_1") return k + ": its interval lies across 1, May's threshold.";
  // Under the negative binomial, k < 1 and CV^2 > 1 are one criterion.
  const bool below = verdict == "below_1";
  if (below ? counts.cv2.high < 1 : counts.cv2.low > 1) {
    return fmt::format(
        "{}: its interval lies {} 1, but so does that of CV^2, so the analogy with "
        "May's model gives no verdict.",
        k, below ? "below" : "above");
  }
  return fmt::format(
      "{}: its interval lies {} 1, where May's model is {}; here that is only an analogy.", k,
      below ? "below" : "above", below ? "stable" : "unstable");
}

}  // namespace

std::string_view search_verdict(const CountComparison& counts, const SearchEvidence& search) {
  if (std::isnan(search.p)) return "unknown";
  if (search.p < search_level) {
    const bool shown = counts.cv2.low > search.cv2_random && counts.inverse_k.value > 0;
    return shown ? "aggregated" : "departs";
  }
  // Between walls the counts are not negative binomial, and 1/k is only roughly their CV^2.
  const bool k_excludes_random = counts.inverse_k.low > std::max(0.0, 2 * search.cv2_random);
  return cv2_excludes_random(counts.cv2, search) || k_excludes_random ? "mixed" : "not_detected";
}

std::string_view k_verdict(const Estimate& inverse_k) {
  if (!inverse_k.has_interval()) return "unknown";
  if (inverse_k.low > 1) return "below_1";
  return inverse_k.high < 1 ? "above_1" : "across_1";
}

std::vector<std::string> attack_sentences(const CountComparison& counts,
                                          const SearchEvidence& search, bool drifting) {
  std::vector<std::string> sentences;
  if (!std::isnan(search.p)) sentences.push_back(search_sentence(counts, search));
  if (counts.cv2.has_interval()) sentences.push_back(fit_sentence(counts, search));
  if (counts.inverse_k.has_value()) sentences.push_back(k_sentence(counts, drifting));
  return sentences;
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

}  // namespace bracon::study
