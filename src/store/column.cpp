#include "store/column.hpp"

#include <algorithm>

namespace bracon::store {

void ColumnWriter::add_text(std::string_view text) {
  if (texts_.size() == chunk_length) flush();
  texts_.push_back(storable_text(text));
}

void ColumnWriter::flush() {
  const hsize_t length = size();
  if (written_ == 0) {
    dataset_ = Dataset(group_, {.name = name_,
                                .type = type_,
                                .shape = {std::max(length, length_)},
                                .chunk = {std::max<hsize_t>(length, 1)},
                                .grows = length == 0 || (length == chunk_length && length_ == 0)});
  }
  dataset_.resize({std::max(length, length_)});
  if (!texts_.empty()) dataset_.write_texts(written_, texts_);
  if (!words_.empty()) {
    if (written_ > 0) words_.resize(chunk_length);
    dataset_.write_chunk({written_}, output_.compress(words_, type_));
  }
  written_ = length;
  words_.clear();
  texts_.clear();
}

hid_t ColumnWriter::finish() {
  flush();
  return dataset_.id();
}

void write_counting_axis(Output& output, const std::string& name, hsize_t length,
                         std::string_view meaning) {
  ColumnWriter column(output, output.root(), name, Type::int64, length);
  for (hsize_t i = 0; i < length; ++i) column.add_integer(static_cast<std::int64_t>(i));
  output.add_axis(name, column.finish(), meaning);
}

}  // namespace bracon::store
