// From written transitions and events to those of a Definition.
#pragma once

#include <string>
#include <vector>

#include "bracon/expression/rule.hpp"
#include "equations/terms.hpp"

namespace bracon::equations {

using expression::WrittenRule;

// Each throws expression::Mistake.

/// Those under "transitions" or "events"; none if the key has no value.
std::vector<WrittenRule> rules_under(const Parameters& values, const std::string& key);

TransitionRule compile_transition(const WrittenRule& rule, const Definition& definition,
                                  Terms& terms);
EventRule compile_event(const WrittenRule& rule, const Definition& definition, Terms& terms);

}  // namespace bracon::equations
