#include "bracon/core/buffer.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>

namespace bracon::detail {
namespace {

// From this size on, memory comes straight from the kernel: it can grow in place, use huge pages,
// and goes back when freed instead of staying in the allocator's pools.
constexpr std::size_t least_mapped_bytes = std::size_t{1} << 20;

void* checked(void* mapping, std::size_t bytes) {
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  madvise(mapping, bytes, MADV_HUGEPAGE);
  return mapping;
}

void* allocate(std::size_t bytes) {
  if (bytes >= least_mapped_bytes) {
    return checked(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                   bytes);
  }
  constexpr std::size_t line = 64;
  void* memory = std::aligned_alloc(line, (bytes + line - 1) / line * line);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

void* resize_memory(void* memory, std::size_t old_bytes, std::size_t new_bytes) {
  if (old_bytes >= least_mapped_bytes) {
    return checked(mremap(memory, old_bytes, new_bytes, MREMAP_MAYMOVE), new_bytes);
  }
  void* larger = allocate(new_bytes);
  if (old_bytes > 0) std::memcpy(larger, memory, old_bytes);
  std::free(memory);
  return larger;
}

void free_memory(void* memory, std::size_t bytes) noexcept {
  if (bytes >= least_mapped_bytes) {
    munmap(memory, bytes);
  } else {
    std::free(memory);
  }
}

}  // namespace bracon::detail
