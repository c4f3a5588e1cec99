#include "cli/python.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>

#include "bracon/core/error.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {
namespace {

constexpr const char* how_to_install =
    "Figures need the Python package bracon-analysis. In bracon's source folder, run\n"
    "    scripts/quickstart\n"
    "or install it in an environment of your own, and name that in BRACON_PYTHON:\n"
    "    python3 -m venv ~/bracon-venv && ~/bracon-venv/bin/pip install ./analysis\n"
    "    export BRACON_PYTHON=~/bracon-venv/bin/python\n"
    "An installed bracon keeps that folder in PREFIX/share/bracon/analysis.";

// Like -m, but files in the working folder cannot stand in for modules, and an unrelated package
// of the same name is told from ours without running it.
constexpr const char* python_bootstrap = R"(
import sys
sys.path[:] = filter(None, sys.path)
import importlib.util, os, runpy
cure = sys.argv.pop(1)
spec = importlib.util.find_spec('bracon')
if spec is None or spec.origin is None:
    sys.exit('%s has no bracon package.\n%s' % (sys.executable, cure))
if not os.path.exists(os.path.join(os.path.dirname(spec.origin), '_bracon_analysis.py')):
    sys.exit('%s belongs to another project named bracon.\n%s' % (spec.origin, cure))
runpy.run_module('bracon', run_name='__main__', alter_sys=True)
)";

std::string find_interpreter() {
  const char* named = std::getenv("BRACON_PYTHON");
  if (named != nullptr && *named != '\0') return named;
  // In a build tree the library is one folder below the program.
  const std::filesystem::path library_folder = ensemble::library_file().parent_path();
  for (const auto& folder :
       {ensemble::program_file().parent_path(), library_folder, library_folder.parent_path()}) {
    const std::filesystem::path python = folder / "venv" / "bin" / "python";
    if (!folder.empty() && access(python.c_str(), X_OK) == 0) return python;
  }
  return "python3";
}

/// The argument vector of one call. Making it also tells the package which program to ask for
/// summaries: only this one knows a user's own models.
class PythonCall {
 public:
  explicit PythonCall(const std::vector<std::string>& arguments)
      : words_{find_interpreter(), "-c", python_bootstrap, how_to_install} {
    words_.insert(words_.end(), arguments.begin(), arguments.end());
    for (std::string& word : words_) pointers_.push_back(word.data());
    pointers_.push_back(nullptr);
    const std::filesystem::path program = ensemble::program_file();
    if (!program.empty()) setenv("BRACON_PROGRAM", program.c_str(), 1);
    std::fflush(nullptr);
  }
  PythonCall(const PythonCall&) = delete;
  PythonCall& operator=(const PythonCall&) = delete;

  const char* interpreter() const { return pointers_.front(); }
  char* const* argv() const { return pointers_.data(); }
  [[noreturn]] void fail(int error) const {
    throw Failure("cannot start " + words_.front() + ": " + std::strerror(error) + ".\n" +
                  how_to_install);
  }

 private:
  std::vector<std::string> words_;
  std::vector<char*> pointers_;
};

}  // namespace

int run_python(const std::vector<std::string>& arguments, std::string_view input) {
  // A file, because writing to a pipe would end this process if Python left without reading it.
  const auto close_file = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close_file)> file(std::tmpfile(), close_file);
  if (!file ||
      (!input.empty() && std::fwrite(input.data(), 1, input.size(), file.get()) != input.size()) ||
      std::fflush(file.get()) != 0 || lseek(fileno(file.get()), 0, SEEK_SET) != 0) {
    throw Failure(std::string("cannot write a temporary file for the figure: ") +
                  std::strerror(errno));
  }

  const PythonCall call(arguments);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(file.get()), STDIN_FILENO);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, call.interpreter(), &actions, nullptr, call.argv(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) call.fail(error);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw Failure(std::string("lost track of Python: ") + std::strerror(errno));
  }
  if (WIFSIGNALED(status)) {
    throw Failure(std::string("Python ended before the figure was drawn: ") +
                  strsignal(WTERMSIG(status)));
  }
  return WEXITSTATUS(status);
}

void become_python(const std::vector<std::string>& arguments) {
  const PythonCall call(arguments);
  execvp(call.interpreter(), call.argv());
  call.fail(errno);
}

}  // namespace bracon::cli
