#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "core/utf8.hpp"

namespace bracon {
namespace {

using std::string_view_literals::operator""sv;

/// Nothing if the bytes are not in that encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(4 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv(converter, nullptr, nullptr, &out, &out_left);  // some hold a letter back for its accent
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// UTF-8, in which a few stray bytes are taken for Latin-1; nothing if there are more than a few.
std::optional<DecodedText> from_utf8(std::string_view bytes) {
  const bool marked = bytes.starts_with("\xEF\xBB\xBF");
  std::string text;
  text.reserve(bytes.size());
  std::size_t sequences = 0;
  std::size_t strays = 0;
  while (!bytes.empty()) {
    const std::size_t size = first_code_point(bytes).bytes;
    if (size == 0) {
      const auto byte = static_cast<unsigned char>(bytes[0]);
      text += static_cast<char>(0xC0U | byte >> 6U);
      text += static_cast<char>(0x80U | (byte & 0x3FU));
      ++strays;
    }
    for (std::size_t i = 0; i < size; ++i) text += bytes[i];
    if (size > 1) ++sequences;
    bytes.remove_prefix(size == 0 ? 1 : size);
  }
  if (!marked && 3 * strays > sequences) return std::nullopt;
  return DecodedText{std::move(text), strays == 0 ? "" : "UTF-8 mixed with Latin-1"};
}

/// Digits, commas and line ends put a zero in every second byte of UTF-16.
const char* unmarked_utf16(std::string_view bytes) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  const auto dominant = [&](int side) {
    return zeros[side] > 4 * zeros[1 - side] && 16 * zeros[side] > bytes.size();
  };
  return dominant(1) ? "UTF-16LE" : dominant(0) ? "UTF-16BE" : nullptr;
}

/// Much Western text is also valid Shift-JIS. But kana and the common kanji start with a byte
/// below 0xA0, where Windows-1252 has only punctuation, and do not stand inside Latin words.
bool looks_japanese(std::string_view bytes) {
  const auto at = [&](std::size_t i) {
    return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0;
  };
  const auto latin = [&](std::size_t i) { return (at(i) | 0x20) >= 'a' && (at(i) | 0x20) <= 'z'; };
  const auto narrow_kana = [&](std::size_t i) { return at(i) > 0xA0 && at(i) < 0xE0; };
  std::int64_t balance = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (narrow_kana(i)) {
      balance += narrow_kana(i - 1) || narrow_kana(i + 1) ? 1 : -1;
    } else if (at(i) >= 0x80) {
      const bool japanese = at(i) < 0xA0 && (at(i + 1) >= 0x80 || !(latin(i - 1) || latin(i + 2)));
      balance += japanese ? 2 : -1;
      ++i;
    }
  }
  return balance > 0;
}

std::optional<DecodedText> from_encoding(std::string_view bytes, const char* encoding,
                                         const char* guess = "") {
  auto text = to_utf8(bytes, encoding);
  if (!text) return std::nullopt;
  return DecodedText{std::move(*text), guess};
}

std::optional<DecodedText> decode_any(std::string_view bytes) {
  using Mark = std::pair<std::string_view, const char*>;
  for (const auto& [mark, encoding] :
       {Mark{"\xFF\xFE\0\0"sv, "UTF-32LE"}, Mark{"\0\0\xFE\xFF"sv, "UTF-32BE"},
        Mark{"\xFF\xFE", "UTF-16LE"}, Mark{"\xFE\xFF", "UTF-16BE"}}) {
    if (bytes.starts_with(mark)) return from_encoding(bytes, encoding);
  }
  if (const char* encoding = unmarked_utf16(bytes)) return from_encoding(bytes, encoding);
  if (auto text = from_utf8(bytes)) return text;
  if (looks_japanese(bytes)) {
    if (auto text = from_encoding(bytes, "CP932", "Shift-JIS")) return text;
  }
  if (auto text = from_encoding(bytes, "WINDOWS-1252", "Windows-1252")) return text;
  return from_encoding(bytes, "ISO-8859-1", "Latin-1");
}

std::string with_plain_line_ends(std::string_view rest) {
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // the end-of-file mark of DOS
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (rest.substr(i, 3) == "\r\r\n") {  // CRLF written through a text stream on Windows
      ++i;
    } else if (rest.substr(i, 2) != "\r\n") {
      text += '\n';
    }
  }
  return text;
}

void refuse_known_binary(std::string_view bytes, const std::string& name) {
  using Format = std::pair<std::string_view, std::string_view>;
  for (const auto& [signature, advice] :
       {Format{"PK\x03\x04", "a workbook or a zip archive; save the sheet as CSV"},
        Format{"\xD0\xCF\x11\xE0",
               "an Excel workbook of the old kind (.xls), or one with a password; save the sheet "
               "as CSV"},
        Format{"\x1F\x8B", "a gzip archive; unpack it first"},
        Format{"\x89HDF", "an HDF5 file, such as a result; check the order of the arguments"}}) {
    if (bytes.starts_with(signature)) {
      throw InputError(fmt::format("{}: this is not text but {}", printable(name), advice));
    }
  }
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string name = printable(path.string());
  const auto unreadable = [&](int cause) {
    return InputError(fmt::format("{}: cannot read the file: {}", name, std::strerror(cause)));
  };
  const auto too_large = [&] {
    constexpr std::size_t mebibyte = 1U << 20U;
    const bool round = max_bytes % mebibyte == 0;
    return InputError(fmt::format("{}: the file is larger than the limit of {} {}", name,
                                  round ? max_bytes / mebibyte : max_bytes,
                                  round ? "MiB" : "bytes"));
  };

  const auto closer = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(closer)> file(std::fopen(path.c_str(), "rb"), closer);
  if (!file) throw unreadable(errno);
  std::error_code sizeless;  // a pipe, say
  if (std::filesystem::file_size(path, sizeless) > max_bytes && !sizeless) throw too_large();

  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (const std::size_t got = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), got);
    if (bytes.size() > max_bytes) throw too_large();
  }
  if (std::ferror(file.get()) != 0) throw unreadable(errno);
  return bytes;
}

DecodedText decode_text(std::string_view bytes, const std::string& name,
                        const std::string& encoding) {
  refuse_known_binary(bytes, name);
  auto decoded = encoding.empty() ? decode_any(bytes) : from_encoding(bytes, encoding.c_str());
  if (!decoded && !encoding.empty()) {
    throw InputError(fmt::format("{}: cannot read the file as {}; `iconv -l` lists the encodings",
                                 printable(name), in_quotes(encoding)));
  }
  constexpr std::string_view cure = "save it as plain text in UTF-8";
  if (!decoded) throw InputError(fmt::format("{}: the text is damaged; {}", printable(name), cure));
  std::string& text = decoded->text;
  text = with_plain_line_ends(text);
  if (const auto zero = std::find(text.begin(), text.end(), '\0'); zero != text.end()) {
    throw InputError(fmt::format("{}:{}: a NUL byte shows that the file is not text; {}",
                                 printable(name), 1 + std::count(text.begin(), zero, '\n'), cure));
  }
  return std::move(*decoded);
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  return decode_text(bytes, name, "").text;
}

std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_bytes(path, max_bytes), path.string());
}

}  // namespace bracon
