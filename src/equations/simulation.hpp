// Running written equations: as a replicate, or to given times.
#pragma once

#include <memory>
#include <span>

#include "bracon/dynamics/solve.hpp"
#include "bracon/model/model.hpp"
#include "equations/path.hpp"

namespace bracon::equations {

inline constexpr const char* final_size_name = "final_size";

std::unique_ptr<Simulation> start_simulation(const std::shared_ptr<const Definition>& definition,
                                             Networks& networks, const Parameters& parameters,
                                             const Stream& random);

/// Equations::solve.
Solution solve_at(const std::shared_ptr<const Definition>& definition, const Parameters& parameters,
                  std::span<const double> times, std::span<const double> since,
                  std::uint64_t step_limit);

/// The variables, the counts and the observations.
std::vector<std::string> series_names(const Definition& definition);

}  // namespace bracon::equations
