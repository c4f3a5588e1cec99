#include "bracon/model/replicate.hpp"

#include <fmt/format.h>
#include <limits>
#include <new>
#include <stdexcept>

#include "bracon/core/error.hpp"

namespace bracon {
namespace {

void check_given_once(std::size_t given, std::size_t times, const std::string& name) {
  if (given != times + 1) {
    throw std::logic_error(fmt::format("observe() must give \"{}\" exactly once", name));
  }
}

}  // namespace

Replicate::Replicate(const Model& model, const Parameters& parameters, std::uint64_t scenario,
                     std::uint64_t replicate)
    : model_(model),
      parameters_(parameters),
      schedule_(model.description.clock, parameters),
      random_(Stream(static_cast<std::uint64_t>(parameters.integer("seed")))[replicate]),
      record_{.scenario = scenario, .replicate = replicate} {
  const Description& description = model.description;
  record_.series.resize(description.series.size());
  record_.totals.assign(description.totals.size(), std::numeric_limits<double>::quiet_NaN());
  record_.distributions.resize(description.distributions.size());
}

void Replicate::advance() {
  if (finished_) return;
  try {
    step();
  } catch (const Halt& halt) {
    record_.error = halt.reason;
    end(halt.outcome);
  } catch (const std::bad_alloc&) {
    // Not an outcome: it would make a result depend on the machine, and never be tried again.
    simulation_.reset();
    throw Failure(fmt::format(
        "scenario {}, replicate {} ran out of memory; run again with more memory or fewer "
        "replicates at a time (--threads, ranks on a node)",
        record_.scenario, record_.replicate));
  } catch (const std::exception& error) {
    record_.error = error.what();
    end(Outcome::failed);
  } catch (...) {
    record_.error = "the model threw something that is not a std::exception";
    end(Outcome::failed);
  }
}

void Replicate::step() {
  const std::size_t next = record_.times;
  if (!simulation_) {
    simulation_ = model_.start(parameters_, random_[0]);
  } else if (!simulation_->step(random_[next], {schedule_.time(next - 1), schedule_.time(next)})) {
    return;
  }
  observe();
  if (simulation_->settled()) {
    while (record_.times < schedule_.size()) observe();
    end(Outcome::settled);
  } else if (record_.times == schedule_.size()) {
    end(Outcome::completed);
  }
}

void Replicate::observe() {
  const Description& description = model_.description;
  const std::size_t now = record_.times;
  Observer observer(description, record_, schedule_.time(now),
                    schedule_.wants_snapshot(record_.replicate, now));
  simulation_->observe(observer);
  for (std::size_t i = 0; i < description.series.size(); ++i) {
    check_given_once(record_.series[i].size(), now, description.series[i].name);
  }
  for (std::size_t i = 0; i < description.distributions.size(); ++i) {
    const Distribution& declared = description.distributions[i];
    if (declared.at_every_time)
      check_given_once(record_.distributions[i].size(), now, declared.name);
  }
  ++record_.times;
}

void Replicate::end(Outcome outcome) {
  // An observation that was broken off leaves no trace.
  for (std::vector<double>& series : record_.series) series.resize(record_.times);
  for (std::size_t i = 0; i < record_.distributions.size(); ++i) {
    if (!model_.description.distributions[i].at_every_time) continue;
    Rows& rows = record_.distributions[i];
    rows.ends.resize(record_.times);
    rows.values.resize(rows.ends.empty() ? 0 : rows.ends.back());
  }
  std::erase_if(record_.snapshots,
                [&](const Snapshot& snapshot) { return snapshot.time_index == record_.times; });
  record_.outcome = outcome;
  finished_ = true;
  simulation_.reset();
}

void Replicate::state(Archive& archive) {
  bool running = simulation_ != nullptr;
  archive(record_, finished_, running);
  if (!running) return;
  if (!simulation_) simulation_ = model_.start(parameters_, random_[0]);
  simulation_->state(archive);
}

Record simulate(const Model& model, const Parameters& parameters, std::uint64_t replicate,
                std::uint64_t scenario) {
  Replicate run(model, parameters, scenario, replicate);
  while (!run.finished()) run.advance();
  return run.take_record();
}

}  // namespace bracon
