#include <random>
#include <utility>

#include "grid.hpp"

namespace stcsp::gen {
namespace {

// Seeds the Mersenne Twister from an array of words, as Matsumoto and Nishimura's 2002 revision and Python do.
struct ArraySeed {
  using result_type = std::uint32_t;

  template <typename Iterator>
  void generate(Iterator state, Iterator end) const {
    const auto size = static_cast<std::uint32_t>(end - state);
    const auto folded = [&](std::uint32_t index) -> std::uint32_t { return state[index] ^ (state[index] >> 30); };
    state[0] = 19650218;
    for (std::uint32_t index = 1; index < size; ++index) state[index] = 1812433253U * folded(index - 1) + index;
    std::uint32_t place = 1;
    const auto stir = [&](std::uint32_t factor, std::uint32_t addend) {
      state[place] = static_cast<std::uint32_t>((state[place] ^ (folded(place - 1) * factor)) + addend);
      if (++place < size) return;
      state[0] = state[size - 1];
      place = 1;
    };
    const std::uint32_t words = seed >> 32 == 0 ? 1 : 2;
    for (std::uint32_t round = 0; round < size; ++round) {
      const std::uint32_t word = round % words;
      stir(1664525, static_cast<std::uint32_t>(seed >> (32 * word)) + word);
    }
    for (std::uint32_t round = 1; round < size; ++round) stir(1566083941, 0U - place);
    state[0] = 0x80000000U;
  }

  std::uint64_t seed = 0;
};

// 53 random bits, as a number from 0 to below 1.
double draw_fraction(std::mt19937& twister) {
  const std::uint64_t high = twister() >> 5;
  const std::uint64_t low = twister() >> 6;
  return static_cast<double>(high << 26 | low) * 0x1p-53;
}

}  // namespace

Journey random_journey(int side, double probability, std::uint64_t seed) {
  ArraySeed words{seed};
  std::mt19937 twister(words);
  Grid grid(side, side, [&](Cell, Cell) { return draw_fraction(twister) < probability; });
  const auto coordinate = [&] { return static_cast<int>(draw_fraction(twister) * side); };
  return {std::move(grid), {coordinate(), coordinate()}, {coordinate(), coordinate()}};
}

}  // namespace stcsp::gen
