#include "bracon/ensemble/results.hpp"

#include <fmt/core.h>

#include <optional>
#include <set>

#include "ensemble/machine.hpp"
#include "ensemble/storage/provenance_keys.hpp"
#include "ensemble/storage/saved_work.hpp"

namespace bracon {

struct Results::Sources {
  ensemble::SavedWork saved;
  std::set<std::filesystem::path> named_damage;

  /// The result with the replicates added so far, if an unfinished run extends it.
  static std::optional<ensemble::SavedWork> open_extension(const std::filesystem::path& path,
                                                           const Catalogue& catalogue) {
    try {
      ensemble::SavedWork saved = ensemble::SavedWork::open(path, catalogue);
      const ResultReader* result = saved.result();
      if (result == nullptr || differences(result->experiment(), saved.experiment()).empty()) {
        return std::nullopt;
      }
      return saved;
    } catch (const std::runtime_error&) {
      return std::nullopt;  // unusable saved work must not hide a sound result
    }
  }

  static ensemble::SavedWork open(const std::filesystem::path& path, const Catalogue& catalogue,
                                  Scope scope) {
    const ensemble::PartsFolder folder(path);
    if (scope == Scope::stored) return ensemble::SavedWork::open_result(folder, catalogue);
    if (!folder.has_result()) {
      return ensemble::SavedWork::open(path, catalogue);
    }
    if (folder.has_manifest()) {
      if (std::optional<ensemble::SavedWork> saved = open_extension(path, catalogue)) {
        return std::move(*saved);
      }
      ensemble::say(fmt::format("note: this is {} as it stands; an unfinished run will replace it",
                                path.string()));
    }
    return ensemble::SavedWork::open_result(folder, catalogue);
  }
};

Results::Results(const std::filesystem::path& path, const Catalogue& catalogue, Scope scope)
    : sources_(std::make_unique<Sources>(Sources{Sources::open(path, catalogue, scope), {}})) {}

Results::~Results() = default;

const Experiment& Results::experiment() const { return sources_->saved.experiment(); }

bool Results::partial() const {
  const ensemble::SavedWork& saved = sources_->saved;
  return !saved.complete() ||
         !ensemble::provenance_value(*saved.result(), ensemble::provenance_key::partial).empty();
}

void Results::for_each_record(std::uint64_t scenario,
                              const std::function<void(const Record&)>& visit,
                              ResultReader::Snapshots snapshots) const {
  sources_->saved.for_each_record(scenario, visit, snapshots);
  for (const auto& [path, cause] : sources_->saved.damaged_parts()) {
    if (!sources_->named_damage.insert(path).second) continue;
    ensemble::say(fmt::format("{} is damaged ({}) and is left out", path.string(), cause));
  }
}

}  // namespace bracon
