// Numbers and tables as text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bracon/core/text.hpp"
#include "bracon/stats/estimate.hpp"

namespace bracon::study {

/// Four significant digits or all the whole ones; "-" for NaN.
std::string figure(double value);
/// "2.391 (2.362 to 2.42)".
std::string figure(const Estimate& estimate);
/// "97% (92% to 99%)".
std::string percent(const Estimate& share);
/// For a number that users copy, such as an estimate.
std::string six_digits(double value);
/// "0.012" or "< 0.0001".
std::string p_figure(double p);
/// "p = 0.012" or "p < 0.0001".
std::string p_phrase(double p);

/// Indented lines with aligned columns.
std::string aligned(const std::vector<std::vector<std::string>>& rows);
/// Lines of at most 100 characters, where the words allow.
std::string wrapped(std::string_view sentence, const std::string& indent);

}  // namespace bracon::study
