// Copies of a run that MPI has not joined learn only through the disk that they have the same work.
#pragma once

#include <cstdint>
#include <filesystem>

#include "ensemble/machine.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

/// While it lives, share `part` of an array is this copy's, among those of one launch.
class ShareClaim {
 public:
  ShareClaim(const PartsFolder& folder, std::uint64_t part, const Launcher& launcher);
  ~ShareClaim();
  ShareClaim(const ShareClaim&) = delete;
  ShareClaim& operator=(const ShareClaim&) = delete;

  /// Whether another copy was quicker.
  bool lost() const { return lost_; }

 private:
  std::filesystem::path path_;
  bool lost_ = false;
};

}  // namespace bracon::ensemble
