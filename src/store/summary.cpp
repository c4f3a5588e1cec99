#include "store/summary.hpp"

#include <algorithm>
#include <cmath>

#include "store/column.hpp"
#include "store/statistics.hpp"

namespace bracon::store {
namespace {

/// One statistic of one series or total, in chunks of the source's scenarios and times.
class Statistic {
 public:
  Statistic(Output& output, hid_t group, const std::string& name, const std::string& meaning,
            Type type, const Tiling& tiling, hsize_t width)
      : output_(output),
        has_time_(tiling.whole.has_time),
        width_(width),
        dataset_(group, {name, type, position(tiling.whole.scenarios, tiling.whole.times, width),
                         position(tiling.chunk.scenarios, tiling.chunk.times, width)}),
        words_(tiling.chunk.scenarios * tiling.chunk.times * width) {
    Output::Axes axes{"scenario"};
    if (has_time_) axes.emplace_back("time");
    if (width > 1) axes.emplace_back("quantile");
    output.describe(dataset_.id(), axes, meaning);
    if (type == Type::real) set_numbers(dataset_.id(), "_FillValue", type, {missing});
  }

  void set(std::size_t place, double value) { words_[place] = word_of(value, dataset_.type()); }
  void write(hsize_t scenario, hsize_t time) {
    dataset_.write_chunk(position(scenario, time, 0), output_.compress(words_, dataset_.type()));
  }

 private:
  Shape position(hsize_t scenario, hsize_t time, hsize_t level) const {
    Shape shape{scenario};
    if (has_time_) shape.push_back(time);
    if (width_ > 1) shape.push_back(level);
    return shape;
  }

  Output& output_;
  bool has_time_;
  hsize_t width_;
  Dataset dataset_;
  std::vector<std::uint64_t> words_;
};

/// Gives the statistics over all replicates, for the scenarios and times of one chunk after
/// another.
class Columns {
 public:
  explicit Columns(const NumbersWriter& source)
      : dataset_(source.dataset()), tiling_(source.tiling()) {}

  Extent load(hsize_t scenario, hsize_t time) {
    start_ = {scenario, 0, time};
    box_ = tiling_.inside({scenario, 0}, time);
    box_.replicates = tiling_.whole.replicates;
    if (box_.replicates <= summary_budget) dataset_.read(start_, box_.shape(), values_);
    return box_;
  }

  Statistics at(hsize_t scenario, hsize_t time) {
    if (box_.replicates > summary_budget) {
      return statistics_in_passes([&](const auto& visit) { stream(visit); });
    }
    sample_.clear();
    for (hsize_t r = 0; r < box_.replicates; ++r) {
      const double value = values_[(scenario * box_.replicates + r) * box_.times + time];
      if (!std::isnan(value)) sample_.push_back(value);
    }
    return statistics_of(sample_);
  }

 private:
  /// With this many replicates a chunk has one scenario and one time.
  void stream(const std::function<void(std::span<const double>)>& visit) {
    const hsize_t step = tiling_.chunk.replicates;
    for (hsize_t r = 0; r < box_.replicates; r += step) {
      dataset_.read({start_[0], r, start_[2]}, {1, std::min(step, box_.replicates - r), 1},
                    values_);
      std::erase_if(values_, [](double value) { return std::isnan(value); });
      visit(values_);
    }
  }

  const Dataset& dataset_;
  const Tiling& tiling_;
  Shape start_;
  Extent box_;
  std::vector<double> values_;
  std::vector<double> sample_;
};

}  // namespace

SummaryWriter::SummaryWriter(Output& output)
    : output_(output), group_(create_group(output.root(), "summary")) {
  ColumnWriter levels(output, group_, "quantile", Type::real);
  for (const double level : quantile_levels) levels.add_real(level);
  output.add_axis("quantile", levels.finish(), "level of the quantile");
}

void SummaryWriter::add(const std::string& name, const NumbersWriter& source) {
  constexpr hsize_t levels = quantile_levels.size();
  const Tiling& tiling = source.tiling();
  const auto statistic = [&](const char* suffix, const char* meaning, Type type, hsize_t width) {
    return Statistic(output_, group_, name + suffix, meaning + name, type, tiling, width);
  };
  Statistic n = statistic("_n", "replicates with a value of ", Type::int64, 1);
  Statistic mean = statistic("_mean", "mean of ", Type::real, 1);
  Statistic sd = statistic("_sd", "standard deviation of ", Type::real, 1);
  Statistic quantiles = statistic("_quantiles", "quantiles of ", Type::real, levels);

  Columns columns(source);
  for (hsize_t scenario = 0; scenario < tiling.whole.scenarios;
       scenario += tiling.chunk.scenarios) {
    for (hsize_t time = 0; time < tiling.whole.times; time += tiling.chunk.times) {
      const Extent box = columns.load(scenario, time);
      for (hsize_t s = 0; s < box.scenarios; ++s) {
        for (hsize_t t = 0; t < box.times; ++t) {
          const Statistics found = columns.at(s, t);
          const std::size_t place = s * tiling.chunk.times + t;
          n.set(place, static_cast<double>(found.n));
          mean.set(place, found.mean);
          sd.set(place, found.sd);
          for (hsize_t i = 0; i < levels; ++i)
            quantiles.set(place * levels + i, found.quantiles[i]);
        }
      }
      for (Statistic* part : {&n, &mean, &sd, &quantiles}) part->write(scenario, time);
    }
  }
}

}  // namespace bracon::store
