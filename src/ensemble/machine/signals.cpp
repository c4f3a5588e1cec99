#include "ensemble/machine/signals.hpp"

#include <atomic>
#include <csignal>

namespace bracon::ensemble {
namespace {

constexpr int stop_file_found = -1;
std::atomic<int> caught_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

void note_signal(int number) { caught_signal = number; }

void catch_signal(int number) {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
  sigaction(number, &action, nullptr);
}

}  // namespace

void catch_warning_signal() { catch_signal(SIGUSR1); }

void catch_stop_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) catch_signal(number);
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
}

void release_stop_signals() {
  // SIGUSR1 stays caught: a scheduler's warning must not turn a finished run into a failed one.
  for (const int number : {SIGTERM, SIGINT, SIGPIPE}) std::signal(number, SIG_DFL);
}

void note_stop_file() { note_signal(stop_file_found); }

std::string_view stop_signal() {
  switch (caught_signal) {
    case SIGUSR1: return "SIGUSR1";
    case SIGTERM: return "SIGTERM";
    case SIGINT: return "Ctrl-C";
    case stop_file_found: return "the stop file";
    default: return {};
  }
}

}  // namespace bracon::ensemble
