#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "bracon/core/error.hpp"
#include "bracon/model/replicate.hpp"
#include "bracon/store/declaration.hpp"
#include "bracon/store/result_file.hpp"
#include "store/declaration.hpp"
#include "store/distribution.hpp"
#include "store/header.hpp"
#include "store/layout.hpp"
#include "store/summary.hpp"
#include "store/tables.hpp"

namespace bracon {
namespace store {
namespace {

std::string_view kind_name(Quantity::Kind kind) {
  return quantity_kinds.at(static_cast<std::size_t>(kind));
}

}  // namespace

/// The datasets that records go to.
class RecordWriter {
 public:
  RecordWriter(Output& output, const Description& model, const Extent& extent);
  void add(const Record& record);
  void finish();

 private:
  void describe(const Dataset& dataset, const Output::Axes& axes, const std::string& meaning,
                const char* role, std::string_view kind);
  void describe_outcome();
  void check(const Record& record) const;
  void finish_distributions();

  Output& output_;
  const Description& model_;
  Extent extent_;
  NumbersWriter outcome_;
  NumbersWriter recorded_times_;
  std::vector<NumbersWriter> series_;
  std::vector<NumbersWriter> totals_;
  std::vector<DistributionWriter> distributions_;
  std::optional<ErrorWriter> errors_;
  std::optional<SnapshotWriter> snapshots_;
  std::pair<std::uint64_t, std::uint64_t> next_{0, 0};
};

RecordWriter::RecordWriter(Output& output, const Description& model, const Extent& extent)
    : output_(output),
      model_(model),
      extent_(extent),
      outcome_(output, output.root(), "outcome", Type::int8, cell_tiling(extent),
               static_cast<int>(Outcome::not_run)),
      recorded_times_(output, output.root(), "recorded_times", Type::int64, cell_tiling(extent),
                      0) {
  describe_outcome();
  output.describe(recorded_times_.dataset().id(), {"scenario", "replicate"},
                  "how many times were recorded; later ones are missing");
  for (const Quantity& series : model.series) {
    series_.emplace_back(output, output.root(), series.name, type_of(series),
                         series_tiling(extent, model));
    describe(series_.back().dataset(), {"scenario", "replicate", "time"}, series.meaning, "series",
             kind_name(series.kind));
  }
  for (const Quantity& total : model.totals) {
    totals_.emplace_back(output, output.root(), total.name, type_of(total),
                         total_tiling(extent, model));
    describe(totals_.back().dataset(), {"scenario", "replicate"}, total.meaning, "total",
             kind_name(total.kind));
  }
  if (model.distributions.empty()) return;
  const Id index = create_group(output.root(), "index");
  for (const Distribution& declared : model.distributions) {
    distributions_.emplace_back(output, index, declared, extent);
    Output::Axes axes{"scenario", "replicate"};
    if (declared.at_every_time) axes.emplace_back("time");
    axes.push_back(declared.axis);
    describe(distributions_.back().dataset(), axes, declared.meaning, "distribution",
             declared.whole_numbers ? "count" : "real");
  }
}

void RecordWriter::describe(const Dataset& dataset, const Output::Axes& axes,
                            const std::string& meaning, const char* role, std::string_view kind) {
  output_.describe(dataset.id(), axes, meaning);
  set_text(dataset.id(), "role", role);
  set_text(dataset.id(), "kind", kind);
  set_numbers(dataset.id(), "_FillValue", dataset.type(),
              {dataset.type() == Type::real ? missing : -1});
}

void RecordWriter::describe_outcome() {
  const hid_t dataset = outcome_.dataset().id();
  output_.describe(dataset, {"scenario", "replicate"}, "how the replicate ended");
  std::vector<double> values;
  std::string meanings;
  for (const std::string_view name : outcome_names) {
    values.push_back(static_cast<double>(values.size()));
    meanings.append(meanings.empty() ? "" : " ").append(name);
  }
  set_numbers(dataset, "flag_values", Type::int8, values);
  set_text(dataset, "flag_meanings", meanings);
}

void RecordWriter::check(const Record& record) const {
  if (std::pair(record.scenario, record.replicate) < next_) {
    throw std::logic_error("records must come by scenario, then by replicate");
  }
  bool fits = record.scenario < extent_.scenarios && record.replicate < extent_.replicates &&
              record.times <= extent_.times && record.series.size() == series_.size() &&
              record.totals.size() == totals_.size() &&
              record.distributions.size() == distributions_.size();
  for (const std::vector<double>& series : record.series) fits &= series.size() == record.times;
  for (std::size_t i = 0; fits && i < distributions_.size(); ++i) {
    const std::size_t rows = record.distributions[i].size();
    fits = model_.distributions[i].at_every_time ? rows == record.times : rows <= 1;
  }
  if (!fits) throw std::logic_error("a record does not fit its experiment");
}

void RecordWriter::add(const Record& record) {
  check(record);
  const hsize_t s = record.scenario;
  const hsize_t r = record.replicate;
  next_ = {s, r + 1};
  outcome_.add(s, r, static_cast<int>(record.outcome));
  recorded_times_.add(s, r, static_cast<double>(record.times));
  for (std::size_t i = 0; i < series_.size(); ++i) series_[i].add(s, r, record.series[i]);
  for (std::size_t i = 0; i < totals_.size(); ++i) totals_[i].add(s, r, record.totals[i]);
  for (std::size_t i = 0; i < distributions_.size(); ++i) {
    distributions_[i].add(s, r, record.distributions[i]);
  }
  if (record.outcome == Outcome::failed || !record.error.empty()) {
    if (!errors_) errors_.emplace(output_);
    errors_->add(record);
  }
  if (!record.snapshots.empty()) {
    if (!snapshots_) snapshots_.emplace(output_);
    snapshots_->add(record);
  }
}

void RecordWriter::finish_distributions() {
  std::map<std::string, hsize_t> axes;
  for (std::size_t i = 0; i < distributions_.size(); ++i) {
    hsize_t& classes = axes[model_.distributions[i].axis];
    classes = std::max({classes, distributions_[i].classes(), hsize_t{1}});
  }
  for (const auto& [name, classes] : axes) write_counting_axis(output_, name, classes, name);
  NumbersReader recorded_times(recorded_times_.dataset(), recorded_times_.tiling());
  for (std::size_t i = 0; i < distributions_.size(); ++i) {
    distributions_[i].finish(axes[model_.distributions[i].axis], recorded_times);
  }
}

void RecordWriter::finish() {
  outcome_.finish();
  recorded_times_.finish();
  for (NumbersWriter& series : series_) series.finish();
  for (NumbersWriter& total : totals_) total.finish();
  finish_distributions();
  if (errors_) errors_->finish();
  if (snapshots_) snapshots_->finish();
  SummaryWriter summary(output_);
  for (std::size_t i = 0; i < series_.size(); ++i) summary.add(model_.series[i].name, series_[i]);
  for (std::size_t i = 0; i < totals_.size(); ++i) summary.add(model_.totals[i].name, totals_[i]);
}

}  // namespace store

struct ResultWriter::Writing {
  Writing(std::filesystem::path file, Experiment plan)
      : path(std::move(file)), experiment(std::move(plan)) {}
  ~Writing() {
    const auto lock = store::use_hdf5();
    records.reset();
    output.reset();
  }

  template <class Work>
  void guarded(const Work& work) {
    const auto lock = store::use_hdf5();
    if (ended) throw std::logic_error("the result file is already finished, or has failed");
    try {
      work();
    } catch (const store::FileError& error) {
      ended = true;
      if (output) output->abandon();
      throw Failure(fmt::format("{}: cannot write the result: {}", path.string(), error.what()));
    }
  }

  std::filesystem::path path;
  Experiment experiment;
  std::pair<int, int> revisions{experiment.model().description.revision, draw_revision};
  std::optional<store::Output> output;
  std::optional<store::RecordWriter> records;
  bool ended = false;
};

ResultWriter::ResultWriter(const std::filesystem::path& path, const Experiment& experiment,
                           std::uint64_t replicates)
    : writing_(std::make_unique<Writing>(path, experiment)) {
  require_model_code(experiment, path.string());
  check_result_names(experiment);
  if (replicates == 0) throw std::logic_error("a result needs room for one replicate");
  const store::Extent extent{experiment.scenario_count(), replicates, experiment.times().size()};
  writing_->guarded([&] {
    store::Output& output = writing_->output.emplace(path);
    store::write_header(output, experiment, extent);
    writing_->records.emplace(output, writing_->experiment.model().description, extent);
  });
}

ResultWriter::~ResultWriter() = default;

void ResultWriter::add(const Record& record) {
  writing_->guarded([&] { writing_->records->add(record); });
}

void ResultWriter::set_revisions(int of_model, int of_draws) {
  writing_->revisions = {of_model, of_draws};
}

void ResultWriter::finish(const Provenance& provenance) {
  writing_->guarded([&] {
    writing_->ended = true;
    writing_->records->finish();
    writing_->records.reset();
    store::set_integer(writing_->output->root(), "model_revision", writing_->revisions.first);
    store::set_integer(writing_->output->root(), "draw_revision", writing_->revisions.second);
    store::Id group = store::create_group(writing_->output->root(), "provenance");
    for (const auto& [name, text] : provenance) store::set_text(group, name.c_str(), text);
    group = {};
    writing_->output->close();
  });
}

}  // namespace bracon
