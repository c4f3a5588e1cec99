#include "bracon/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "core/utf8.hpp"

namespace bracon {
namespace {

/// Controls, line separators, and the marks that hide or reorder the text around them.
bool steers_display(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0x200B || c == 0x200E || c == 0x200F ||
         (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) || c == 0xFEFF;
}

char32_t small_letter(char32_t c) {
  const bool latin = (c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE && c != 0xD7);
  if (latin || (c >= 0x391 && c <= 0x3AB) || (c >= 0x410 && c <= 0x42F)) return c + 0x20;
  if (c >= 0x400 && c <= 0x40F) return c + 0x50;
  // In Latin Extended-A each small letter follows its capital.
  if ((c >= 0x100 && c <= 0x12F) || (c >= 0x14A && c <= 0x177)) return c | 1U;
  if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E)) return c + c % 2;
  return c;
}

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1), above(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t substitution = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, substitution});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string printable(std::string_view text, std::size_t max_characters) {
  std::string shown;
  for (std::size_t characters = 0; !text.empty(); ++characters) {
    if (characters == max_characters) return shown + "...";
    const CodePoint point = first_code_point(text);
    if (point.bytes != 0 && !steers_display(point.value)) {
      shown += text.substr(0, point.bytes);
    } else if (point.value == '\n' || point.value == '\t') {
      shown += point.value == '\n' ? "\\n" : "\\t";
    } else if (point.bytes <= 1) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    } else {
      shown += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(point.value));
    }
    text.remove_prefix(std::max<std::size_t>(point.bytes, 1));
  }
  return shown;
}

std::string in_quotes(std::string_view text) { return '"' + printable(text, 60) + '"'; }

std::string_view trimmed(std::string_view text) {
  const auto graphic = [](char c) { return c > ' ' && c < '\x7F'; };
  while (!text.empty() && !(graphic(text.front()) && graphic(text.back()))) {
    const std::size_t size = text.size();
    for (const std::string_view space :
         {" ", "\t", "\n", "\r", "\u00A0", "\u200B", "\u202F", "\u3000", "\uFEFF"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == size) break;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (std::size_t i = 0; i < text.size();) {
    const CodePoint point = first_code_point(text.substr(i));
    const char32_t small = small_letter(point.value);
    if (point.bytes == 1) {
      lower[i] = static_cast<char>(small);
    } else if (point.bytes == 2) {
      lower[i] = static_cast<char>(0xC0U | small >> 6U);
      lower[i + 1] = static_cast<char>(0x80U | (small & 0x3FU));
    }
    i += std::max<std::size_t>(point.bytes, 1);
  }
  return lower;
}

std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 100;  // bounds the quadratic cost
  if (word.empty() || word.size() > longest) return std::nullopt;
  const std::string lower = lower_case(word);
  std::optional<std::string> nearest;
  std::size_t least = longest;
  for (const std::string& candidate : candidates) {
    if (candidate.size() > longest) continue;
    const std::string other = lower_case(candidate);
    const std::size_t distance = edit_distance(lower, other);
    const bool shortened = std::min(lower.size(), other.size()) >= 3 &&
                           (other.starts_with(lower) || lower.starts_with(other));
    const bool near = shortened || 3 * distance <= std::max(lower.size(), other.size());
    if (near && distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const auto nearest = nearest_word(word, candidates);
  return nearest ? "; did you mean " + in_quotes(*nearest) + "?" : "";
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string quoted_list(const std::vector<std::string>& words, std::string_view conjunction) {
  const std::size_t shown = std::min<std::size_t>(words.size(), 30);
  std::string list;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) list += i + 1 == words.size() ? fmt::format(" {} ", conjunction) : ", ";
    list += in_quotes(words[i]);
  }
  if (shown < words.size()) list += fmt::format(" {} {} more", conjunction, words.size() - shown);
  return list;
}

}  // namespace bracon
