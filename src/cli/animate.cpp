#include "cli/command.hpp"
#include "cli/python.hpp"

namespace bracon::cli {
namespace {

class AnimateCommand : public Command {
 public:
  Usage usage() override {
    return {
        "animate",
        "Film one replicate's snapshots, with its time series beside it",
        {{"RESULT", &result_, "The result file", "", true},
         {"-o,--output", &output_, "The film to write: .gif, or .mp4 with ffmpeg", "FILM.gif",
          true},
         {"--scenario", &scenario_, "The scenario, by name or counting from 0 (default 0)",
          "NAME_OR_INDEX"},
         {"--replicate", &replicate_,
          "The replicate, counting from 0 (default: the first with snapshots)", "INDEX"},
         {"--every", &every_,
          "The model time between frames (default: the snapshots', or at most 200 frames)", "TIME"},
         {"--fps", &fps_, "Frames a second (default 8)", "RATE"}}};
  }

  int run(const Catalogue& /*catalogue*/) override {
    std::vector<std::string> arguments{"animate", "--output=" + output_};
    if (!scenario_.empty()) arguments.push_back("--scenario=" + scenario_);
    if (!replicate_.empty()) arguments.push_back("--replicate=" + replicate_);
    if (!every_.empty()) arguments.push_back("--every=" + every_);
    if (!fps_.empty()) arguments.push_back("--fps=" + fps_);
    arguments.insert(arguments.end(), {"--", result_});
    become_python(arguments);
  }

 private:
  std::string result_;
  std::string output_;
  std::string scenario_;
  std::string replicate_;
  std::string every_;
  std::string fps_;
};

}  // namespace

std::unique_ptr<Command> animate_command() { return std::make_unique<AnimateCommand>(); }

}  // namespace bracon::cli
