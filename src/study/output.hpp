// The door of study/output/: how summaries, fits and analyses write numbers, tables and JSON.
#pragma once

#include "study/output/format.hpp"
#include "study/output/json.hpp"
#include "study/output/swept.hpp"
