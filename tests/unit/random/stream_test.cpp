#include <gtest/gtest.h>
#include <bit>
#include <cmath>
#include <set>

#include "bracon/random/count_sampler.hpp"
#include "bracon/random/stream.hpp"
#include "random/fused.hpp"
#include "support/layouts.hpp"

namespace bracon {
namespace {

using support::on_every_layout;

// The known answers published with Philox4x32-10.
TEST(Stream, GivesPhiloxsKnownAnswers) {
  const auto block = [](Stream::Words counter, std::uint32_t key0, std::uint32_t key1) {
    const auto stream = std::bit_cast<Stream>(Stream::Words{key0, key1, counter[2], counter[3]});
    return stream.block(std::uint64_t{counter[1]} << 32 | counter[0]);
  };
  EXPECT_EQ(block({0, 0, 0, 0}, 0, 0),
            (Stream::Words{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(block({~0U, ~0U, ~0U, ~0U}, ~0U, ~0U),
            (Stream::Words{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
  EXPECT_EQ(block({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0xa4093822, 0x299f31d0),
            (Stream::Words{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Stream, FillsInVectorsWhatItGivesWordByWord) {
  const Stream stream = Stream(0xfedcba9876543210)("test")[3];
  on_every_layout([&] {
    // The last start crosses into the counter's second word.
    for (const std::uint64_t first : {0ULL, 5ULL, 64ULL, (4ULL << 32) - 100}) {
      for (const std::size_t size : {0, 1, 63, 64, 300}) {
        std::vector<std::uint32_t> words(size);
        stream.fill(words, first);
        for (std::size_t i = 0; i < size; ++i) ASSERT_EQ(words[i], stream.word(first + i));
      }
    }
  });
}

TEST(Stream, EverySeedBitPurposeNumberAndOrderGivesAnotherStream) {
  std::vector<Stream> streams;
  for (int bit = 0; bit < 64; ++bit) {
    const std::uint64_t number = std::uint64_t{1} << bit;
    streams.insert(streams.end(), {Stream(number)[0], Stream(0)[number], Stream(0)[0][number],
                                   Stream(0)[number][0], Stream(0)[number]("a")});
  }
  const Stream root(0);
  streams.insert(streams.end(), {root, root(""), root("a"), root("b"), root("ab"), root("ba"),
                                 root("a")("b"), root("a")[1]});
  std::set<Stream::Words> blocks;
  for (const Stream& stream : streams) {
    blocks.insert({stream.identity(), stream.block(0), stream.block(1)});
  }
  EXPECT_EQ(blocks.size(), 3 * streams.size());
}

TEST(FusedInDoubles, RoundsOnceLikeTheInstruction) {
  Engine engine(Stream(1));
  const auto draw = [&] { return static_cast<float>(4 * engine.uniform() - 2); };
  for (int i = 0; i < 10'000; ++i) {
    const std::array x{draw(), draw(), draw()};
    ASSERT_EQ(fused_in_doubles(x[0], x[1], x[2]), std::fma(x[0], x[1], x[2]));
  }
  // The sum is 2^-70 short of halfway to the next float, which a double cannot tell from halfway.
  const float odd = 1 + 0x1p-23F;
  EXPECT_EQ(fused_in_doubles(odd, (1 - 0x1p-23F) * 0x1p-24F, odd), odd);
}

TEST(CountSampler, DrawsInVectorsWhatItGivesWordByWord) {
  const Stream stream(2);
  for (const double mean : {0.0, 1e-12, 0.3, 1.6, 30.0, 5000.5}) {
    for (const CountSampler& sampler : {CountSampler::poisson(mean), CountSampler::rounded(mean)}) {
      Buffer<std::uint32_t> expected;
      for (std::size_t i = 0; i < 4500; ++i) expected.push_back(sampler(stream.word(i)));
      on_every_layout([&] {
        Buffer<std::uint32_t> counts;
        sampler.draw(expected.size(), stream, counts);
        EXPECT_TRUE(counts == expected) << mean;
      });
    }
  }
}

TEST(CountSampler, RoundsToTheTwoNearestNumbersAndRefusesImpossibleMeans) {
  const CountSampler sampler = CountSampler::rounded(2.25);
  EXPECT_EQ(sampler(0), 2U);
  EXPECT_EQ(sampler(0xbfffffff), 2U);
  EXPECT_EQ(sampler(0xc0000000), 3U);
  EXPECT_EQ(CountSampler::rounded(4)(~0U), 4U);
  EXPECT_EQ(CountSampler::poisson(0)(~0U), 0U);
  for (const double mean : {-1.0, 1e10, std::nan("")}) {
    EXPECT_THROW(CountSampler::poisson(mean), std::domain_error);
  }
}

}  // namespace
}  // namespace bracon
