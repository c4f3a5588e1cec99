#include "cli/command.hpp"
#include "cli/python.hpp"

namespace bracon::cli {
namespace {

class ReportCommand : public Command {
 public:
  Usage usage() override {
    return {"report",
            "Write the findings and figures of a result as one HTML page",
            {{"RESULT", &result_, "The result file", "", true},
             {"-o,--output", &output_, "The page to write", "REPORT.html", true},
             {"--figures", &figures_, "Also save each figure there, as PDF and PNG", "DIR"},
             {"--scenario", &scenarios_,
              "Show this scenario in detail, by name or counting from 0 (default: a few)",
              "NAME_OR_INDEX"}}};
  }

  int run(const Catalogue& /*catalogue*/) override {
    std::vector<std::string> arguments{"report", "--output=" + output_};
    if (!figures_.empty()) arguments.push_back("--figures=" + figures_);
    for (const std::string& scenario : scenarios_) arguments.push_back("--scenario=" + scenario);
    arguments.insert(arguments.end(), {"--", result_});
    become_python(arguments);
  }

 private:
  std::string result_;
  std::string output_;
  std::string figures_;
  std::vector<std::string> scenarios_;
};

}  // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<ReportCommand>(); }

}  // namespace bracon::cli
