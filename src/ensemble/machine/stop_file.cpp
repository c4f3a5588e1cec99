#include "ensemble/machine/stop_file.hpp"

#include <chrono>

#include "ensemble/machine/signals.hpp"

namespace bracon::ensemble {
namespace {

bool stop_if_there(const std::filesystem::path& path) {
  std::error_code unknown;
  const bool there = std::filesystem::exists(path, unknown);
  if (there) note_stop_file();
  return there;
}

}  // namespace

StopFileWatch::StopFileWatch(const std::filesystem::path& path) {
  if (path.empty() || stop_if_there(path)) return;
  thread_ = std::thread([this, path] {
    // No more often: every job of an array asks the same file server.
    constexpr std::chrono::seconds between_looks(1);
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, between_looks, [this] { return closing_; })) {
      if (stop_if_there(path)) return;
    }
  });
}

StopFileWatch::~StopFileWatch() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

}  // namespace bracon::ensemble
