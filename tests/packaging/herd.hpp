// Sheep with an epidemic, worms and biting flies. It uses nothing that version 0.1 lacks, and wrote
// tests/formats/version-1/herd.h5 with that version.
#pragma once

#include <cmath>
#include <numbers>

#include <bracon/model/mean_field.hpp>
#include <bracon/model/outbreak_theory.hpp>
#include <bracon/model/search_theory.hpp>
#include <bracon/models/catalogue.hpp>
#include <bracon/program.hpp>

struct Herd {
  static constexpr int sheep = 200, first_cases = 2, flies = 50;
  static constexpr double side = 10, reach = 1;

  static std::optional<bracon::Counterpart> equations(const bracon::Parameters& scenario) {
    bracon::Counterpart sir{.label = "the SIR equations", .model = "sir"};
    for (const bracon::Model& model : bracon::built_in_models()) {
      if (model.description.name == "sir") sir.equations = model.description.equations;
    }
    sir.parameters.set("parameters.beta", scenario.real("fever.r0") / sheep / 2)
        .set("parameters.gamma", 0.5)
        .set("initial.S", 1.0 * (sheep - first_cases))
        .set("initial.I", 1.0 * first_cases)
        .set("initial.R", 0.0);
    sir.matches = {{"well", "S"}, {"past", "R"}};
    return sir;
  }

  static bracon::Description describe() {
    using namespace bracon;
    using Kind = Quantity::Kind;
    const auto geometry = [](const Parameters& /*scenario*/) {
      return SearchTheory::Geometry{Arena(side), reach};
    };
    const auto setting = [](const Parameters& scenario) {
      return OutbreakTheory::Setting{sheep, sheep - first_cases, first_cases,
                                     scenario.real("fever.r0")};
    };
    return {.name = "herd",
            .summary = "sheep with a fever, worms and flies",
            .clock = {.length = 60},
            .parameters = {Parameter::real("fever.r0", 2, non_negative, "cases from one case"),
                           Parameter::choice("pasture", {"dry", "wet"}, "wet doubles the worms"),
                           Parameter::flag("spare.flag", true, "unused"),
                           Parameter::list("spare.list", {1, 2}, any_number, "unused"),
                           Parameter::integer("spare.number", 3, {0, 9}, "unused")},
            .series = {{"well", "not yet infected", Kind::count},
                       {"brewing", "infected", Kind::count},
                       {"ill", "infectious", Kind::count},
                       {"past", "recovered", Kind::count},
                       {"new_cases", "infections in this step", Kind::count},
                       {"sheep", "all sheep", Kind::population},
                       {"flies", "all flies", Kind::population}},
            .totals = {{"cases", "ever infected", Kind::count},
                       {"worst", "the most ill at once", Kind::count},
                       {"worst_at", "when that was"},
                       {"lasted", "when the fever ended"}},
            .distributions = {{"worm_counts", "worms", "sheep with this many worms"},
                              {"bite_counts", "bites", "sheep with this many bites"}},
            .search = std::make_shared<SearchTheory>(
                SearchTheory{"sheep", "flies", "bite_counts", geometry}),
            .outbreak = std::make_shared<OutbreakTheory>(
                OutbreakTheory{"cases", "worst", "worst_at", "lasted", "", "", "", setting}),
            .mean_field = std::make_shared<MeanField>(MeanField{equations})};
  }

  Herd(const bracon::Parameters& scenario, const bracon::Stream& random)
      : r0(scenario.real("fever.r0")), mean_worms(scenario.choice("pasture") == "wet" ? 4 : 2) {
    count_parasites(random);
  }

  // Reed and Frost's chain, with a latent step.
  void step(const bracon::Stream& random) {
    const bracon::Stream contacts = random("contacts");
    int infected = 0;
    for (int i = 0; i < well; ++i) infected += contacts.uniform(i) > std::exp(-r0 * ill / sheep);
    well -= infected;
    ill = brewing;
    brewing = infected;
    ++now;
    if (ill > worst) {
      worst = ill;
      worst_at = now;
    }
    if (ill + brewing == 0 && lasted == 0) lasted = now;
    count_parasites(random);
  }

  // Worms are geometric, which is k = 1. Bites are binomial, as under random search.
  void count_parasites(const bracon::Stream& random) {
    const bracon::Stream grazing = random("worms"), biting = random("bites");
    const auto tally = [](std::vector<double>& frequencies, std::size_t count) {
      if (count >= frequencies.size()) frequencies.resize(count + 1);
      ++frequencies[count];
    };
    worms.clear();
    bites.clear();
    for (int i = 0; i < sheep; ++i) {
      tally(worms, std::log1p(-grazing.uniform(i)) / std::log(mean_worms / (1 + mean_worms)));
      const double share = std::numbers::pi * reach * reach / (side * side);
      double left = biting.uniform(i);
      int count = 0;
      for (double p = std::pow(1 - share, flies); left > p && count < flies; ++count) {
        left -= p;
        p *= share / (1 - share) * (flies - count) / (count + 1);
      }
      tally(bites, count);
    }
  }

  void observe(bracon::Observer& observer) const {
    observer.series("well", well);
    observer.series("brewing", brewing);
    observer.series("ill", ill);
    observer.series("past", sheep - well - brewing - ill);
    observer.series("new_cases", brewing);
    observer.series("sheep", sheep);
    observer.series("flies", flies);
    observer.total("cases", sheep - well);
    observer.total("worst", worst);
    observer.total("worst_at", worst_at);
    if (lasted > 0) observer.total("lasted", lasted);
    observer.distribution("worm_counts", worms);
    observer.distribution("bite_counts", bites);
  }

  void state(bracon::Archive& archive) {
    archive(well, brewing, ill, now, worst, worst_at, lasted, worms, bites);
  }

  double r0, mean_worms;
  int well = sheep - first_cases, brewing = 0, ill = first_cases;
  int now = 0, worst = first_cases, worst_at = 0, lasted = 0;
  std::vector<double> worms, bites;
};
