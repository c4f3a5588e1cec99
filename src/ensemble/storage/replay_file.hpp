#pragma once

#include <filesystem>
#include <memory>

#include "bracon/store/result_file.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

/// The result of --replay, which holds one record.
class ReplayFile {
 public:
  /// Throws InputError if it cannot be written, or if a file is in its way and not `force`.
  ReplayFile(std::filesystem::path output, bool force);
  ~ReplayFile();

  void write(const Experiment& experiment, const Record& record, Provenance provenance);

 private:
  std::filesystem::path output_;
  PartsFolder folder_;
  bool force_;
  std::unique_ptr<TemporaryFile> file_;
};

}  // namespace bracon::ensemble
