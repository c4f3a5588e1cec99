#pragma once

#include <functional>
#include <string>

#include "bracon/model/parameter.hpp"

namespace bracon {

/// Says that a model is an epidemic in a closed population, so that summaries can tell major
/// outbreaks from minor ones and hold them against a well-mixed population.
struct OutbreakTheory {
  struct Setting {
    double population = 0;   ///< individuals
    double susceptible = 0;  ///< of them, at the start
    double first_cases = 0;
    double r0 = 0;             ///< if all were susceptible and well mixed; may be infinite
    double major_share = 0.1;  ///< of `susceptible`, that a major outbreak infects
    bool reinfection = false;  ///< if so, the final-size equation does not hold
    double front_limit = 0;    ///< how far a front can travel in all directions; 0 for no front
  };

  std::string final_size;  ///< a total: infections, the first cases included
  std::string peak;        ///< a total
  std::string peak_time;   ///< a total
  std::string duration;    ///< a total, missing while anyone is infectious
  std::string front;       ///< a series, or empty
  /// Distributions, recorded once, of finished infections by the number of cases that they caused:
  /// all of them, and the first cases alone. Either may be empty.
  std::string secondary_cases;
  std::string first_cases;
  std::function<Setting(const Parameters&)> setting;
};

}  // namespace bracon
