#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace bracon {

/// Saves or restores state through one list of members, so that the two cannot disagree:
///
///     void state(Archive& archive) { archive(plants_, seed_bank_); }
///
/// It takes plain values, vectors and strings, and anything with such a `state` member.
class Archive {
 public:
  /// Appends to `bytes`.
  static Archive saving(std::vector<std::byte>& bytes) { return {&bytes, {}}; }
  /// Reads from `bytes`, and throws Failure if they run out.
  static Archive restoring(std::span<const std::byte> bytes) { return {nullptr, bytes}; }

  bool is_restoring() const { return output_ == nullptr; }
  std::size_t bytes_left() const { return input_.size(); }

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }

 private:
  Archive(std::vector<std::byte>* output, std::span<const std::byte> input)
      : output_(output), input_(input) {}

  template <class T>
  static constexpr bool has_state = requires(T& value, Archive& archive) {
    value.state(archive);
  };

  template <class T>
  void transfer(T& value) {
    if constexpr (has_state<T>) {
      value.state(*this);
    } else if constexpr (std::is_trivially_copyable_v<T>) {
      copy(&value, sizeof value);
    } else {
      using Element = typename T::value_type;
      constexpr bool flat = std::is_trivially_copyable_v<Element> && !has_state<Element>;
      value.resize(transfer_size(value.size(), flat ? sizeof(Element) : 1));
      if constexpr (flat) {
        copy(value.data(), value.size() * sizeof(Element));
      } else {
        for (Element& element : value) transfer(element);
      }
    }
  }

  void copy(void* data, std::size_t size);
  std::size_t transfer_size(std::uint64_t size, std::size_t least_bytes_each);

  std::vector<std::byte>* output_;
  std::span<const std::byte> input_;
};

}  // namespace bracon
