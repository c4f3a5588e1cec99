#include "cli/run_ending.hpp"

namespace bracon::cli {
namespace {

class MergeCommand final : public Command {
 public:
  Usage usage() override {
    return {"merge",
            "Write the result from the parts that `run --part` saved, or name what is missing",
            {{"RESULT", &output_, "What followed -o in the runs", "RESULT.h5", true},
             {"-q,--quiet", &quiet_, "Print no summary"}}};
  }

  int run(const Catalogue& catalogue) override {
    return end_run(ensemble::merge_parts(output_, catalogue, quiet_), output_, catalogue, quiet_);
  }

 private:
  std::string output_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> merge_command() { return std::make_unique<MergeCommand>(); }

}  // namespace bracon::cli
