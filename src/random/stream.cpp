#include "bracon/random/stream.hpp"

#include <Random123/philox.h>
#include <algorithm>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>

#include "random/kernels.hpp"

namespace bracon {
namespace {

constexpr std::uint32_t low_half(std::uint64_t value) { return static_cast<std::uint32_t>(value); }
constexpr std::uint32_t high_half(std::uint64_t value) { return low_half(value >> 32); }

Stream::Words philox(std::uint64_t number, const Stream::Words& identity) {
  const auto words =
      r123::Philox4x32{}({{low_half(number), high_half(number), identity[2], identity[3]}},
                         {{identity[0], identity[1]}});
  return {words[0], words[1], words[2], words[3]};
}

double open_unit(std::uint32_t high, std::uint32_t low) {
  const std::uint64_t bits = (std::uint64_t{high} << 32 | low) >> 12;
  return (static_cast<double>(bits) + 0.5) * 0x1p-52;
}

}  // namespace

Stream::Stream(std::uint64_t seed) : identity_{low_half(seed), high_half(seed), 0, 0} {}

// A branch's 128 bits of identity are a Philox block of its parent. `kind` moves the counter away
// from the blocks that the parent hands out as draws, and keeps names apart from numbers.
Stream Stream::branch(std::uint64_t label, std::uint32_t kind) const {
  Words identity = identity_;
  identity[3] ^= kind;
  return Stream(philox(label, identity));
}

Stream Stream::operator()(std::string_view purpose) const {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : purpose) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return branch(hash, 1);
}

Stream Stream::operator[](std::uint64_t number) const { return branch(number, 2); }

Stream::Words Stream::block(std::uint64_t number) const { return philox(number, identity_); }

// 64 words in a row are the first words of 16 blocks, then their second words, and so on: the order
// in which vectors of any width up to 16 make them.
std::uint32_t Stream::word(std::uint64_t position) const {
  return block(position / 64 * 16 + position % 16)[position / 16 % 4];
}

void Stream::fill(std::span<std::uint32_t> words, std::uint64_t first) const {
  constexpr std::size_t group = kernels::words_per_group;
  while (!words.empty()) {
    std::size_t done = words.size() / group * group;
    if (first % group == 0 && done > 0) {
      kernels::philox_groups(*this, first / group, done / group, words.data());
    } else {
      std::array<std::uint32_t, group> whole{};
      kernels::philox_groups(*this, first / group, 1, whole.data());
      done = std::min<std::size_t>(words.size(), group - first % group);
      std::copy_n(whole.begin() + first % group, done, words.begin());
    }
    words = words.subspan(done);
    first += done;
  }
}

double Stream::uniform(std::uint64_t position) const {
  const Words words = block(position);
  return open_unit(words[0], words[1]);
}

double Engine::uniform() {
  const std::uint32_t high = (*this)();
  return open_unit(high, (*this)());
}

double Engine::exponential() { return -std::log(uniform()); }

std::uint64_t Engine::below(std::uint64_t bound) {
  return boost::random::uniform_int_distribution<std::uint64_t>(0, bound - 1)(*this);
}

}  // namespace bracon
