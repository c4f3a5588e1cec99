#include "equations/systems.hpp"

#include <algorithm>
#include <cmath>

namespace bracon::equations {
namespace {

double value_in(double number) { return number; }
double value_in(Dual number) { return number.value; }

template <class Number>
void evaluate_flow(const Definition& definition, const SolverInputs& inputs, const State& values,
                   std::span<const Number> in, std::span<Number> out) {
  thread_local std::vector<Number> scratch;
  scratch.resize(values.size() + definition.flow.outputs());
  const std::span<Number> read(scratch.data(), values.size());
  const std::span<Number> flow(scratch.data() + values.size(), definition.flow.outputs());
  std::copy(values.begin(), values.end(), read.begin());
  inputs.place(in, read);
  definition.flow(read, flow);
  // A solver's trial may stray just below zero, where a root or a power has no value.
  if (std::any_of(flow.begin(), flow.end(), [](Number x) { return std::isnan(value_in(x)); })) {
    for (std::size_t i = 0; i < definition.variables.size(); ++i) {
      if (!definition.is_signed[i] && value_in(read[i]) < 0) read[i] = 0;
    }
    definition.flow(read, flow);
  }
  std::copy_n(flow.begin(), out.size(), out.begin());
}

}  // namespace

SolverInputs::SolverInputs(const Definition& definition, const std::vector<double>& delays,
                           std::size_t counts, bool timed)
    : variables_(definition.variables.size()) {
  shape_.kind = definition.form == Form::map ? System::Kind::map
                : delays.empty()             ? System::Kind::ode
                                             : System::Kind::delay;
  shape_.size = variables_ + counts;
  shape_.timed = timed;
  if (std::count(definition.is_signed.begin(), definition.is_signed.end(), true) > 0) {
    shape_.is_signed = definition.is_signed;
    shape_.is_signed.resize(shape_.size);
  }
  // A block of lagged variables for each length of delay, the longest first.
  std::vector<double> lengths = delays;
  std::sort(lengths.rbegin(), lengths.rend());
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  if (lengths.size() > 1 && lengths.back() == 0) lengths.pop_back();
  if (!lengths.empty()) {
    shape_.delay = lengths[0];
    shape_.further_delays.assign(lengths.begin() + 1, lengths.end());
  }
  for (std::size_t i = 0; i < definition.lagged.size(); ++i) {
    const Definition::Lagged& lagged = definition.lagged[i];
    const auto found = std::find(lengths.begin(), lengths.end(), delays[lagged.delay]);
    const std::size_t block = found == lengths.end() ? 0 : 1 + (found - lengths.begin());
    others_.emplace_back(block * shape_.size + lagged.variable, definition.lagged_input(i));
  }
  if (timed) others_.emplace_back((1 + lengths.size()) * shape_.size, definition.time_input());
}

System system_of(const std::shared_ptr<const Definition>& definition, const SolverInputs& inputs,
                 const std::shared_ptr<const State>& values) {
  System system = inputs.shape();
  system.rule = Rule::on_spans([definition, inputs, values](auto in, auto out) {
    evaluate_flow(*definition, inputs, *values, in, out);
  });
  return system;
}

System system_of(const std::shared_ptr<const Definition>& definition, const Setting& setting) {
  return system_of(definition, SolverInputs(*definition, setting.delays, 0, false),
                   std::make_shared<const State>(setting.values));
}

}  // namespace bracon::equations
