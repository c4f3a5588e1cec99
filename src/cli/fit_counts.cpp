#include "bracon/study/field_counts.hpp"
#include "cli/command.hpp"
#include "cli/table_argument.hpp"

namespace bracon::cli {
namespace {

class FitCountsCommand : public Command {
 public:
  Usage usage() override {
    return {
        "fit-counts", "Fit the Poisson and the negative binomial to counts from the field",
        table_.arguments(
            {{"--column", &options_.column, "The column of counts", "NAME"},
             {"--frequency", &options_.frequency,
              "The column with the number of hosts that have each count", "NAME"},
             {"--per-host", &options_.per_host, "Each row is one host: look for no frequencies"},
             {"--by", &options_.by, "Fit each value of this column apart", "NAME"},
             {"--zero-truncated", &options_.zero_truncated,
              "Hosts with a count of 0 could not be seen"},
             {"--right-truncated", &options_.right_truncated,
              "Hosts with a count above N could not be seen", "N"},
             {"--against", &against_, "Rank a result's scenarios by their match to the counts",
              "RESULT.h5"}})};
  }

  int run(const Catalogue& catalogue) override {
    FieldCounts field = fit_field_counts(table_.read(), options_);
    if (!against_.empty()) rank_scenarios(field, Results(against_, catalogue));
    return table_.show({.notes = field.notes,
                        .text = [&] { return field_counts_text(field); },
                        .json = [&] { return field_counts_json(field); },
                        .csv = [&] { return field_counts_csv(field); },
                        .plotter = "plot-counts"});
  }

 private:
  TableArgument table_;
  CountOptions options_;
  std::string against_;
};

}  // namespace

std::unique_ptr<Command> fit_counts_command() { return std::make_unique<FitCountsCommand>(); }

}  // namespace bracon::cli
