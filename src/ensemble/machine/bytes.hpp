#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "bracon/core/archive.hpp"

namespace bracon::ensemble {

using Bytes = std::vector<std::byte>;

template <class T>
Bytes pack(T& value) {
  Bytes bytes;
  bytes.reserve(256);
  Archive::saving(bytes)(value);
  return bytes;
}

/// Throws Failure if the bytes run out.
template <class T>
T unpack(std::span<const std::byte> bytes) {
  T value{};
  Archive::restoring(bytes)(value);
  return value;
}

}  // namespace bracon::ensemble
