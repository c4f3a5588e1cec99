#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "bracon/experiment/experiment.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

class PartStore;
class ResultBuilder;

/// Merges saved parts on a thread of its own while later ones are computed, so that many cores do
/// not wait long for one at the end. It is only a head start: at any trouble it gives up, and the
/// merge proper meets that trouble again and reports it.
class EarlyMerge {
 public:
  /// It looks for new parts every `pause` seconds, or less often if that takes long.
  EarlyMerge(const PartsFolder& folder, const std::string& run_id, const Experiment& experiment,
             double pause);
  ~EarlyMerge();
  EarlyMerge(const EarlyMerge&) = delete;
  EarlyMerge& operator=(const EarlyMerge&) = delete;

  void stop();
  /// Stops it, and gives what it has of all the experiment's tasks; null if nothing.
  std::unique_ptr<ResultBuilder> take();

 private:
  void merge_periodically(const PartsFolder& folder, const std::string& run_id,
                          const Experiment& experiment, double pause);
  void add_what_is_ready(PartStore& parts, std::uint64_t stride);

  std::unique_ptr<ResultBuilder> builder_;
  std::atomic<bool> closing_ = false;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::thread thread_;
};

}  // namespace bracon::ensemble
