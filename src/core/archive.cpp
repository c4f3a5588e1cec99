#include "bracon/core/archive.hpp"

#include <cstring>

#include "bracon/core/error.hpp"

namespace bracon {
namespace {

[[noreturn]] void throw_cut_short() { throw Failure("the saved state is cut short"); }

}  // namespace

void Archive::copy(void* data, std::size_t size) {
  if (size == 0) return;
  if (output_ != nullptr) {
    const auto* bytes = static_cast<const std::byte*>(data);
    output_->insert(output_->end(), bytes, bytes + size);
    return;
  }
  if (size > input_.size()) throw_cut_short();
  std::memcpy(data, input_.data(), size);
  input_ = input_.subspan(size);
}

std::size_t Archive::transfer_size(std::uint64_t size, std::size_t least_bytes_each) {
  copy(&size, sizeof size);
  if (is_restoring() && size > input_.size() / least_bytes_each) throw_cut_short();
  return size;
}

}  // namespace bracon
