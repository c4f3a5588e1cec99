#include "store/compressor.hpp"

#include <zlib.h>

#include <new>
#include <stdexcept>

namespace bracon::store {

Compressor::Compressor() : stream_(std::make_unique<z_stream>()) {
  // Raw deflate, looking for runs only. A small table is quick to reset.
  if (deflateInit2(stream_.get(), 1, Z_DEFLATED, -MAX_WBITS, 6, Z_RLE) != Z_OK) {
    throw std::bad_alloc();
  }
}

Compressor::~Compressor() { deflateEnd(stream_.get()); }

void Compressor::deflate_planes(Piece& piece) {
  deflateReset(stream_.get());
  piece.length = planes_.size();
  piece.checksum = adler32(1, planes_.data(), planes_.size());
  piece.bytes.resize(deflateBound(stream_.get(), planes_.size()) + 16);
  stream_->next_in = planes_.data();
  stream_->avail_in = planes_.size();
  stream_->next_out = piece.bytes.data();
  stream_->avail_out = piece.bytes.size();
  if (deflate(stream_.get(), Z_SYNC_FLUSH) != Z_OK || stream_->avail_out == 0) {
    throw std::logic_error("zlib could not deflate a chunk");
  }
  piece.bytes.resize(piece.bytes.size() - stream_->avail_out);
}

const Compressor::Piece& Compressor::constant_plane(unsigned char byte, std::size_t length) {
  Piece& piece = constant_planes_[{byte, length}];
  if (piece.bytes.empty()) {
    planes_.assign(length, byte);
    deflate_planes(piece);
    piece.bytes.shrink_to_fit();
  }
  return piece;
}

std::span<const unsigned char> Compressor::operator()(std::span<const std::uint64_t> words,
                                                      std::size_t width) {
  output_ = {0x78, 0x01};  // zlib's header (RFC 1950)
  unsigned long checksum = 1;
  const auto append = [&](const Piece& piece) {
    output_.insert(output_.end(), piece.bytes.begin(), piece.bytes.end());
    checksum = adler32_combine(checksum, piece.checksum, static_cast<z_off_t>(piece.length));
  };

  std::uint64_t varying = 0;
  for (const std::uint64_t word : words) varying |= word ^ words[0];
  // Short planes are not worth a piece each.
  const std::size_t together = words.size() < 256 ? width : 1;
  for (std::size_t plane = 0; plane < width; plane += together) {
    if (together == 1 && (varying >> 8 * plane & 0xff) == 0) {
      append(constant_plane(static_cast<unsigned char>(words[0] >> 8 * plane), words.size()));
      continue;
    }
    planes_.resize(together * words.size());
    unsigned char* next = planes_.data();
    for (std::size_t shift = 8 * plane; shift < 8 * (plane + together); shift += 8) {
      for (const std::uint64_t word : words) *next++ = static_cast<unsigned char>(word >> shift);
    }
    deflate_planes(varied_);
    append(varied_);
  }

  output_.insert(output_.end(), {0x03, 0x00});  // an empty last block
  for (const int shift : {24, 16, 8, 0}) {
    output_.push_back(static_cast<unsigned char>(checksum >> shift));
  }
  return output_;
}

}  // namespace bracon::store
