// A part: an immutable file of finished records, in blocks that each have a checksum.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "bracon/model/record.hpp"
#include "ensemble/storage/files.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

struct PackedRecord {
  std::uint64_t task = 0;
  bool failed = false;
  Bytes bytes;
};

/// The records of consecutive tasks, each behind its length.
struct PartBlock {
  TaskRange tasks;
  std::uint64_t offset = 0;  ///< from the end of the index
  std::uint64_t size = 0;
  std::uint64_t checksum = 0;
};

struct PartIndex {
  std::uint64_t stride = 0;  ///< the `replicates` by which its tasks were numbered
  std::vector<PartBlock> blocks;
  TaskSet failed;

  void state(Archive& archive) { archive(stride, blocks, failed); }
};

/// The records must be in order of their tasks.
void write_part(TemporaryFile& file, std::uint64_t stride, std::span<const PackedRecord> records);

/// A block in memory.
class LoadedBlock {
 public:
  explicit LoadedBlock(Bytes bytes);
  Record record(std::size_t position) const;

 private:
  Bytes bytes_;
  std::vector<std::size_t> starts_;
};

/// Holds the index, and no open file. Throws Damaged and FileError.
class Part {
 public:
  explicit Part(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  const PartIndex& index() const { return index_; }
  LoadedBlock load(const PartBlock& block) const;

 private:
  std::filesystem::path path_;
  PartIndex index_;
  std::uint64_t first_block_ = 0;
};

}  // namespace bracon::ensemble
