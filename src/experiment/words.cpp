#include "experiment/words.hpp"

#include <fmt/core.h>
#include <charconv>
#include <cmath>

namespace bracon::planning {
namespace {

std::string bound_text(double bound) {
  const double exponent = std::round(std::log10(std::abs(bound)));
  if (exponent >= 6 && std::isfinite(bound) && std::abs(bound) == std::pow(10.0, exponent)) {
    return fmt::format("{}1e{}", bound < 0 ? "-" : "", exponent);
  }
  return fmt::format("{}", bound);
}

std::string range_text(const Range& range) {
  const std::string low = bound_text(range.low);
  const std::string high = bound_text(range.high);
  if (!std::isfinite(range.low)) return std::isfinite(range.high) ? " up to " + high : "";
  if (!std::isfinite(range.high)) {
    return range.excludes_low ? " above " + low : " of " + low + " or more";
  }
  return range.excludes_low ? " above " + low + " and up to " + high
                            : " from " + low + " to " + high;
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      result += {'\\', c};
    } else if (c == '\n') {
      result += "\\n";
    } else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f) {
      result += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string listed(const std::vector<std::string>& words, std::string_view last) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) result += i + 1 == words.size() ? last : ", ";
    result += words[i];
  }
  return result;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& names) {
  if (const auto near = nearest_word(word, names)) return "did you mean " + in_quotes(*near) + "?";
  return "use " + quoted_list(names);
}

std::string real_text(double number) {
  const std::string text = fmt::format("{}", number);
  return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

std::optional<std::uint64_t> unsigned_number(std::string_view text) {
  if (text.empty() || text[0] < '0' || text[0] > '9') return {};
  const bool hexadecimal = text.starts_with("0x");
  std::string digits(text.substr(hexadecimal ? 2 : 0));
  std::erase(digits, '_');
  std::uint64_t number = 0;
  const char* end = digits.data() + digits.size();
  const auto read = std::from_chars(digits.data(), end, number, hexadecimal ? 16 : 10);
  if (read.ec != std::errc{} || read.ptr != end) return {};
  return number;
}

std::string allowed_text(const Parameter& parameter) {
  if (parameter.key == "seed") return "a whole number of up to 64 bits";
  switch (parameter.type) {
    case Parameter::Type::flag: return "true or false";
    case Parameter::Type::integer: return "a whole number" + range_text(parameter.range);
    case Parameter::Type::real: return "a number" + range_text(parameter.range);
    case Parameter::Type::choice: return quoted_list(parameter.choices);
    case Parameter::Type::list: return "a list of numbers" + range_text(parameter.range);
    case Parameter::Type::file: break;
  }
  return "the path of a file";
}

std::string_view table_of(std::string_view key) {
  const std::size_t dot = key.rfind('.');
  return dot == std::string_view::npos ? std::string_view() : key.substr(0, dot);
}

std::string_view name_of(std::string_view key) { return key.substr(key.rfind('.') + 1); }

}  // namespace bracon::planning
