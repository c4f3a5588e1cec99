#include <gtest/gtest.h>
#include <numeric>
#include <stdexcept>

#include "bracon/core/archive.hpp"
#include "bracon/core/buffer.hpp"
#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "bracon/core/simd.hpp"

namespace bracon {
namespace {

TEST(Buffer, KeepsItsValuesAsItGrowsFromTheHeapIntoMappedMemory) {
  Buffer<int> buffer{1, 2, 3};
  for (const std::size_t size : {1000, 400'000, 3'000'000}) {
    const std::size_t before = buffer.size();
    buffer[before - 1] = 7;
    buffer.resize(size);
    EXPECT_EQ(buffer[1], 2);
    EXPECT_EQ(buffer[before - 1], 7);
    buffer.data()[size + Buffer<int>::padding - 1] = 0;
  }
}

TEST(Archive, RestoresWhatItSavedAndRefusesLess) {
  std::vector<std::string> names{"host", ""};
  Buffer<float> sizes{1.5F, 2.5F};
  int year = 1935;
  std::vector<std::byte> bytes;
  Archive::saving(bytes)(names, sizes, year);

  std::vector<std::string> restored_names{"old"};
  Buffer<float> restored_sizes;
  int restored_year = 0;
  Archive::restoring(bytes)(restored_names, restored_sizes, restored_year);
  EXPECT_EQ(restored_names, names);
  EXPECT_TRUE(restored_sizes == sizes);
  EXPECT_EQ(restored_year, year);

  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(Archive::restoring({bytes.data(), size})(names, sizes, year), Failure);
  }
}

TEST(Blocks, CoverEveryIndexOnceAndRethrowTheFirstError) {
  for (const int threads : {1, 3}) {
    const ThreadTeam team(threads);
    std::vector<int> visits(10'001);
    for_each_index(visits.size(), [&](std::size_t i) { ++visits[i]; });
    EXPECT_EQ(visits, std::vector<int>(visits.size(), 1));
    try {
      for_each_block(100, 10, [](std::size_t begin, std::size_t) {
        if (begin >= 30) throw std::runtime_error(std::to_string(begin));
      });
      FAIL();
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "30");
    }
  }
  EXPECT_EQ(ThreadTeam::size(), 1);
}

TEST(Simd, OffersScalarLastAndRefusesUnknownNames) {
  EXPECT_EQ(simd_targets().back(), "scalar");
  EXPECT_THROW(use_simd_target("mmx"), InputError);
}

}  // namespace
}  // namespace bracon
