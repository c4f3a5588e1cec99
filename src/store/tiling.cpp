#include "store/tiling.hpp"

namespace bracon::store {
namespace {

/// The length of the fewest equal pieces of at most `most` (at least 1) that cover `length`.
hsize_t even_piece(hsize_t length, hsize_t most) {
  most = std::max<hsize_t>(most, 1);
  const hsize_t pieces = (length + most - 1) / most;
  return (length + pieces - 1) / pieces;
}

Tiling tile(const Extent& extent, hsize_t cells, hsize_t times) {
  return {extent,
          {even_piece(extent.scenarios, cells / extent.replicates),
           even_piece(extent.replicates, cells), times, extent.has_time}};
}

}  // namespace

Tiling Tiling::of_numbers(const Extent& extent, std::size_t datasets) {
  constexpr hsize_t chunk_values = 16384;
  const hsize_t block_values =
      std::min<hsize_t>(1 << 18, (1 << 22) / std::max<std::size_t>(datasets, 1));
  // All replicates of a chunk's times fit the budget, so the summary reads each chunk once.
  const hsize_t times =
      even_piece(extent.times, std::min(chunk_values, summary_budget / extent.replicates));
  return tile(extent, std::min(chunk_values / times, block_values / extent.times), times);
}

Tiling Tiling::of_rows(const Extent& extent) {
  // Few rows to a chunk, as one long row makes all of them long.
  constexpr hsize_t chunk_rows = 512;
  return tile(extent, chunk_rows / extent.times, even_piece(extent.times, chunk_rows));
}

}  // namespace bracon::store
