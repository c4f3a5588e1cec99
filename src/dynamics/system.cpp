#include "bracon/dynamics/system.hpp"

#include <stdexcept>

namespace bracon {

System System::of(std::vector<Transition> events, std::vector<State> conserved_sums) {
  const std::size_t variables = events.at(0).change.size();
  for (const Transition& event : events) {
    if (event.change.size() != variables) {
      throw std::logic_error("the transition \"" + event.name + "\" has another number of " +
                             "variables than \"" + events[0].name + "\"");
    }
  }
  Rule sum = Rule::on_spans([events](auto in, auto out) {
    std::fill(out.begin(), out.end(), 0.0);
    for (const Transition& event : events) {
      typename decltype(out)::value_type rate = 0;
      event.rate(in, decltype(out)(&rate, 1));
      for (std::size_t i = 0; i < out.size(); ++i) {
        if (event.change[i] != 0) out[i] += event.change[i] * rate;
      }
    }
  });
  return {Kind::ode, variables, std::move(sum), 0, std::move(events), std::move(conserved_sums)};
}

State System::arguments_at(const State& state) const {
  State in = state;
  for (std::size_t lag = 0; kind == Kind::delay && lag <= further_delays.size(); ++lag) {
    in.insert(in.end(), state.begin(), state.end());
  }
  if (timed) in.push_back(0);
  return in;
}

State System::at(const State& state) const {
  State out(size);
  rule(arguments_at(state), out);
  return out;
}

}  // namespace bracon
