#include "bracon/study/summary.hpp"

#include <iostream>

#include "bracon/core/error.hpp"
#include "cli/command.hpp"

namespace bracon::cli {
namespace {

class SummaryCommand final : public Command {
 public:
  Usage usage() override {
    return {
        "summary",
        "Say what a result shows, or what is finished of it so far",
        {{"RESULT", &result_, "The result file", "", true},
         {"--json", &json_, "Print JSON"},
         {"--csv", &csv_, "Print CSV, one row for each scenario"},
         {"--curves", &curves_, "With --json: add the curves that figures are drawn from"},
         {"--scenario", &scenario_, "Only this scenario, counted from 0", "N"},
         {"--burn-in", &burn_in_, "Leave out earlier times, in place of record.burn_in", "TIME"},
         {"--stored", &stored_,
          "Read the result file as it stands, without what an unfinished run adds"}}};
  }

  int run(const Catalogue& catalogue) override {
    if (json_ && csv_) throw InputError("--json and --csv are different formats; choose one");
    if (curves_ && !json_) throw InputError("--curves adds lists that only JSON holds; add --json");
    SummaryOptions options{.curves = curves_, .burn_in = burn_in_};
    if (json_) options.format = SummaryOptions::Format::json;
    if (csv_) options.format = SummaryOptions::Format::csv;
    if (scenario_) options.scenario = static_cast<std::uint64_t>(*scenario_);

    const Results results(result_, catalogue,
                          stored_ ? Results::Scope::stored : Results::Scope::latest);
    if (results.partial() && (json_ || csv_)) {
      std::cerr << "warning: this summary is partial; more replicates are still to come\n";
    }
    write_summary(std::cout, results, options);
    return done;
  }

 private:
  std::string result_;
  bool json_ = false;
  bool csv_ = false;
  bool curves_ = false;
  bool stored_ = false;
  std::optional<std::int64_t> scenario_;
  std::optional<double> burn_in_;
};

}  // namespace

std::unique_ptr<Command> summary_command() { return std::make_unique<SummaryCommand>(); }

}  // namespace bracon::cli
