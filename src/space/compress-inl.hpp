// Moves a vector's chosen lanes to its front. Highway 1.0 does that too, but below AVX-512 GCC
// copies its table to the stack on every call, which would triple the cost of a simulation.

// Highway's include guard, which lets the file in once for each instruction set.
#if defined(BRACON_SPACE_COMPRESS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BRACON_SPACE_COMPRESS_INL
#undef BRACON_SPACE_COMPRESS_INL
#else
#define BRACON_SPACE_COMPRESS_INL
#endif

#include <array>
#include <cstdint>

#include "random/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {

/// A mask of at most eight lanes as the bits of a number.
template <class D>
HWY_INLINE std::uint32_t mask_bits(D d, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bits;
  hn::StoreMaskBits(d, mask, bits.data());
  return bits[0];
}

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4

struct LaneTable {
  alignas(32) std::uint32_t lanes[256][8] = {};
};

inline constexpr LaneTable lanes_of_mask = [] {
  LaneTable table;
  for (std::uint32_t bits = 0; bits < 256; ++bits) {
    std::uint32_t count = 0;
    for (std::uint32_t lane = 0; lane < 8; ++lane) {
      if ((bits >> lane & 1) != 0) table.lanes[bits][count++] = lane;
    }
  }
  return table;
}();

/// The numbers of the chosen lanes, in the first lanes.
HWY_INLINE hn::Vec<Words> chosen_lanes(hn::Mask<Words> chosen) {
  return hn::Load(Words(), lanes_of_mask.lanes[mask_bits(Words(), chosen)]);
}

HWY_INLINE hn::Vec<Words> compress(hn::Vec<Words> values, hn::Mask<Words> chosen) {
  return hn::TableLookupLanes(values, hn::IndicesFromVec(Words(), chosen_lanes(chosen)));
}

#else

HWY_INLINE hn::Vec<Words> compress(hn::Vec<Words> values, hn::Mask<Words> chosen) {
  return hn::Compress(values, chosen);
}

HWY_INLINE hn::Vec<Words> chosen_lanes(hn::Mask<Words> chosen) {
  return compress(hn::Iota(Words(), 0), chosen);
}

#endif

/// Writes `first` plus the number of each chosen lane, then anything up to a whole vector. Returns
/// how many were chosen.
HWY_INLINE std::size_t list_lanes(hn::Mask<Words> chosen, hn::Vec<Words> first,
                                  std::uint32_t* list) {
  hn::StoreU(hn::Add(first, chosen_lanes(chosen)), Words(), list);
  return hn::CountTrue(Words(), chosen);
}

}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
