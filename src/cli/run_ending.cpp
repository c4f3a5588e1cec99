#include "cli/run_ending.hpp"

#include <iostream>

#include "bracon/core/text.hpp"
#include "bracon/study/summary.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {

int end_run(const ensemble::RunResult& result, const std::string& output,
            const Catalogue& catalogue, bool quiet) {
  using Ending = ensemble::RunResult::Ending;
  if (result.ending == Ending::stopped) return stopped;
  if (result.ending == Ending::written && !quiet) {
    const Results results(output, catalogue);
    if (result.replayed_scenario) {
      write_summary(std::cout, results, {.scenario = result.replayed_scenario});
    } else {
      write_brief_summary(std::cout, results);
    }
    std::cout.flush();
  }
  if (result.failed == 0) return done;
  ensemble::say(counted(result.failed, "replicate") + " failed; the others are kept");
  return failure;
}

}  // namespace bracon::cli
