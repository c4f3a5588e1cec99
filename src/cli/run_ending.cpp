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
    write_brief_summary(std::cout, Results(output, catalogue),
                        {.scenario = result.replayed_scenario});
    std::cout.flush();
  }
  if (result.failed == 0) return done;
  ensemble::say(counted(result.failed, "replicate") + " failed; the others are kept");
  return failure;
}

}  // namespace bracon::cli
