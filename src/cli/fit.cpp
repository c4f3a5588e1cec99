#include <algorithm>
#include <utility>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "bracon/core/text.hpp"
#include "bracon/study/series_fit.hpp"
#include "bracon/table/column_names.hpp"
#include "cli/command.hpp"
#include "cli/experiment_argument.hpp"
#include "cli/table_argument.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {
namespace {

/// What the word stands for among the `choices`; nothing if the option was not given.
template <class Choice>
std::optional<Choice> choice_of(const std::string& option, const std::string& word,
                                const std::vector<std::pair<std::string, Choice>>& choices) {
  std::vector<std::string> words;
  for (const auto& [name, choice] : choices) {
    if (name == word) return choice;
    words.push_back(name);
  }
  if (word.empty()) return std::nullopt;
  throw InputError(option + " is " + in_quotes(word) + "; give " + quoted_list(words));
}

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
             {"--names-from", &options_.names_from,
              "In a long table, the column that names what each row counts", "NAME"},
             {"--values-from", &options_.values_from, "In a long table, the column of observations",
              "NAME"},
             {"--time", &options_.time,
              "The column of times or dates, or several such as year,week", "NAME"},
             {"--time-as", &time_form_,
              "What times such as 202307 are: numbers, dates, weeks, months or quarters", "FORM"},
             {"--time-wraps", &options_.time_wraps,
              "The times start again after this many, as weeks do after 52", "LENGTH"},
             {"--start", &options_.start,
              "The time or date of the initial values (default: the earliest)", "TIME"},
             {"--time-unit", &time_unit_,
              "The table's units of time (days, for dates) in one of the model's", "LENGTH"},
             {"--date-order", &date_order_, "For dates such as 01/02/2024",
              "day-first|month-first|year-first"},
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
    options_.date_order = choice_of<DateOrder>("--date-order", date_order_,
                                               {{"day-first", DateOrder::day_first},
                                                {"month-first", DateOrder::month_first},
                                                {"year-first", DateOrder::year_first}});
    options_.time_form = choice_of<TimeForm>("--time-as", time_form_,
                                             {{"numbers", TimeForm::numbers},
                                              {"dates", TimeForm::dates},
                                              {"weeks", TimeForm::weeks},
                                              {"months", TimeForm::months},
                                              {"quarters", TimeForm::quarters}});
    // Who asks for the rows called "total" must get them.
    for (const std::string& condition : options_.where) {
      if (summary_label(condition.substr(condition.find('=') + 1)) >= SummaryLabel::possible) {
        table_.options.totals = TableOptions::Totals::keep;
      }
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
  std::string time_form_;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace bracon::cli
