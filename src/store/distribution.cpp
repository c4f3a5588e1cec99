#include "store/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "store/layout.hpp"

namespace bracon::store {
namespace {

Shape with_class(Shape shape, hsize_t last) {
  shape.push_back(last);
  return shape;
}

Tiling row_tiling(const Distribution& declared, const Extent& extent) {
  return Tiling::of_rows(declared.at_every_time ? extent : extent.without_time());
}

/// The longest row of a block, by the index.
hsize_t longest_row(const Tiling& tiling, const Block& block, NumbersReader& lengths) {
  const Extent inside = tiling.inside(block, 0);
  double longest = 0;
  for (hsize_t s = 0; s < inside.scenarios; ++s) {
    for (hsize_t r = 0; r < inside.replicates; ++r) {
      longest = std::fmax(longest, lengths(block.scenario + s, block.replicate + r)[0]);
    }
  }
  return static_cast<hsize_t>(longest);
}

}  // namespace

DistributionWriter::DistributionWriter(Output& output, hid_t index_group,
                                       const Distribution& declared, const Extent& extent)
    : output_(output),
      tiling_(row_tiling(declared, extent)),
      dataset_(output.root(), {.name = declared.name,
                               .type = type_of(declared),
                               .shape = with_class(tiling_.whole.shape(), 1),
                               .chunk = with_class(tiling_.chunk.shape(), chunk_classes),
                               .grows = true}),
      lengths_(output, index_group, declared.name, Type::int64, cell_tiling(extent)),
      cells_(tiling_.chunk.cells()) {
  output.describe(lengths_.dataset().id(), {"scenario", "replicate"},
                  "length of the longest row; -1 if there is none");
}

void DistributionWriter::add(hsize_t scenario, hsize_t replicate, const Rows& rows) {
  if (rows.size() == 0) return;
  if (!tiling_.holds(block_, scenario, replicate)) {
    flush();
    block_ = tiling_.block_of(scenario, replicate);
  }
  cells_[tiling_.place(block_, scenario, replicate)] = rows;
  hsize_t longest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    longest = std::max<hsize_t>(longest, rows[i].size());
  }
  lengths_.add(scenario, replicate, static_cast<double>(longest));
  block_classes_ = std::max(block_classes_, longest);
  classes_ = std::max(classes_, longest);
  rows_added_ += rows.size();
}

void DistributionWriter::widen(hsize_t classes) {
  if (classes > dataset_.shape().back())
    dataset_.resize(with_class(tiling_.whole.shape(), classes));
}

/// Says whether the chunk holds anything but zeros.
bool DistributionWriter::fill_chunk(hsize_t first_time, hsize_t first_class) {
  const Extent inside = tiling_.inside(block_, first_time);
  const Type type = dataset_.type();
  words_.assign(cells_.size() * tiling_.chunk.times * chunk_classes, 0);
  std::uint64_t any = 0;
  for (std::size_t cell = 0; cell < inside.cells(); ++cell) {
    const Rows& rows = cells_[cell];
    for (hsize_t t = 0; t < inside.times; ++t) {
      std::uint64_t* const words = &words_[(cell * tiling_.chunk.times + t) * chunk_classes];
      if (first_time + t < rows.size()) {
        const std::span<const double> row = rows[first_time + t];
        const hsize_t end = std::min<hsize_t>(row.size(), first_class + chunk_classes);
        for (hsize_t k = first_class; k < end; ++k) {
          words[k - first_class] = word_of(row[k], type);
          any |= words[k - first_class];
        }
      } else if (first_class < marked_classes) {
        std::fill_n(words, chunk_classes, word_of(missing, type));
        any = 1;
      }
    }
  }
  return any != 0;
}

void DistributionWriter::flush() {
  widen(block_classes_);
  for (hsize_t time = 0; time < tiling_.whole.times; time += tiling_.chunk.times) {
    for (hsize_t k = 0; k < block_classes_; k += chunk_classes) {
      if (!fill_chunk(time, k)) continue;
      dataset_.write_chunk(
          with_class(tiling_.whole.position(block_.scenario, block_.replicate, time), k),
          output_.compress(words_, dataset_.type()));
    }
  }
  for (Rows& rows : cells_) {
    rows.values.clear();
    rows.ends.clear();
  }
  block_classes_ = 0;
}

/// Marks the classes past the block's own longest row, which were not known when it was written.
void DistributionWriter::mark_missing_rows(const Block& block, NumbersReader& lengths,
                                           NumbersReader& recorded_times) {
  const Extent& chunk = tiling_.chunk;
  const hsize_t written =
      (longest_row(tiling_, block, lengths) + chunk_classes - 1) / chunk_classes * chunk_classes;
  const hsize_t end = std::min(dataset_.shape().back(), marked_classes);
  for (hsize_t time = 0; written < end && time < tiling_.whole.times; time += chunk.times) {
    const Extent inside = tiling_.inside(block, time);
    words_.clear();
    for (std::size_t cell = 0; cell < inside.cells(); ++cell) {
      const hsize_t scenario = block.scenario + cell / inside.replicates;
      const hsize_t replicate = block.replicate + cell % inside.replicates;
      hsize_t rows = std::isnan(lengths(scenario, replicate)[0]) ? 0 : 1;
      if (rows != 0 && chunk.has_time) {
        rows = static_cast<hsize_t>(recorded_times(scenario, replicate)[0]);
      }
      for (hsize_t t = std::max(rows, time) - time; t < inside.times; ++t) {
        words_.resize(chunk.cells() * chunk.times * chunk_classes);
        std::fill_n(&words_[(cell * chunk.times + t) * chunk_classes], chunk_classes,
                    word_of(missing, dataset_.type()));
      }
    }
    if (words_.empty()) continue;
    const std::span<const unsigned char> marks = output_.compress(words_, dataset_.type());
    for (hsize_t k = written; k < end; k += chunk_classes) {
      dataset_.write_chunk(with_class(chunk.position(block.scenario, block.replicate, time), k),
                           marks);
    }
  }
}

void DistributionWriter::finish(hsize_t classes, NumbersReader& recorded_times) {
  flush();
  widen(classes);
  lengths_.finish();
  const Extent& whole = tiling_.whole;
  if (rows_added_ == whole.cells() * whole.times) return;
  NumbersReader lengths(lengths_.dataset(), lengths_.tiling());
  for (hsize_t s = 0; s < whole.scenarios; s += tiling_.chunk.scenarios) {
    for (hsize_t r = 0; r < whole.replicates; r += tiling_.chunk.replicates) {
      mark_missing_rows({s, r}, lengths, recorded_times);
    }
  }
}

DistributionReader::DistributionReader(hid_t file, const Distribution& declared,
                                       const Extent& extent)
    : tiling_(row_tiling(declared, extent)),
      dataset_(file, declared.name, type_of(declared), tiling_.whole.shape().size() + 1),
      lengths_dataset_(open_group(file, "index"), declared.name, Type::int64, 2),
      lengths_(lengths_dataset_, cell_tiling(extent)) {
  dataset_.expect_shape(tiling_.whole.shape());
}

void DistributionReader::load_box(const Block& block, hsize_t first_time, hsize_t first_class,
                                  hsize_t classes) {
  const Extent inside = tiling_.inside(block, first_time);
  dataset_.read(
      with_class(inside.position(block.scenario, block.replicate, first_time), first_class),
      with_class(inside.shape(), classes), box_);
  const double* values = box_.data();
  for (std::size_t cell = 0; cell < inside.cells(); ++cell) {
    for (hsize_t t = 0; t < inside.times; ++t, values += classes) {
      hsize_t length = classes;
      while (length > 0 && (values[length - 1] == 0 || std::isnan(values[length - 1]))) --length;
      if (length == 0) continue;
      std::vector<double>& row = rows_[cell * tiling_.whole.times + first_time + t];
      row.resize(first_class);
      row.insert(row.end(), values, values + length);
    }
  }
}

void DistributionReader::load(const Block& block) {
  constexpr hsize_t box_classes = 16 * chunk_classes;
  block_ = no_block;  // in case a read fails
  rows_.resize(tiling_.chunk.cells() * tiling_.whole.times);
  for (std::vector<double>& row : rows_) row.clear();
  const hsize_t longest = longest_row(tiling_, block, lengths_);
  for (hsize_t time = 0; time < tiling_.whole.times; time += tiling_.chunk.times) {
    for (hsize_t k = 0; k < longest; k += box_classes) {
      load_box(block, time, k, std::min(box_classes, longest - k));
    }
  }
  block_ = block;
}

void DistributionReader::read(hsize_t scenario, hsize_t replicate, hsize_t times, Rows& rows) {
  rows.values.clear();
  rows.ends.clear();
  if (std::isnan(lengths_(scenario, replicate)[0])) return;
  if (!tiling_.holds(block_, scenario, replicate)) load(tiling_.block_of(scenario, replicate));
  const std::size_t first = tiling_.place(block_, scenario, replicate) * tiling_.whole.times;
  for (hsize_t t = 0; t < (tiling_.whole.has_time ? times : 1); ++t) {
    const std::vector<double>& row = rows_[first + t];
    rows.values.insert(rows.values.end(), row.begin(), row.end());
    rows.ends.push_back(rows.values.size());
  }
}

}  // namespace bracon::store
