#pragma once

#include <string>
#include <vector>

#include "bracon/study/series_fit.hpp"

namespace bracon::study {

/// What a reader should know before trusting the fit. `data_norm` is as in LeastSquares.
std::vector<std::string> series_warnings(const SeriesFit& fit, double data_norm);

}  // namespace bracon::study
