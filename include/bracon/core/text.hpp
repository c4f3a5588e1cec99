// Users' text: read from a file, decoded, and shown back to them safely.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

/// The bytes of a file or pipe. Throws InputError if it is unreadable or longer than `max_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32, Shift-JIS or
/// Windows-1252 (Latin-1). Throws InputError, naming the file `name`, if the bytes are not text.
std::string decode_text(std::string_view bytes, const std::string& name);

struct DecodedText {
  std::string text;
  std::string guess;  ///< the code page, if the bytes left room for doubt about it
};

/// The same from `encoding`, a name that iconv knows, or from the detected one if that is empty.
DecodedText decode_text(std::string_view bytes, const std::string& name,
                        const std::string& encoding);

/// `read_bytes`, then `decode_text`.
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes);

/// Valid UTF-8 on one line that cannot steer a terminal: control characters and stray bytes
/// become escapes such as \x1b, and what follows `max_characters` becomes "...".
std::string printable(std::string_view text, std::size_t max_characters = 200);

/// `printable`, cut at 60 characters, between double quotes.
std::string in_quotes(std::string_view text);

/// Without the spaces, tabs, line ends, no-break and ideographic spaces at either end.
std::string_view trimmed(std::string_view text);

/// With Latin, Greek and Cyrillic capitals made small, whatever the locale.
std::string lower_case(std::string_view text);

/// The candidate of which `word` is most likely a misspelling, if any is near enough.
std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates);

/// `; did you mean "distance"?` to end a message with, or nothing if no candidate is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

/// "1 rank", "2 ranks".
std::string counted(std::uint64_t count, std::string_view noun);

/// `"a", "b" or "c"`, with another `conjunction` if wanted; a long list is cut short.
std::string quoted_list(const std::vector<std::string>& words, std::string_view conjunction = "or");

}  // namespace bracon
