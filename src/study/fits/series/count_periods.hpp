#pragma once

#include <string>
#include <vector>

namespace bracon::study {

/// The periods that the rows of a table cover, for a series that counts what happened in them.
class CountPeriods {
 public:
  /// For a series that counts nothing: its periods have no length.
  CountPeriods() = default;
  /// From the model's times of the rows, rising. Rows that are evenly spaced but for some that are
  /// missing each cover one spacing; others cover the time since the row before. The first of those
  /// covers the time since the start if that was given, and else as long as the second does.
  CountPeriods(std::vector<double> times, bool start_given);

  bool counts() const { return !ends_.empty(); }
  /// Of a period that ends at `time`, and is as long as that of the next row. It may be negative.
  double start(double time) const;
  /// "the 7 units of time before it", where the model's unit is `unit` of the table's.
  std::string words(double unit) const;

 private:
  std::vector<double> ends_;
  std::vector<double> lengths_;
  bool even_ = true;
  bool first_from_start_ = false;
};

}  // namespace bracon::study
