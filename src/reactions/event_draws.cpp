#include "reactions/event_draws.hpp"

#include <bit>

#include "bracon/expression/batch.hpp"

namespace bracon::reactions {

void EventDraws::fill() {
  // As Engine::uniform, without a conversion from 64 bits, which few vectors have.
  const auto uniform = [](std::uint64_t high, std::uint64_t low) {
    return std::bit_cast<double>(0x3FF0000000000000 | high << 20U | low >> 12U) - (1 - 0x1p-53);
  };
  std::array<std::uint32_t, 4 * batch> words;
  stream_.fill(words, drawn_ / batch * words.size());
  // A stream's words are the first of 16 blocks, then their second, and so on.
  for (std::size_t group = 0; group < batch; group += 16) {
    const std::uint32_t* first = &words[4 * group];
    for (std::size_t i = 0; i < 16; ++i) {
      logs_[group + i] = uniform(first[i], first[i + 16]);
      shares_[group + i] = uniform(first[i + 32], first[i + 48]);
    }
  }
  expression::apply(expression::Operation::log, logs_);
}

}  // namespace bracon::reactions
