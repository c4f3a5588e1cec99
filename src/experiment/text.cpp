#include "experiment/text.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace bracon::planning {
namespace {

/// The shortest digits that read back exactly, with an exponent in place of six or more zeros.
std::string short_number(double number) {
  std::string text = fmt::format("{}", number);
  std::erase(text, '+');
  if (!text.ends_with("000000")) return text;
  const std::size_t point = number < 0 ? 2 : 1;
  const std::size_t exponent = text.size() - point;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.size() > point) text.insert(point, ".");
  return fmt::format("{}e{}", text, exponent);
}

std::string range_text(const Range& range) {
  const std::string low = short_number(range.low);
  const std::string high = short_number(range.high);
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

std::string toml_key(std::string_view name) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '-';
  };
  return std::all_of(name.begin(), name.end(), is_plain) ? std::string(name) : toml_string(name);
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
  const std::string text = short_number(number);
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
    case Parameter::Type::text: return "text in quotes";
    case Parameter::Type::texts: return "a list of texts, each in quotes";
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
