#include "ensemble/storage/part.hpp"

#include <utility>

namespace bracon::ensemble {
namespace {

/// A block ends with the record that takes it past this size. It bounds a reader's memory.
constexpr std::uint64_t part_block_bytes = 1 << 17;

std::span<const std::byte> bytes_of(const std::uint64_t& number) {
  return std::as_bytes(std::span(&number, 1));
}

}  // namespace

void write_part(TemporaryFile& file, std::uint64_t stride, std::span<const PackedRecord> records) {
  PartIndex index{.stride = stride};
  std::uint64_t offset = 0;
  for (const PackedRecord& record : records) {
    if (index.blocks.empty() || index.blocks.back().tasks.end != record.task ||
        index.blocks.back().size >= part_block_bytes) {
      index.blocks.push_back({.tasks = {record.task, record.task}, .offset = offset});
    }
    PartBlock& block = index.blocks.back();
    const std::uint64_t length = record.bytes.size();
    ++block.tasks.end;
    block.size += sizeof length + length;
    block.checksum = checksum(record.bytes, checksum(bytes_of(length), block.checksum));
    offset = block.offset + block.size;
    if (record.failed) index.failed.add({record.task, record.task + 1});
  }
  file.write_frame(pack(index));
  for (const PackedRecord& record : records) {
    const std::uint64_t length = record.bytes.size();
    file.write(bytes_of(length));
    file.write(record.bytes);
  }
}

LoadedBlock::LoadedBlock(Bytes bytes) : bytes_(std::move(bytes)) {
  for (std::size_t at = 0; at < bytes_.size();) {
    const auto length = unpack<std::uint64_t>(std::span(bytes_).subspan(at));
    starts_.push_back(at + sizeof length);
    at += sizeof length + length;
  }
}

Record LoadedBlock::record(std::size_t position) const {
  return unpack<Record>(std::span(bytes_).subspan(starts_.at(position)));
}

Part::Part(std::filesystem::path path) : path_(std::move(path)) {
  InputFile file(path_);
  index_ = unpack<PartIndex>(file.read_frame());
  first_block_ = file.position();
  if (index_.blocks.empty() ||
      first_block_ + index_.blocks.back().offset + index_.blocks.back().size != file.size()) {
    throw Damaged("its length is wrong");
  }
}

LoadedBlock Part::load(const PartBlock& block) const {
  Bytes bytes = InputFile(path_).read(first_block_ + block.offset, block.size);
  if (checksum(bytes) != block.checksum) throw Damaged("its checksum is wrong");
  return LoadedBlock(std::move(bytes));
}

}  // namespace bracon::ensemble
