#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"
#include "experiment/node.hpp"

namespace bracon::planning {

/// The values that one key takes: a list, or a range that is never spelt out.
class Axis {
 public:
  /// The ranges of a grid have a count or a step; those of a design have neither.
  enum class Use { grid, design };

  /// Throws InputError.
  Axis(const Parameter& parameter, const Node& node, Use use, const std::filesystem::path& folder);

  const Parameter& parameter() const { return parameter_; }
  /// Empty for a range.
  const std::vector<Value>& list() const { return list_; }

  /// In a grid: how many values there are, and each of them.
  std::uint64_t size() const { return size_; }
  Value at(std::uint64_t index) const;
  /// In a design: the value at a share of the way, from 0 to below 1.
  Value at_share(double share) const;

  /// TOML that reads back to the same axis.
  std::string text() const;

 private:
  void read_list(const Node& node, const std::filesystem::path& folder);
  void read_range(const Node& node, Use use);
  void read_step(const Node& step);

  bool whole() const { return parameter_.type == Parameter::Type::integer; }
  double number(const Value& end) const;
  /// The distance between the ends of a range of whole numbers, and a number that far along.
  std::uint64_t span() const;
  std::int64_t along(std::uint64_t distance) const;
  bool rises() const;

  Parameter parameter_;
  std::vector<Value> list_;
  Value from_;
  Value to_;
  bool logarithmic_ = false;
  std::uint64_t size_ = 0;
};

}  // namespace bracon::planning
