#include "bracon/expression/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace bracon::expression {
namespace {

template <class Number>
std::vector<Number> outputs_at(const Program& program, Number time) {
  std::vector<Number> outputs(program.outputs());
  program(std::span<const Number>(&time, 1), std::span(outputs));
  return outputs;
}

template <class Number>
bool all_within(const std::vector<Number>& values, const std::vector<Bounds>& allowed) {
  return std::equal(values.begin(), values.end(), allowed.begin(), [](Bounds value, Bounds range) {
    return !(value.low < range.low || value.high > range.high);
  });
}

bool is_switch(Operation operation) {
  return operation == Operation::floor ||
         (operation >= Operation::less && operation <= Operation::not_equal);
}

}  // namespace

Forcing::Forcing(const Program& program, std::size_t time,
                 const std::map<std::size_t, double>& steady) {
  const Program bound(program.graph(), program.nodes(), program.inputs(), steady);
  const Graph& whole = bound.graph();
  Graph graph;
  std::vector<std::optional<Node>> of_time(whole.size());
  std::vector<Node> switches;
  std::vector<Node> terms;
  const auto add_outermost = [&](Node node) {
    if (of_time[node] && arity(whole[node].operation) > 0) terms.push_back(*of_time[node]);
  };
  for (const Node node : whole.needed_for(bound.nodes())) {
    const Term& term = whole[node];
    const auto [a, b, c] = term.arguments;
    if (term.operation == Operation::constant) {
      of_time[node] = graph.constant(term.value);
    } else if (term.operation == Operation::input) {
      if (a == time) of_time[node] = graph.input(0);
    } else if (of_time[a] && of_time[b] && of_time[c]) {
      of_time[node] = graph.apply(term.operation, *of_time[a], *of_time[b], *of_time[c]);
      if (is_switch(term.operation)) switches.push_back(*of_time[node]);
    } else {
      for (const Node argument : term.arguments) add_outermost(argument);
    }
  }
  for (const Node node : bound.nodes()) add_outermost(node);
  std::sort(terms.begin(), terms.end());
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  switches_ = Program(graph, switches, 1);
  terms_ = Program(graph, terms, 1);
}

double Forcing::operator()(double from, double to) const {
  if (switches_.outputs() > 0) to = before_switch(from, to);
  return terms_.outputs() > 0 ? within_pulse(from, to) : to;
}

// The last time before any switch, or the first after it if that is the present. Bounds can be too
// wide ever to rule a switch out, so the search has a limit.
double Forcing::before_switch(double from, double to) const {
  const std::vector<double> first = outputs_at(switches_, from);
  const std::vector<Bounds> same(first.begin(), first.end());
  std::vector<double> ends{to};
  double clear = from;
  for (int tries = 0; tries < 400 && !ends.empty(); ++tries) {
    const double end = ends.back();
    const double middle = clear + (end - clear) / 2;
    const bool adjacent = middle <= clear || middle >= end;
    if (adjacent ? all_within(outputs_at(switches_, end), same)
                 : all_within(outputs_at(switches_, Bounds(clear, end)), same)) {
      clear = end;
      ends.pop_back();
    } else if (adjacent) {
      return clear > from ? clear : end;
    } else {
      ends.push_back(middle);
    }
  }
  return to;
}

// A time at which a term lies far outside of what the ends and the middle of the step show.
double Forcing::within_pulse(double from, double to) const {
  std::vector<Bounds> allowed = outputs_at(terms_, Bounds(from, to));
  const std::vector<double> shown[] = {outputs_at(terms_, from), outputs_at(terms_, to),
                                       outputs_at(terms_, from + (to - from) / 2)};
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    const auto [low, high] = std::minmax({shown[0][i], shown[1][i], shown[2][i]});
    const double size = std::max(std::abs(allowed[i].low), std::abs(allowed[i].high));
    const double margin = high - low + 1e-6 * (size < HUGE_VAL ? size : std::abs(high));
    allowed[i] = {low - margin, high + margin};
  }
  std::vector<Bounds> stretches{{from, to}};
  for (std::size_t i = 0; i < stretches.size() && i < 100; ++i) {
    const Bounds stretch = stretches[i];
    if (all_within(outputs_at(terms_, stretch), allowed)) continue;
    const double middle = stretch.low + (stretch.high - stretch.low) / 2;
    if (!all_within(outputs_at(terms_, middle), allowed)) return middle;
    stretches.emplace_back(stretch.low, middle);
    stretches.emplace_back(middle, stretch.high);
  }
  return to;
}

}  // namespace bracon::expression
