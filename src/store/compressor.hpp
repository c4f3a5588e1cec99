#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

struct z_stream_s;

namespace bracon::store {

/// Makes what HDF5's shuffle and deflate filters would make of a chunk, with less work: most bytes
/// of a count are zero, and a plane of bytes that are all the same is deflated only once.
class Compressor {
 public:
  Compressor();
  ~Compressor();

  /// A zlib stream of the lowest `width` bytes of each word, plane by plane. Valid until the next
  /// call.
  std::span<const unsigned char> operator()(std::span<const std::uint64_t> words,
                                            std::size_t width);

 private:
  /// Whole deflate blocks that refer to nothing before them, and so can be joined.
  struct Piece {
    std::vector<unsigned char> bytes;
    unsigned long checksum = 0;
    std::size_t length = 0;
  };

  void deflate_planes(Piece& piece);
  const Piece& constant_plane(unsigned char byte, std::size_t length);

  std::unique_ptr<z_stream_s> stream_;
  std::map<std::pair<unsigned char, std::size_t>, Piece> constant_planes_;
  std::vector<unsigned char> planes_;
  Piece varied_;
  std::vector<unsigned char> output_;
};

}  // namespace bracon::store
