// A scenario's measures as a cell of a table, as JSON and as columns of CSV.
#pragma once

#include <string>

#include "model/measures.hpp"
#include "study/output.hpp"
#include "study/sections.hpp"

namespace bracon::study {

/// A value in the measure's unit: "0.453", "12.5%".
std::string measure_figure(const Measure& measure, double value);
/// The value without its interval. Of a share with unknown fates, the bounds: "12.5%..93.8%".
std::string measure_value(const Measure& measure, const Measured& measured);
/// " (0.41 to 0.5)", or nothing if there is no interval of any width.
std::string measure_interval(const Measure& measure, const Measured& measured);

/// The `measures` of a scenario in docs/summary.md.
Json measures_json(const Measures& measures, const Measurements& found, bool stochastic);
/// The same as flat fields, with the same names in every scenario.
Json measures_row(const Measures& measures, const Measurements& found);

}  // namespace bracon::study
