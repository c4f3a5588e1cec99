#include "ensemble/storage/output.hpp"

#include <fmt/core.h>

#include <span>

#include "ensemble/machine.hpp"
#include "ensemble/storage/files.hpp"
#include "ensemble/storage/incompatibility.hpp"
#include "ensemble/storage/provenance_keys.hpp"
#include "ensemble/storage/saved_work.hpp"

namespace bracon::ensemble {

void check_output(const PartsFolder& folder) {
  const std::filesystem::path& path = folder.result();
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (!path.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw InputError(fmt::format("-o {}: not a plain file; give a name such as result.h5",
                                 shell_quote(path.string())));
  }
  if (!std::filesystem::is_directory(folder_of(path), error)) {
    throw InputError(fmt::format("{}: there is no folder {}; create it, or choose another output",
                                 path.string(), folder_of(path).string()));
  }
}

bool check_earlier_work(const PartsFolder& folder, const Experiment& experiment,
                        const Catalogue& catalogue) {
  if (!exists(folder.result()) && !exists(folder.manifest_path())) return false;
  std::string why;
  try {
    const auto saved = SavedWork::open(folder.result(), catalogue);
    why = incompatibility(saved.experiment(), experiment);
    if (why.empty()) {
      return saved.complete() && is_whole(*saved.result()) &&
             differences(saved.experiment(), experiment).empty();
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\nChoose another output, or add --force to replace this one.",
                                 error.what()));
  } catch (const Failure&) {
    return false;  // damaged saved work, which the run mends
  }
  throw InputError(
      fmt::format("{} belongs to another experiment ({}); choose another output, or add --force to "
                  "replace it",
                  folder.result().string(), why));
}

void write_whole_file(const std::filesystem::path& path, std::string_view text) {
  TemporaryFile file(path.parent_path());
  file.write(std::as_bytes(std::span(text)));
  file.publish(path);
}

}  // namespace bracon::ensemble
