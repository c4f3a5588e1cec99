#pragma once

#include <array>
#include <cstdint>

#include "bracon/core/archive.hpp"
#include "bracon/random/stream.hpp"

namespace bracon::reactions {

/// What an Engine would give for `exponential()` and `uniform()` in turn, made in vectors.
class EventDraws {
 public:
  struct Draw {
    double wait;   ///< exponential, with mean 1
    double share;  ///< uniform
  };

  explicit EventDraws(const Stream& stream) : stream_(stream) {}

  Draw next() {
    const std::size_t place = drawn_ % batch;
    if (place == 0) fill();
    ++drawn_;
    return {-logs_[place], shares_[place]};
  }

  /// The rest of the present batch, to be read in place and then skipped. It may be empty.
  std::size_t ready() const { return (batch - drawn_ % batch) % batch; }
  const double* logs() const { return &logs_[drawn_ % batch]; }
  const double* shares() const { return &shares_[drawn_ % batch]; }
  void skip(std::size_t count) { drawn_ += count; }

  void state(Archive& archive) {
    archive(drawn_);
    if (archive.is_restoring()) fill();
  }

 private:
  static constexpr std::size_t batch = 256;

  void fill();

  Stream stream_;
  std::uint64_t drawn_ = 0;
  std::array<double, batch> logs_{};
  std::array<double, batch> shares_{};
};

}  // namespace bracon::reactions
