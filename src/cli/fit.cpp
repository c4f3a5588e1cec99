#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "bracon/core/text.hpp"
#include "bracon/study/series_fit.hpp"
#include "cli/command.hpp"
#include "cli/experiment_argument.hpp"
#include "cli/table_argument.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {
namespace {

class FitCommand : public Command {
 public:
  Usage usage() override {
    return {
        "fit", "Fit a map, an ODE or a delay model to a time series by least squares",
        experiment_.arguments(table_.arguments(
            {{"--free", &options_.free, "The values to fit, such as beta,gamma,initial.I",
              "KEY[=LOW:HIGH],..."},
             {"--observe", &options_.observe,
              "What each column measures (default: columns named as the variables)",
              "VARIABLE[=COLUMN],..."},
             {"--time", &options_.time, "The column of times or dates", "NAME"},
             {"--start", &options_.start,
              "The time or date of the initial values (default: the earliest)", "TIME"},
             {"--time-unit", &time_unit_,
              "The table's units of time (days, for dates) in one of the model's", "LENGTH"},
             {"--date-order", &date_order_, "For dates such as 01/02/2024",
              "day-first|month-first"},
             {"--where", &options_.where, "Use only such rows; may be repeated", "COLUMN=VALUE"},
             {"--log", &options_.log, "Fit the logarithms"},
             {"--log-offset", &log_offset_, "Fit the logarithms of value + C", "C"},
             {"--starts", &starts_, "The number of starting points (default: 20)", "N"},
             {"--threads", &threads_, "Starts to run at a time (default: one per core)", "N"}}))};
  }

  int run(const Catalogue& catalogue) override {
    complete_options();
    const Experiment experiment = experiment_.load(catalogue);
    const ThreadTeam team(thread_count());
    const SeriesFit fit = fit_series(experiment, table_.read(), options_);
    std::vector<std::string> notes = fit.notes;
    if (table_.json || table_.csv)
      notes.insert(notes.end(), fit.warnings.begin(), fit.warnings.end());
    const int code = table_.show({.notes = std::move(notes),
                                  .text = [&] { return series_fit_text(fit); },
                                  .json = [&] { return series_fit_json(fit); },
                                  .csv = [&] { return series_fit_csv(fit); },
                                  .plotter = "plot-fit"});
    return code == done && !fit.converged ? failure : code;
  }

 private:
  void complete_options() {
    options_.time_unit = time_unit_.value_or(options_.time_unit);
    options_.starts = starts_.value_or(options_.starts);
    options_.log = options_.log || log_offset_;
    options_.log_offset = log_offset_.value_or(0);
    if (date_order_ == "day-first") options_.date_order = DateOrder::day_first;
    if (date_order_ == "month-first") options_.date_order = DateOrder::month_first;
    if (!date_order_.empty() && !options_.date_order) {
      throw InputError("--date-order is " + in_quotes(date_order_) +
                       "; give day-first or month-first");
    }
  }

  int thread_count() const {
    if (threads_ && *threads_ < 1) throw InputError("--threads must be at least 1");
    const std::int64_t wanted = threads_.value_or(ensemble::allocate_threads().threads);
    return static_cast<int>(std::clamp<std::int64_t>(std::min(wanted, options_.starts), 1, 256));
  }

  ExperimentArgument experiment_;
  TableArgument table_;
  SeriesOptions options_;
  std::optional<double> time_unit_;
  std::optional<double> log_offset_;
  std::optional<std::int64_t> starts_;
  std::optional<std::int64_t> threads_;
  std::string date_order_;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace bracon::cli
