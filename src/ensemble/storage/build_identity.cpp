#include "ensemble/storage/build_identity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/version.hpp>
#include <sstream>

#include "bracon/model/replicate.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/storage/file_stamp.hpp"

namespace bracon::ensemble {

std::string draws_of_this_build(const Model& model) {
  return fmt::format("model revision {}, framework revision {}, Boost {}.{}",
                     model.description.revision, draw_revision, BOOST_VERSION / 100'000,
                     BOOST_VERSION / 100 % 1000);
}

void credit_revisions(ResultWriter& writer, const std::string& draws) {
  std::istringstream text(draws);
  std::string word;
  int model = 0;
  int framework = 0;
  char comma = 0;
  if (text >> word >> word >> model >> comma >> word >> word >> framework) {
    writer.set_revisions(model, framework);
  }
}

std::string program_stamp() {
  // Unlike its path, this link leads to the running program even after a new build.
  return fmt::format("program of {}; library of {}", file_stamp("/proc/self/exe"),
                     file_stamp(library_file()));
}

std::string recompute_and_compare(const Experiment& experiment, const Record& saved,
                                  double seconds) {
  const Parameters parameters = experiment.scenario(saved.scenario);
  const Description& description = experiment.model().description;
  const std::string place =
      fmt::format("scenario {}, replicate {}", saved.scenario, saved.replicate);
  if (saved.series.size() != description.series.size() ||
      saved.totals.size() != description.totals.size() ||
      saved.distributions.size() != description.distributions.size()) {
    return "the model now records other quantities";
  }
  Replicate again(experiment.model(), parameters, saved.scenario, saved.replicate);
  const Record& now = again.record();
  for (const Stopwatch watch;
       !again.finished() && now.times < saved.times && watch.seconds() < seconds;) {
    again.advance();
  }
  for (std::uint64_t time = 0; time < std::min(now.times, saved.times); ++time) {
    for (std::size_t i = 0; i < saved.series.size(); ++i) {
      if (saved.series[i][time] == now.series[i][time]) continue;
      return fmt::format("in {}, {} at time {} was {} and is now {}", place,
                         description.series[i].name, experiment.times()[time],
                         saved.series[i][time], now.series[i][time]);
    }
  }
  if (again.finished() && now.times < saved.times) return place + " now ends sooner";
  return {};
}

}  // namespace bracon::ensemble
