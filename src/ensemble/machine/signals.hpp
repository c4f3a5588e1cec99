#pragma once

#include <string_view>

namespace bracon::ensemble {

/// From now on SIGUSR1, SIGTERM and SIGINT only ask the run to stop; a second SIGINT ends it at
/// once. A closed pipe or a limit on file size gives an error instead of a signal.
void catch_stop_signals();

/// Gives those signals their usual effects again, for when there is nothing left to save.
void release_stop_signals();

/// The name of the signal that asked to stop; empty if none has.
std::string_view stop_signal();

}  // namespace bracon::ensemble
