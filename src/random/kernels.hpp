// The vector loops behind Stream and CountSampler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "bracon/random/stream.hpp"

namespace bracon::kernels {

inline constexpr std::size_t words_per_group = 64;

/// Writes whole groups of a stream's words.
void philox_groups(const Stream& stream, std::uint64_t first_group, std::size_t groups,
                   std::uint32_t* words);

/// Replaces each of a multiple of 64 words by `least` plus the number of rising `thresholds` that
/// it exceeds. The first `likely` thresholds are tried without asking whether any word needs them.
void rank_words(std::span<std::uint32_t> words, std::span<const std::uint32_t> thresholds,
                std::size_t likely, std::uint32_t least);

}  // namespace bracon::kernels
