// The vector loops behind dispersal and birth. Each works on one block of individuals, and may
// read a Buffer's padding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "bracon/space/dispersal.hpp"

namespace bracon::kernels {

/// A run of positions.
template <class T>
struct Positions {
  T* x;
  T* y;
  std::size_t size;
};

template <class T>
Positions(T*, T*, std::size_t) -> Positions<T>;

template <class P>
auto positions(P& population, std::size_t begin, std::size_t end) {
  return Positions{population.x().data() + begin, population.y().data() + begin, end - begin};
}

/// Moves the individuals from `first` on, a multiple of 64, by flights of mean length `steps`.
/// Those who are absorbed get the top bit set in x or y. Writes up to the next multiple of 64.
void fly(Positions<Coordinate> block, std::size_t first, Flight::Kernel kernel, double steps,
         Boundary boundary, const Stream& random);

std::uint64_t sum(std::span<const std::uint32_t> counts);
std::size_t count_nonzero(std::span<const std::uint32_t> counts);
/// How many of the counts are 0, 1, 2 ... up to the greatest.
std::vector<std::uint32_t> tally(std::span<const std::uint32_t> counts);

/// Each writes exactly the runs that it is given, whose sizes must be right.
void repeat(Positions<const Coordinate> parents, const std::uint32_t* broods,
            Positions<Coordinate> young);
void split(Positions<const Coordinate> block, const std::uint32_t* counts,
           Positions<Coordinate> zero, Positions<Coordinate> others);

}  // namespace bracon::kernels
