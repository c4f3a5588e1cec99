#pragma once

#include <string_view>

namespace bracon::ensemble {

/// From now on SIGUSR1, a scheduler's warning, only asks the run to stop.
void catch_warning_signal();

/// From now on SIGUSR1, SIGTERM and SIGINT only ask the run to stop; a second SIGINT ends it at
/// once. A closed pipe or a limit on file size gives an error instead of a signal.
void catch_stop_signals();

/// Gives those signals their usual effects again, for when there is nothing left to save.
void release_stop_signals();

/// Asks the run to stop, as a signal would.
void note_stop_file();

/// The name of what asked to stop; empty if nothing has.
std::string_view stop_signal();

}  // namespace bracon::ensemble
