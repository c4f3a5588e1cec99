#include "store/numbers.hpp"

#include <algorithm>

namespace bracon::store {

NumbersWriter::NumbersWriter(Output& output, hid_t group, const std::string& name, Type type,
                             const Tiling& tiling, double absent)
    : output_(output),
      tiling_(tiling),
      absent_(word_of(absent, type)),
      dataset_(group, {name, type, tiling.whole.shape(), tiling.chunk.shape(), absent}) {}

void NumbersWriter::add(hsize_t scenario, hsize_t replicate, std::span<const double> values) {
  const Extent& chunk = tiling_.chunk;
  const std::size_t chunk_size = chunk.cells() * chunk.times;
  if (!tiling_.holds(block_, scenario, replicate)) {
    flush();
    block_ = tiling_.block_of(scenario, replicate);
    words_.assign((tiling_.whole.times + chunk.times - 1) / chunk.times * chunk_size, absent_);
  }
  std::size_t at = tiling_.place(block_, scenario, replicate) * chunk.times;
  const Type type = dataset_.type();
  for (; !values.empty(); at += chunk_size) {
    const std::size_t count = std::min<std::size_t>(values.size(), chunk.times);
    for (std::size_t i = 0; i < count; ++i) words_[at + i] = word_of(values[i], type);
    values = values.subspan(count);
  }
}

void NumbersWriter::flush() {
  const Extent& chunk = tiling_.chunk;
  const std::size_t chunk_size = chunk.cells() * chunk.times;
  for (std::size_t i = 0; i * chunk_size < words_.size(); ++i) {
    const auto words = std::span(words_).subspan(i * chunk_size, chunk_size);
    if (std::all_of(words.begin(), words.end(), [&](auto word) { return word == absent_; })) {
      continue;
    }
    dataset_.write_chunk(chunk.position(block_.scenario, block_.replicate, i * chunk.times),
                         output_.compress(words, dataset_.type()));
  }
}

void NumbersWriter::finish() {
  flush();
  words_ = std::vector<std::uint64_t>();
  dataset_.reopen();
}

NumbersReader::NumbersReader(const Dataset& dataset, const Tiling& tiling)
    : dataset_(dataset), tiling_(tiling) {
  dataset.expect_shape(tiling.whole.shape());
}

std::span<const double> NumbersReader::operator()(hsize_t scenario, hsize_t replicate) {
  const hsize_t times = tiling_.whole.times;
  if (!tiling_.holds(block_, scenario, replicate)) {
    const Block block = tiling_.block_of(scenario, replicate);
    const Extent inside = tiling_.inside(block, 0);
    block_ = no_block;  // in case the read fails
    dataset_.read({block.scenario, block.replicate, 0},
                  {inside.scenarios, inside.replicates, times}, values_);
    block_ = block;
  }
  return std::span(values_).subspan(tiling_.place(block_, scenario, replicate) * times, times);
}

}  // namespace bracon::store
