#include <iostream>

#include "bracon/study/comparison.hpp"
#include "cli/command.hpp"
#include "cli/summary_arguments.hpp"

namespace bracon::cli {
namespace {

class CompareCommand final : public Command {
 public:
  Usage usage() override {
    return {"compare", "Say how the scenarios of a result differ from a baseline",
            arguments_.with("Print CSV, one row for each scenario and measure",
                            {{"--baseline", &baseline_,
                              "A name, compared at equal swept values, or a scenario's number; the "
                              "first by default",
                              "NAME_OR_INDEX"}})};
  }

  int run(const Catalogue& catalogue) override {
    const ComparisonOptions options{arguments_.format(), baseline_, arguments_.measures,
                                    arguments_.burn_in};
    const Results results(arguments_.result, catalogue, arguments_.scope());
    arguments_.warn_if_partial(results);
    write_comparison(std::cout, results, options);
    return done;
  }

 private:
  SummaryArguments arguments_;
  std::string baseline_;
};

}  // namespace

std::unique_ptr<Command> compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace bracon::cli
