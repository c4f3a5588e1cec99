#include "bracon/model/roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "bracon/core/error.hpp"
#include "bracon/model/check_roles.hpp"
#include "model/lookup.hpp"

namespace bracon {
namespace {

/// In the order of Role.
constexpr std::array<std::string_view, 15> role_names{"population",
                                                      "susceptible",
                                                      "infected",
                                                      "infectious",
                                                      "removed",
                                                      "incidence",
                                                      "front",
                                                      "final_size",
                                                      "peak",
                                                      "peak_time",
                                                      "duration",
                                                      "counts_per_individual",
                                                      "secondary_cases",
                                                      "first_secondary_cases",
                                                      "age_structure"};
static_assert(role_names.size() == static_cast<std::size_t>(Role::age_structure) + 1);

/// Why the role does not suit its record, or nothing.
std::string role_fault(const Description& model, const RecordRole& declared) {
  const Role role = declared.role;
  if (role != Role::counts_per_individual && !(declared.of.empty() && declared.by.empty())) {
    return "only counts per individual take `of` and `by`; leave them out";
  }
  if (role < Role::final_size) {
    if (!find_declared(model.series, declared.record)) return "name one of its series";
    const bool has_classes =
        find_role(model.roles, Role::susceptible) && find_role(model.roles, Role::infectious);
    const bool lacks_classes = role == Role::incidence && !has_classes;
    return lacks_classes ? "declare its susceptible and infectious series as well" : "";
  }
  if (role < Role::counts_per_individual) {
    return find_declared(model.totals, declared.record) ? "" : "name one of its totals";
  }
  const auto index = find_declared(model.distributions, declared.record);
  if (!index) return "name one of its distributions";
  if (role == Role::age_structure) return "";
  const Distribution& distribution = model.distributions[*index];
  if (!distribution.whole_numbers) return "name a distribution of whole numbers";
  if (role != Role::counts_per_individual) {
    return distribution.at_every_time ? "name a distribution that is recorded once" : "";
  }
  for (const std::string& series : {declared.of, declared.by}) {
    if (series.empty() || find_declared(model.series, series)) continue;
    return fmt::format("`of` and `by` must name its series, and \"{}\" is none", series);
  }
  const bool lacks_times = !declared.by.empty() && !distribution.at_every_time;
  return lacks_times ? "counts of searchers must be recorded at every time" : "";
}

}  // namespace

const RecordRole* find_role(const Roles& roles, Role role) {
  const auto found = std::find_if(roles.begin(), roles.end(),
                                  [&](const RecordRole& each) { return each.role == role; });
  return found == roles.end() ? nullptr : &*found;
}

bool has_role(const Roles& roles, std::string_view record, Role role) {
  return std::any_of(roles.begin(), roles.end(), [&](const RecordRole& each) {
    return each.role == role && each.record == record;
  });
}

std::string_view role_name(Role role) { return role_names.at(static_cast<std::size_t>(role)); }

bool role_named(std::string_view name, Role& role) {
  const auto* const found = std::find(role_names.begin(), role_names.end(), name);
  if (found != role_names.end()) role = static_cast<Role>(found - role_names.begin());
  return found != role_names.end();
}

double value_or(const ScenarioValues& values, std::string_view name, double otherwise) {
  const auto found = values.find(name);
  return found == values.end() ? otherwise : found->second;
}

void check_roles(const Description& model) {
  for (const RecordRole& declared : model.roles) {
    const std::string fault = role_fault(model, declared);
    if (fault.empty()) continue;
    throw InputError(fmt::format("model \"{}\": \"{}\" cannot have the role {}; {}", model.name,
                                 declared.record, role_name(declared.role), fault));
  }
}

}  // namespace bracon
