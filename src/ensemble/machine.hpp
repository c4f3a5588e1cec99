// This process and its machine: cores, memory, launcher, signals, clock and standard error.
#pragma once

#include "ensemble/machine/bytes.hpp"
#include "ensemble/machine/hardware.hpp"
#include "ensemble/machine/launcher.hpp"
#include "ensemble/machine/layout.hpp"
#include "ensemble/machine/messages.hpp"
#include "ensemble/machine/program_paths.hpp"
#include "ensemble/machine/shell.hpp"
#include "ensemble/machine/signals.hpp"
#include "ensemble/machine/stop_file.hpp"
#include "ensemble/machine/timing.hpp"
