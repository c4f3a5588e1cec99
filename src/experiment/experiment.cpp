#include "bracon/experiment/experiment.hpp"

#include <stdexcept>

#include "bracon/core/text.hpp"
#include "experiment/plan.hpp"
#include "experiment/values.hpp"

namespace bracon {

Experiment Experiment::load(const std::filesystem::path& path, const Catalogue& catalogue,
                            const std::vector<std::string>& settings) {
  const std::string text = read_text(path, planning::max_experiment_bytes);
  return Experiment(std::make_shared<const Plan>(
      planning::make_plan(text, path.string(), path.parent_path(), catalogue, settings)));
}

Experiment Experiment::parse(std::string_view text, const std::string& name,
                             const Catalogue& catalogue, const std::vector<std::string>& settings) {
  return Experiment(
      std::make_shared<const Plan>(planning::make_plan(text, name, {}, catalogue, settings)));
}

const Model& Experiment::model() const { return plan_->model; }
std::uint64_t Experiment::scenario_count() const { return plan_->sweep.size(); }
const std::vector<Parameter>& Experiment::swept() const { return plan_->swept; }
std::uint64_t Experiment::replicates() const { return plan_->replicates; }
std::uint64_t Experiment::task_count() const { return plan_->tasks; }
const std::optional<Precision>& Experiment::precision() const { return plan_->precision; }
const std::vector<double>& Experiment::times() const { return plan_->times; }
const std::string& Experiment::text() const { return plan_->text; }
const std::vector<std::string>& Experiment::warnings() const { return plan_->warnings; }

Parameters Experiment::scenario(std::uint64_t index) const {
  if (index >= scenario_count()) {
    throw std::out_of_range("the experiment has no scenario " + std::to_string(index));
  }
  Parameters parameters = plan_->fixed;
  for (std::size_t axis = 0; axis < plan_->swept.size(); ++axis) {
    parameters.set(plan_->swept[axis].key, plan_->sweep.value(axis, index));
  }
  return parameters;
}

std::uint64_t Experiment::replicates(std::uint64_t index) const {
  const auto axis = plan_->sweep.find("replicates");
  return axis ? std::get<std::int64_t>(plan_->sweep.value(*axis, index)) : plan_->replicates;
}

}  // namespace bracon
