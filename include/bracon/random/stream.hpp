// Counter-based random numbers: Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace bracon {

/// An endless, unchanging sequence of random 32-bit words, read by position. A stream branches by
/// name or by number into independent streams, so what is drawn depends on what it is drawn for
/// and never on the order of the work:
///
///     const Stream deaths = random("deaths");      // a purpose
///     if (deaths.uniform(i) < risk) ...            // individual i's draw, on any thread
///     Engine engine(random("litters")[i]);         // as many draws as individual i needs
class Stream {
 public:
  using Words = std::array<std::uint32_t, 4>;

  explicit Stream(std::uint64_t seed);

  Stream operator()(std::string_view purpose) const;
  Stream operator[](std::uint64_t number) const;

  std::uint32_t word(std::uint64_t position) const;
  /// The words from `first` on, made in vectors.
  void fill(std::span<std::uint32_t> words, std::uint64_t first = 0) const;

  /// A number in (0, 1) with 52 random bits. Read a stream by words or by uniforms, not both.
  double uniform(std::uint64_t position) const;

  /// One application of Philox, to the counter (number, the last two words of `identity`).
  Words block(std::uint64_t number) const;
  /// Philox's key, then the upper half of its counter.
  const Words& identity() const { return identity_; }

 private:
  explicit Stream(const Words& identity) : identity_(identity) {}
  Stream branch(std::uint64_t label, std::uint32_t kind) const;

  Words identity_;
};

/// Reads a stream in order. It is a standard random bit generator, so the distributions of
/// Boost.Random and <random> accept it, and a plain value, so an Archive saves it.
class Engine {
 public:
  using result_type = std::uint32_t;

  explicit Engine(const Stream& stream) : stream_(stream) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT32_MAX; }
  result_type operator()() {
    if (position_ % 4 == 0) words_ = stream_.block(position_ / 4);
    return words_[position_++ % 4];
  }

  /// A number in (0, 1) with 52 random bits.
  double uniform();
  /// An exponential waiting time with mean 1.
  double exponential();
  /// A whole number below `bound`, without bias.
  std::uint64_t below(std::uint64_t bound);

 private:
  Stream stream_;
  std::uint64_t position_ = 0;
  Stream::Words words_{};
};

}  // namespace bracon
