#include "ensemble/storage/part_store.hpp"

#include <algorithm>
#include <utility>

namespace bracon::ensemble {
namespace {

/// Adds `range`, which was numbered with `from` replicates, as it is numbered with `to`.
void renumber(TaskRange range, std::uint64_t from, std::uint64_t to, std::vector<TaskRange>& out) {
  if (from == to) {
    out.push_back(range);
    return;
  }
  for (std::uint64_t scenario = range.begin / from; scenario * from < range.end; ++scenario) {
    const std::uint64_t start = scenario * from;
    out.push_back({scenario * to + (std::max(range.begin, start) - start),
                   scenario * to + std::min({range.end - start, from, to})});
  }
}

TaskSet union_of(std::vector<TaskRange>& ranges) {
  std::sort(ranges.begin(), ranges.end(),
            [](TaskRange a, TaskRange b) { return a.begin < b.begin; });
  TaskSet tasks;
  for (const TaskRange range : ranges) tasks.add(range);
  return tasks;
}

}  // namespace

PartStore::PartStore(PartsFolder folder, std::string run_id)
    : folder_(std::move(folder)), run_id_(std::move(run_id)) {
  scan();
}

bool PartStore::attempt(const std::filesystem::path& path, const std::function<void()>& reading) {
  try {
    reading();
    return true;
  } catch (const Damaged& damage) {
    damaged_.emplace(path, damage.what());
  } catch (const FileError& error) {
    if (!error.gone()) throw;
  }
  return false;
}

void PartStore::scan() {
  // A part that vanishes before it is read has a successor, which the next listing shows.
  bool settled = run_id_.empty();
  for (int listings = 0; listings < 10 && !settled; ++listings) {
    const std::vector<std::filesystem::path> paths = folder_.list(run_id_, ".part");
    std::erase_if(parts_, [&](const auto& known) {
      return damaged_.contains(known.first) ||
             !std::binary_search(paths.begin(), paths.end(), known.first);
    });
    settled = true;
    for (const std::filesystem::path& path : paths) {
      if (damaged_.contains(path)) continue;
      if (!attempt(path, [&] { parts_.try_emplace(path, path); })) settled = false;
    }
  }
  arrange();
}

void PartStore::verify(const TaskSet& tasks, std::uint64_t stride) {
  for (const Entry& entry : entries_) {
    const std::uint64_t replicate = entry.block->tasks.begin % entry.part->index().stride;
    if (!tasks.contains(entry.first_scenario * stride + replicate)) continue;
    attempt(entry.part->path(), [&] { entry.part->load(*entry.block); });
  }
  scan();
}

void PartStore::arrange() {
  scenario_.reset();
  loaded_.clear();
  entries_.clear();
  for (const auto& [path, part] : parts_) {
    const std::uint64_t stride = part.index().stride;
    for (const PartBlock& block : part.index().blocks) {
      entries_.push_back(
          {&part, &block, block.tasks.begin / stride, (block.tasks.end - 1) / stride});
    }
  }
  std::sort(entries_.begin(), entries_.end(),
            [](const Entry& a, const Entry& b) { return a.first_scenario < b.first_scenario; });
  std::uint64_t reach = 0;
  for (Entry& entry : entries_) entry.reach = reach = std::max(reach, entry.last_scenario);
}

TaskSet PartStore::tasks(std::uint64_t stride) const {
  std::vector<TaskRange> ranges;
  for (const Entry& entry : entries_) {
    renumber(entry.block->tasks, entry.part->index().stride, stride, ranges);
  }
  return union_of(ranges);
}

TaskSet PartStore::failed(std::uint64_t stride) const {
  std::vector<TaskRange> ranges;
  for (const auto& [path, part] : parts_) {
    for (const TaskRange range : part.index().failed.ranges()) {
      renumber(range, part.index().stride, stride, ranges);
    }
  }
  return union_of(ranges);
}

void PartStore::turn_to(std::uint64_t scenario) {
  if (scenario_ == scenario) return;
  scenario_ = scenario;
  std::erase_if(loaded_, [&](const auto& held) {
    return scenario < held.first->first_scenario || scenario > held.first->last_scenario;
  });
  pieces_.clear();
  auto entry = std::partition_point(entries_.begin(), entries_.end(),
                                    [&](const Entry& earlier) { return earlier.reach < scenario; });
  for (; entry != entries_.end() && entry->first_scenario <= scenario; ++entry) {
    if (entry->last_scenario < scenario) continue;
    const std::uint64_t stride = entry->part->index().stride;
    const std::uint64_t start = scenario * stride;
    const TaskRange tasks = entry->block->tasks;
    const std::uint64_t first = std::max(tasks.begin, start);
    pieces_.push_back(
        {{first - start, std::min(tasks.end - start, stride)}, first - tasks.begin, &*entry});
  }
  std::sort(pieces_.begin(), pieces_.end(),
            [](const Piece& a, const Piece& b) { return a.replicates.begin < b.replicates.begin; });
}

bool PartStore::read(std::uint64_t scenario, TaskRange& replicates,
                     const std::function<void(Record&)>& visit) {
  if (replicates.begin >= replicates.end) return true;
  turn_to(scenario);
  for (const Piece& piece : pieces_) {
    const std::uint64_t first = std::max(piece.replicates.begin, replicates.begin);
    const std::uint64_t end = std::min(piece.replicates.end, replicates.end);
    if (first >= end) continue;
    const Entry& entry = *piece.entry;
    if (!loaded_.contains(&entry) && !attempt(entry.part->path(), [&] {
          loaded_.emplace(&entry, entry.part->load(*entry.block));
        })) {
      return false;
    }
    const LoadedBlock& block = loaded_.at(&entry);
    for (std::uint64_t replicate = first; replicate < end; ++replicate) {
      Record record = block.record(piece.first_position + (replicate - piece.replicates.begin));
      replicates.begin = replicate + 1;
      visit(record);
    }
    if (entry.first_scenario == entry.last_scenario) loaded_.erase(&entry);
  }
  return true;
}

}  // namespace bracon::ensemble
