#include <gtest/gtest.h>

#include "bracon/core/error.hpp"
#include "bracon/model/check_roles.hpp"
#include "bracon/model/outbreak_theory.hpp"
#include "bracon/model/search_theory.hpp"
#include "bracon/models/catalogue.hpp"

namespace bracon {

TEST(Roles, OneThatDoesNotSuitItsRecordIsRefused) {
  Description model{.name = "toy",
                    .series = {{"sheep", ""}},
                    .distributions = {{"each", "worms", ""}, {"once", "ticks", "", false}}};
  for (const RecordRole& wrong : Roles{{"goats", Role::population},
                                       {"sheep", Role::final_size},
                                       {"sheep", Role::incidence},
                                       {"sheep", Role::population, "sheep"},
                                       {"each", Role::secondary_cases},
                                       {"each", Role::counts_per_individual, "goats"},
                                       {"once", Role::counts_per_individual, "sheep", "sheep"}}) {
    model.roles = {wrong};
    EXPECT_THROW(check_roles(model), InputError) << wrong.record << role_name(wrong.role);
  }
  model.roles = {{"once", Role::counts_per_individual, "sheep"}};
  EXPECT_NO_THROW(check_roles(model));
}

TEST(Roles, BuiltInModelsOfferTheShorthands) {
  const Description hosts = host_parasitoid_model().description;
  Parameters parameters = default_parameters(hosts);
  parameters.set("arena.boundary", std::string("absorbing")).set("parasitoid.radius", 0.5);
  EXPECT_EQ(hosts.search->searchers, "parasitoids");
  EXPECT_EQ(hosts.search->geometry(parameters).arena.boundary(), Boundary::absorbing);
  EXPECT_EQ(hosts.search->geometry(parameters).radius, 0.5);

  const Description epidemic = spatial_sir_model().description;
  EXPECT_EQ(epidemic.outbreak->duration, "outbreak_duration");
  EXPECT_EQ(epidemic.outbreak->setting(default_parameters(epidemic)).r0, 2);
}

}  // namespace bracon
