#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>
#include <unordered_map>
#include <vector>

#include "study/output.hpp"

namespace bracon::study {

/// JSON objects as rows of CSV. A column is a path such as "aggregation.k"; an interval becomes
/// two, with _low and _high; other lists are left out.
class FlatTable {
 public:
  void add(const Json& object);
  /// With every column that any row had.
  void write(std::ostream& out) const;

 private:
  struct Row {
    std::string csv;
    std::size_t cells;
  };
  void gather(const std::string& path, const Json& value, std::vector<const Json*>& cells);

  std::vector<std::string> names_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::vector<Row> rows_;
};

}  // namespace bracon::study
