// Threads inside one replicate. Work is cut into blocks that do not depend on the thread count.
#pragma once

#include <cstddef>
#include <functional>

namespace bracon {

/// While it lives, the loops that the calling thread starts may use this many threads.
class ThreadTeam {
 public:
  explicit ThreadTeam(int threads);
  ~ThreadTeam();
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;

  /// The size of the calling thread's team: 1 unless a ThreadTeam says otherwise.
  static int size();

 private:
  int previous_;
};

/// Individuals per block: enough to hide the cost of a call, few enough to stay in cache.
inline constexpr std::size_t default_block = 4096;

/// Calls `work(begin, end)` for [0, block), [block, 2 block) ... up to `count`, on the team's
/// threads and in any order. If blocks throw, the exception of the first is rethrown.
void for_each_block(std::size_t count, std::size_t block,
                    const std::function<void(std::size_t begin, std::size_t end)>& work);

/// Calls `work(i)` for every i below `count`, on the team's threads.
template <class Work>
void for_each_index(std::size_t count, const Work& work) {
  for_each_block(count, default_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) work(i);
  });
}

}  // namespace bracon
