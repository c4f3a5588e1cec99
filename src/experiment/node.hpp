// A TOML document as plain data, so that only toml.cpp has to compile the parser.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bracon::planning {

inline constexpr std::size_t max_nesting = 16;

struct Node {
  enum class Kind { flag, integer, real, text, date, list, table };

  Kind kind = Kind::table;
  std::int64_t integer = 0;  ///< also a flag
  double real = 0;           ///< also an integer
  std::string text;
  std::vector<Node> items;  ///< of a list or a table, in the order written

  std::string key;          ///< under which it stands in a table
  std::string place;        ///< "study.toml:14" or "--set host.r=2"
  std::uint64_t order = 0;  ///< grows through the file
  bool from_setting = false;

  bool is_number() const { return kind == Kind::integer || kind == Kind::real; }
  const Node* find(std::string_view name) const;
};

/// Throws InputError for text that is not TOML.
Node parse_toml(std::string_view text, const std::string& name);

/// The right-hand side of --set: a TOML value, or else the text as it is.
Node parse_setting(const std::string& value, const std::string& place);

/// Readies text for the parser. Refuses nesting that would overflow its stack, and puts quotes
/// round integers of 2^63 and more, which a seed may be and a TOML integer may not. Joins
/// braces that span lines and drops their last comma, which TOML allows only from version 1.1, and
/// puts quotes round keys with letters beyond ASCII.
std::string screened(std::string_view text, const std::string& name);

/// What to do about a line that does not parse, or nothing.
std::string syntax_cure(std::string_view line);

/// Throws InputError.
[[noreturn]] void refuse(const std::string& place, const std::string& message);

}  // namespace bracon::planning
