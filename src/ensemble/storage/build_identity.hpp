// Whether this build draws the numbers that another drew.
#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"
#include "bracon/model/record.hpp"
#include "bracon/store/result_file.hpp"

namespace bracon::ensemble {

/// All that is declared to decide a model's numbers: "model revision 1, framework revision 1 ...".
std::string draws_of_this_build(const Model& model);

/// Makes a result name the revisions of `draws`, for records that another build may have made.
void credit_revisions(ResultWriter& writer, const std::string& draws);

/// Changes whenever the program or the library is built again.
std::string program_stamp();

/// Computes the start of a saved replicate again, for about `seconds` at most, which catches a
/// model that was edited without raising its revision. Returns where they differ, or nothing.
std::string recompute_and_compare(const Experiment& experiment, const Record& saved,
                                  double seconds);

}  // namespace bracon::ensemble
