// The wording that messages, templates and the reference share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/core/text.hpp"
#include "bracon/model/parameter.hpp"

namespace bracon::planning {

std::string toml_string(std::string_view text);
/// One name of a key, in quotes if TOML needs them.
std::string toml_key(std::string_view name);
/// "a, b or c", with `last` before the last.
std::string listed(const std::vector<std::string>& words, std::string_view last = " or ");
/// "did you mean ...?" if one of the names is close, or else all of them.
std::string suggestion(std::string_view word, const std::vector<std::string>& names);

/// A TOML float that reads back exactly.
std::string real_text(double number);
/// Decimal digits, or hexadecimal ones after 0x, that fit in 64 bits.
std::optional<std::uint64_t> unsigned_number(std::string_view text);

/// "a number above 0", "a whole number from 1 to 100".
std::string allowed_text(const Parameter& parameter);

/// "host" and "r" of "host.r".
std::string_view table_of(std::string_view key);
std::string_view name_of(std::string_view key);

}  // namespace bracon::planning
