#include "cli/run_ending.hpp"

namespace bracon::cli {
namespace {

class MergeCommand final : public Command {
 public:
  Usage usage() override {
    return {"merge",
            "Write the result from the parts that `run --part` saved, or name what is missing",
            {{"RESULT", &output_, "What followed -o in the runs", "RESULT.h5", true},
             {"--partial", &partial_,
              "Write what is finished so far to this file instead, and keep the parts", "COPY.h5"},
             {"-q,--quiet", &quiet_, "Print no summary"}}};
  }

  int run(const Catalogue& catalogue) override {
    if (!partial_.empty()) {
      ensemble::merge_finished(output_, partial_, catalogue, quiet_);
      return end_run({ensemble::RunResult::Ending::written}, partial_, catalogue, quiet_);
    }
    return end_run(ensemble::merge_parts(output_, catalogue, quiet_), output_, catalogue, quiet_);
  }

 private:
  std::string output_;
  std::string partial_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> merge_command() { return std::make_unique<MergeCommand>(); }

}  // namespace bracon::cli
