#include "ensemble/storage/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <random>
#include <utility>

namespace bracon::ensemble {
namespace {

constexpr std::array<char, 8> frame_signature{'b', 'r', 'a', 'c', 'o', 'n', '\r', '\n'};

struct FrameHeader {
  std::array<char, 8> signature;
  std::uint32_t version;
  std::uint32_t checksum;  ///< starts from the version, to tell a new version from a damaged one
  std::uint64_t size;
};

void sync_descriptor(int descriptor, const std::filesystem::path& path) {
  // EINVAL: this file system has nothing to sync, as some have for folders.
  if (fsync(descriptor) != 0 && errno != EINVAL) throw FileError("write", path, errno);
}

std::string host_mark() { return fmt::format("@{}@", host_name()); }

}  // namespace

FileError::FileError(const char* verb, const std::filesystem::path& path, int code)
    : Failure(fmt::format("cannot {} {}: {}", verb, path.string(),
                          std::generic_category().message(code))),
      code_(code) {}

bool FileError::gone() const { return code_ == ENOENT || code_ == ESTALE; }
bool FileError::out_of_space() const {
  return code_ == ENOSPC || code_ == EDQUOT || code_ == EFBIG;
}

std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t so_far) {
  if (bytes.empty()) return so_far;
  return static_cast<std::uint32_t>(
      crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

InputFile::InputFile(std::filesystem::path path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw FileError("read", path_, errno);
  struct stat facts {};
  if (fstat(descriptor_, &facts) == 0) size_ = facts.st_size;
}

InputFile::~InputFile() { ::close(descriptor_); }

Bytes InputFile::read(std::uint64_t offset, std::uint64_t count) const {
  if (offset > size_ || count > size_ - offset) throw Damaged("it is cut short");
  Bytes bytes(count);
  for (std::uint64_t got = 0; got < count;) {
    const ssize_t more =
        pread(descriptor_, bytes.data() + got, count - got, static_cast<off_t>(offset + got));
    if (more == 0) throw Damaged("it is cut short");
    if (more < 0 && errno != EINTR) throw FileError("read", path_, errno);
    if (more > 0) got += more;
  }
  return bytes;
}

Bytes InputFile::read_frame() {
  const auto header = unpack<FrameHeader>(read(position_, sizeof(FrameHeader)));
  if (header.signature != frame_signature) throw Damaged("its signature is wrong");
  Bytes bytes = read(position_ + sizeof header, header.size);
  if (checksum(bytes, header.version) != header.checksum) throw Damaged("its checksum is wrong");
  if (header.version != saved_format) {
    throw InputError(fmt::format(
        "{}: saved in format {}, but this program reads format {}; finish the run with the "
        "program that began it",
        path_.string(), header.version, saved_format));
  }
  position_ += sizeof header + header.size;
  return bytes;
}

void InputFile::sync() const { sync_descriptor(descriptor_, path_); }

TemporaryFile::TemporaryFile(const std::filesystem::path& folder, const std::string& prefix)
    : path_(folder / fmt::format("{}{}{}{}.draft", prefix, unique_name(), host_mark(), getpid())),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw FileError("write in", folder, errno);
}

TemporaryFile::~TemporaryFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  unlink(path_.c_str());
}

void TemporaryFile::write(std::span<const std::byte> bytes) {
  constexpr std::size_t buffer_bytes = 1 << 20;
  if (buffer_.size() + bytes.size() > buffer_bytes) flush();
  if (bytes.size() > buffer_bytes) {
    write_through(bytes);
  } else {
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
  }
}

void TemporaryFile::write_frame(std::span<const std::byte> bytes) {
  const FrameHeader header{frame_signature, saved_format, checksum(bytes, saved_format),
                           bytes.size()};
  write(std::as_bytes(std::span(&header, 1)));
  write(bytes);
}

void TemporaryFile::write_through(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw FileError("write in", folder_of(path_), errno);
    if (written > 0) bytes = bytes.subspan(written);
  }
}

void TemporaryFile::flush() {
  write_through(buffer_);
  buffer_.clear();
}

void TemporaryFile::sync() {
  flush();
  sync_descriptor(descriptor_, path_);
  synced_ = true;
}

void TemporaryFile::close() {
  if (descriptor_ < 0) return;
  flush();
  // A network file system may report a full disk no sooner than this.
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) {
    throw FileError("write in", folder_of(path_), errno);
  }
}

void TemporaryFile::publish(const std::filesystem::path& target) {
  close();
  if (rename(path_.c_str(), target.c_str()) != 0) throw FileError("write", target, errno);
  if (synced_) InputFile(folder_of(target)).sync();
}

bool TemporaryFile::publish_if_new(const std::filesystem::path& target) {
  close();
  if (link(path_.c_str(), target.c_str()) == 0) {
    if (synced_) InputFile(folder_of(target)).sync();
    return true;
  }
  if (errno == EEXIST || access(target.c_str(), F_OK) == 0) return false;
  publish(target);  // on a file system without hard links
  return true;
}

bool TemporaryFile::abandoned(const std::filesystem::path& path) {
  if (path.extension() != ".draft") return false;
  const std::string name = path.stem().string();
  const std::string mark = host_mark();
  if (const std::size_t at = name.rfind(mark); at != std::string::npos) {
    const auto writer = static_cast<pid_t>(std::strtol(&name[at + mark.size()], nullptr, 10));
    if (writer == getpid()) return false;
    if (writer > 0 && kill(writer, 0) != 0 && errno == ESRCH) return true;
  }
  std::error_code error;
  const auto changed = std::filesystem::last_write_time(path, error);
  return !error && decltype(changed)::clock::now() - changed > std::chrono::hours(1);
}

std::filesystem::path folder_of(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::string unique_name() {
  std::random_device source("/dev/urandom");
  return fmt::format("{:08x}{:08x}", source(), source());
}

}  // namespace bracon::ensemble
