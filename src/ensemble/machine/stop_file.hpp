// A way to stop a run that, unlike a signal, needs no launcher to pass it on.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

namespace bracon::ensemble {

/// While it lives, it asks the run to stop within a second of the file's appearing.
class StopFileWatch {
 public:
  /// An empty path is never looked for.
  explicit StopFileWatch(const std::filesystem::path& path);
  ~StopFileWatch();
  StopFileWatch(const StopFileWatch&) = delete;
  StopFileWatch& operator=(const StopFileWatch&) = delete;

 private:
  std::mutex mutex_;
  std::condition_variable wake_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace bracon::ensemble
