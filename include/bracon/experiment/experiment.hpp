#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/model/model.hpp"

namespace bracon {

/// A validated experiment: a model and its scenarios. A scenario is computed from its index, so
/// their number costs no memory. Copies are cheap, and const members are safe on many threads.
class Experiment {
 public:
  /// Reads a file, with `settings` as KEY=VALUE on top of it. Throws InputError.
  static Experiment load(const std::filesystem::path& path, const Catalogue& catalogue,
                         const std::vector<std::string>& settings = {});
  /// The same from text; `name` stands for the file in messages.
  static Experiment parse(std::string_view text, const std::string& name,
                          const Catalogue& catalogue,
                          const std::vector<std::string>& settings = {});

  const Model& model() const;
  std::uint64_t scenario_count() const;
  /// Every key of that scenario, defaults included.
  Parameters scenario(std::uint64_t index) const;
  /// The keys that differ between scenarios; in a grid the last varies fastest.
  const std::vector<Parameter>& swept() const;

  /// The greatest `replicates` of any scenario: the length of the replicate axis.
  std::uint64_t replicates() const;
  /// The recorded times of the longest scenario; those of the others are a prefix of them.
  const std::vector<double>& times() const;

  /// TOML with all defaults filled in and files inlined, which parses to the same experiment.
  const std::string& text() const;
  /// Finished sentences, each with its place in the file.
  const std::vector<std::string>& warnings() const;

 private:
  struct Plan;
  explicit Experiment(std::shared_ptr<const Plan> plan) : plan_(std::move(plan)) {}
  std::shared_ptr<const Plan> plan_;
};

}  // namespace bracon
