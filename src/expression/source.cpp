#include "bracon/expression/source.hpp"

#include <algorithm>

#include "bracon/core/text.hpp"
#include "core/utf8.hpp"

namespace bracon::expression {
namespace {

std::size_t terminal_columns(char32_t c) {
  const auto in = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  if (in(0x300, 0x36F) || in(0x200B, 0x200D) || in(0x2060, 0x2064) || c == 0xFEFF) return 0;
  const bool wide = in(0x1100, 0x115F) || in(0x2E80, 0xA4CF) || in(0xAC00, 0xD7A3) ||
                    in(0xF900, 0xFAFF) || in(0xFF01, 0xFF60) || in(0x1F300, 0x1FAFF);
  return wide ? 2 : 1;
}

// `position`, moved back to the start of its character.
std::size_t character_start(std::string_view text, std::size_t position) {
  while (position > 0 && position < text.size() && (text[position] & 0xC0) == 0x80) --position;
  return position;
}

}  // namespace

std::string marked(std::string_view text, Place place) {
  constexpr std::size_t shown = 90;  // bytes
  const std::size_t begin = std::min(place.begin, text.size());
  std::size_t first = 0;
  std::size_t last = text.size();
  if (text.size() > shown + 10) {
    if (begin > shown * 2 / 3) first = character_start(text, begin - shown / 2);
    last = std::max(begin, character_start(text, std::min(last, first + shown)));
  }

  std::string line = first > 0 ? "    ..." : "    ";
  std::size_t before = line.size();
  std::size_t under = 0;
  for (std::size_t i = first; i < last;) {
    const CodePoint point = first_code_point(text.substr(i));
    const std::string_view bytes = text.substr(i, std::max<std::size_t>(point.bytes, 1));
    const bool blank = point.value == '\n' || point.value == '\t' || point.value == '\r';
    const std::string safe = blank ? " " : printable(bytes);
    const std::size_t columns = safe == bytes ? terminal_columns(point.value) : safe.size();
    if (i < begin) {
      before += columns;
    } else if (i < place.end) {
      under += columns;
    }
    line += safe;
    i += bytes.size();
  }
  if (last < text.size()) line += "...";
  return line + "\n" + std::string(before, ' ') + std::string(std::max<std::size_t>(under, 1), '^');
}

}  // namespace bracon::expression
