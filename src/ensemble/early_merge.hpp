#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "ensemble/result_draft.hpp"
#include "ensemble/shelf.hpp"

namespace bracon::ensemble {

/// Merges saved parts on a thread of its own while later ones are computed, so that many cores do
/// not wait long for one at the end. It is only a head start: at any trouble it gives up, and the
/// merge proper meets that trouble again and reports it.
class EarlyMerge {
 public:
  /// It looks for new parts every `pause` seconds, or less often if that takes long.
  EarlyMerge(const Folder& folder, const std::string& lineage, const Experiment& experiment,
             double pause);
  ~EarlyMerge();
  EarlyMerge(const EarlyMerge&) = delete;
  EarlyMerge& operator=(const EarlyMerge&) = delete;

  /// Stops it, and gives what it has of all the experiment's tasks; null if nothing.
  std::unique_ptr<ResultDraft> take();

 private:
  void follow(const Folder& folder, const std::string& lineage, const Experiment& experiment,
              double pause);
  void add_what_is_ready(Shelf& shelf, std::uint64_t stride);

  std::unique_ptr<ResultDraft> draft_;
  std::atomic<bool> closing_ = false;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::thread thread_;
};

}  // namespace bracon::ensemble
