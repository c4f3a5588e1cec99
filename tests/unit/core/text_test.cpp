#include "bracon/core/text.hpp"

#include <gtest/gtest.h>

#include "bracon/core/error.hpp"

namespace bracon {
namespace {

using std::string_view_literals::operator""sv;

TEST(DecodeText, GivesUtf8FromEachEncoding) {
  const std::vector<std::pair<std::string_view, std::string_view>> cases{
      {"\xEF\xBB\xBFn,1", "n,1"},
      {"\xFF\xFEn\0,\0\xE9\0"sv, "n,é"},
      {"\xFE\xFF\0n\0,\0\xE9"sv, "n,é"},
      {"n\0,\0\xE9\0"sv, "n,é"},
      {"\0n\0,\0\xE9"sv, "n,é"},
      {"\xFF\xFE\0\0n\0\0\0"sv, "n"},
      {"\x97\x91,\x93x\x90\x94", "卵,度数"},
      {"\x97Y,3", "雄,3"},
      // Each of these is also valid Shift-JIS.
      {"ann\xE9"
       "e",
       "année"},
      {"Fisher\x92s mites", "Fisher’s mites"},
      {"5 \xB5m", "5 µm"},
      {"éèê \xE9", "éèê é"},
      {"a\rb\r\nc\r\r\nd\n\x1A", "a\nb\nc\nd\n"}};
  for (const auto& [bytes, text] : cases) EXPECT_EQ(decode_text(bytes, "file"), text);
}

TEST(DecodeText, TakesANamedEncodingAndOwnsUpToAGuess) {
  EXPECT_EQ(decode_text("\xEA\xEB\xE5\xF9", "file", "CP1251").text, "клещ");
  EXPECT_EQ(decode_text("\xEA\xEB\xE5\xF9", "file", "").guess, "Windows-1252");
  EXPECT_EQ(decode_text("клещ", "file", "").guess, "");
  EXPECT_THROW(decode_text("a", "file", "no such encoding"), InputError);
}

TEST(DecodeText, RefusesWhatIsNotText) {
  for (const auto bytes : {"PK\x03\x04"sv, "\x89HDF\r\n"sv, "\xFF\xFEn"sv, "a\0\0b"sv}) {
    EXPECT_THROW(decode_text(bytes, "file"), InputError);
  }
}

TEST(ReadBytes, StopsAtTheLimitEvenWithoutASize) {
  EXPECT_THROW(read_bytes("/dev/zero", 100'000), InputError);
  EXPECT_THROW(read_bytes("/", 100'000), InputError);
}

TEST(Printable, EscapesWhatCouldSteerATerminal) {
  EXPECT_EQ(printable("a\x1B[2J\n\xFF度"), "a\\x1b[2J\\n\\xff度");
  EXPECT_EQ(printable("a\u202Eb\u202C"), "a\\u202eb\\u202c");
  EXPECT_EQ(printable("度数度数", 2), "度数...");
}

TEST(NearestWord, FindsSlipsAndNothingFarOff) {
  const std::vector<std::string> words{"distance", "dispersal", "K", "r", "Größe"};
  EXPECT_EQ(nearest_word("distanse", words), "distance");
  EXPECT_EQ(nearest_word("dsipersal", words), "dispersal");
  EXPECT_EQ(nearest_word("k", words), "K");
  EXPECT_EQ(nearest_word("GRÖßE", words), "Größe");
  EXPECT_EQ(nearest_word("x", words), std::nullopt);
  EXPECT_EQ(did_you_mean("brood", words), "");
}

}  // namespace
}  // namespace bracon
