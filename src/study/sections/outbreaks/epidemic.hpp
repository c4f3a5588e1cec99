// One replicate of an epidemic: what its model records, and for the rest what its classes show.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "study/sections/section.hpp"

namespace bracon::study {

/// How an outbreak starts, in individuals. What is unknown is NaN.
struct OutbreakSetting {
  double population = not_estimated;
  double susceptible = not_estimated;
  double first_cases = not_estimated;
  double r0 = not_estimated;  ///< may be infinite
  bool reinfection = false;
};

struct Outbreak {
  OutbreakSetting setting;
  double final_size = not_estimated;
  double peak = not_estimated;
  double peak_time = not_estimated;
  double duration = not_estimated;  ///< also NaN while anyone is infected
  bool unfinished = false;
};

/// Whether the scenario has outbreaks whose final size is recorded or can be derived.
bool is_epidemic(const Scenario& scenario);

/// Whether it has random outbreaks of which only the peaks can be known, as without an incidence.
bool has_only_peaks(const Scenario& scenario);
std::unique_ptr<Section> take_off_section(const Scenario& scenario);

class OutbreakReader {
 public:
  explicit OutbreakReader(const Scenario& scenario);

  /// Of a record that reached the end.
  Outbreak read(const Record& record) const;
  /// Whether the peak, its time or the duration is known only at the recorded times.
  bool reads_times_off_series() const;

 private:
  using Classes = std::vector<std::size_t>;

  double individuals(const Classes& classes, const Record& record, std::size_t time) const;
  OutbreakSetting start_of(const Record& record) const;
  Outbreak off_series(const Record& record) const;

  const Scenario& scenario_;
  double system_size_;
  Classes susceptible_, infected_, infectious_, removed_, incidence_;
  std::optional<std::size_t> final_size_, peak_, peak_time_, duration_;
};

}  // namespace bracon::study
