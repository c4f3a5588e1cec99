#include "experiment/sweep.hpp"

#include <fmt/core.h>

#include "bracon/experiment/experiment.hpp"
#include "experiment/sampling.hpp"
#include "experiment/values.hpp"

namespace bracon::planning {

Sweep::Sweep(const Entries& entries, const std::vector<Parameter>& parameters,
             const std::filesystem::path& folder) {
  if (!entries.design.empty()) read_design(entries.design, parameters, folder);
  for (const Node& entry : entries.sweep) {
    if (find(entry.key)) {
      refuse(entry.place, entry.key + " is in both [sweep] and [design]; remove it from one");
    }
    axes_.emplace_back(declared_parameter(parameters, entry), entry, Axis::Use::grid, folder);
    grid_size_ *= axes_.back().size();
    if (grid_size_ > Experiment::max_scenarios / design_.count) {
      refuse(entry.place,
             fmt::format("with {} the sweep passes the limit of {} scenarios; take fewer values, "
                         "or sample them with a [design]",
                         entry.key, Experiment::max_scenarios));
    }
  }
  std::uint64_t stride = grid_size_;
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    if (!in_design(axis)) stride /= axes_[axis].size();
    strides_.push_back(stride);
  }
}

void Sweep::read_design(const Section& entries, const std::vector<Parameter>& parameters,
                        const std::filesystem::path& folder) {
  for (const Node& entry : entries) {
    if (entry.key == "kind") {
      design_.kind = std::get<std::string>(
          read_value(Parameter::choice("design.kind", {"latin-hypercube", "sobol"}, ""), entry));
    } else if (entry.key == "count") {
      design_.count = std::get<std::int64_t>(read_value(
          Parameter::integer("design.count", {}, {1, Experiment::max_scenarios}, ""), entry));
    } else if (entry.key == "seed") {
      design_.seed = std::get<std::int64_t>(
          read_value(Parameter::integer("design.seed", {}, non_negative, ""), entry));
    } else {
      axes_.emplace_back(declared_parameter(parameters, entry), entry, Axis::Use::design, folder);
    }
  }
  const std::string& place = entries[0].place;
  if (design_.kind.empty()) refuse(place, R"([design] needs kind = "latin-hypercube" or "sobol")");
  if (!find_entry(entries, "count")) refuse(place, "[design] needs count, its number of points");
  if (axes_.empty()) {
    refuse(place, "[design] varies no key; add a line such as \"KEY\" = { from = 1, to = 2 }");
  }
  if (axes_.size() > SobolColumn::max_dimensions) {
    refuse(place, fmt::format("a design may vary {} keys at most", SobolColumn::max_dimensions));
  }

  const bool sobol = design_.kind == "sobol";
  if (!sobol) design_.seed = design_.seed.value_or(1);
  const Stream design = Stream(design_.seed.value_or(0))("design");
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const Stream random = design(axes_[i].parameter().key);
    if (sobol) {
      design_.columns.emplace_back(SobolColumn(i, design_.seed ? random.word(0) : 0));
    } else {
      design_.columns.emplace_back(LatinColumn(design_.count, random));
    }
  }
}

std::optional<std::size_t> Sweep::find(std::string_view key) const {
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    if (axes_[axis].parameter().key == key) return axis;
  }
  return {};
}

Value Sweep::value(std::size_t axis, std::uint64_t scenario) const {
  const std::uint64_t position = scenario / strides_[axis];
  return in_design(axis) ? axes_[axis].at_share(design_.columns[axis](position))
                         : axes_[axis].at(position % axes_[axis].size());
}

}  // namespace bracon::planning
