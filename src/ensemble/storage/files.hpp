// Files that appear whole or not at all, and that know when they are damaged. No locks are used.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <system_error>

#include "bracon/core/error.hpp"
#include "ensemble/machine.hpp"

namespace bracon::ensemble {

/// The system refused to read or write.
class FileError : public Failure {
 public:
  FileError(const char* verb, const std::filesystem::path& path, int code);
  /// Whether the file or its folder is no longer there: another run may have tidied up.
  bool gone() const;
  bool out_of_space() const;
  std::string cause() const { return std::generic_category().message(code_); }

 private:
  int code_;
};

/// A file does not hold what was written to it.
class Damaged : public Failure {
 public:
  using Failure::Failure;
};

/// The version of the manifest, parts and checkpoints.
inline constexpr std::uint32_t saved_format = 1;

std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t so_far = 0);

class InputFile {
 public:
  explicit InputFile(std::filesystem::path path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  std::uint64_t size() const { return size_; }
  /// Where the next frame starts.
  std::uint64_t position() const { return position_; }
  Bytes read(std::uint64_t offset, std::uint64_t count) const;
  /// Throws Damaged, or InputError if the frame is sound but of another version.
  Bytes read_frame();
  /// Waits until the file, or a folder's list of files, is on the disk.
  void sync() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
};

/// A new file under a name of its own, removed again unless it is published.
class TemporaryFile {
 public:
  explicit TemporaryFile(const std::filesystem::path& folder, const std::string& prefix = {});
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  /// For a writer that opens the file itself.
  const std::filesystem::path& path() const { return path_; }
  void write(std::span<const std::byte> bytes);
  /// Writes `bytes` behind a signature, the version, their length and their checksum.
  void write_frame(std::span<const std::byte> bytes);

  void sync();
  /// Renames it to `target`. If it was synced, so is the new name.
  void publish(const std::filesystem::path& target);
  /// The same, but returns false if `target` exists.
  bool publish_if_new(const std::filesystem::path& target);

  /// Whether `path` is a temporary file whose writer has died.
  static bool abandoned(const std::filesystem::path& path);

 private:
  void write_through(std::span<const std::byte> bytes);
  void flush();
  void close();

  std::filesystem::path path_;
  int descriptor_;
  Bytes buffer_;
  bool synced_ = false;
};

/// The folder that holds `path`, which is "." for a bare name.
std::filesystem::path folder_of(const std::filesystem::path& path);

/// Sixteen hexadecimal digits that no other call returns, in any process.
std::string unique_name();

}  // namespace bracon::ensemble
