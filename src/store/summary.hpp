#pragma once

#include <string>

#include "store/numbers.hpp"

namespace bracon::store {

/// The group /summary. It reads each finished dataset back, so its memory is bounded and its
/// numbers depend on the datasets alone.
class SummaryWriter {
 public:
  explicit SummaryWriter(Output& output);
  void add(const std::string& name, const NumbersWriter& source);

 private:
  Output& output_;
  Id group_;
};

}  // namespace bracon::store
