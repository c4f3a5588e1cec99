// Warnings about a model that compiles, but may not say what its author meant.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "bracon/model/written.hpp"
#include "equations/rules.hpp"

namespace bracon::equations {

/// Adds the key "initial.X" of each variable that something changes.
void note_changed_variables(const Definition& definition, std::set<std::string>& used);

class Doubts {
 public:
  explicit Doubts(std::vector<std::string>& warnings) : warnings_(warnings) {}

  void about_rules(const Definition& definition, const WrittenVersion& version,
                   const std::vector<WrittenRule>& transitions);
  /// Throws InputError for an unused key that does not stand in its own table.
  void about_unused(const Definition& names, const WrittenKeys& keys,
                    const std::set<std::string>& used);

 private:
  void about_empty_classes(const Definition& definition, const WrittenVersion& version,
                           const std::vector<WrittenRule>& transitions);
  void about_negative_values(const Definition& definition, const WrittenVersion& version);
  /// Each once, though several versions may raise it.
  void warn(const std::string& place, const std::string& message);

  std::vector<std::string>& warnings_;
  std::set<std::string> told_;
};

}  // namespace bracon::equations
