#include "bracon/core/parallel.hpp"

#include <algorithm>
#include <exception>

namespace bracon {
namespace {

thread_local int team_size = 1;

}  // namespace

ThreadTeam::ThreadTeam(int threads) : previous_(team_size) { team_size = std::max(threads, 1); }
ThreadTeam::~ThreadTeam() { team_size = previous_; }
int ThreadTeam::size() { return team_size; }

void for_each_block(std::size_t count, std::size_t block,
                    const std::function<void(std::size_t begin, std::size_t end)>& work) {
  const std::size_t blocks = (count + block - 1) / block;
  const auto run = [&](std::size_t b) { work(b * block, std::min(count, (b + 1) * block)); };
  const int threads = team_size;
  if (threads == 1 || blocks < 2) {
    for (std::size_t b = 0; b < blocks; ++b) run(b);
    return;
  }

  const ThreadTeam alone(1);  // a loop inside `work` must not start threads of its own
  std::exception_ptr error;
  std::size_t failed_block = blocks;
  // Short runs of blocks keep all threads busy to the end, on cores of unequal speed too.
  const std::size_t together = blocks / (64 * static_cast<std::size_t>(threads)) + 1;
#pragma omp parallel for num_threads(threads) schedule(dynamic, together)
  for (std::size_t b = 0; b < blocks; ++b) {
    try {
      run(b);
    } catch (...) {
#pragma omp critical(bracon_block_error)
      if (b < failed_block) {
        failed_block = b;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace bracon
