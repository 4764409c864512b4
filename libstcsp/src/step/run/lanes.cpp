#include "step/run/lanes.hpp"

#include <algorithm>
#include <type_traits>
#include <vector>

#include "normalise/terms/wrapping.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace stcsp::detail {
namespace {

// For operators that accept any values: it also runs on the stale lanes of the last group, to need no remainder loop.
template <class T, class Operator>
[[gnu::always_inline]] inline void on_groups(T* __restrict out, const T* __restrict a, const T* __restrict b,
                                             const T* __restrict c, std::size_t count, Operator apply) {
#pragma GCC unroll 2
  for (std::size_t group = 0; group < count; group += kLaneGroup) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLaneGroup; ++lane) {
      out[group + lane] = static_cast<T>(apply(a[group + lane], b[group + lane], c[group + lane]));
    }
  }
}

template <class T, class Operator>
[[gnu::always_inline]] inline void on_lanes(T* __restrict out, std::size_t count, Operator apply) {
  for (std::size_t lane = 0; lane < count; ++lane) out[lane] = static_cast<T>(apply(lane));
}

// Doubles divide 32-bit values exactly, and in vectors.
template <class T>
[[gnu::always_inline]] inline T quotient(T a, T b) {
  if constexpr (sizeof(T) == 4) {
    return static_cast<T>(static_cast<double>(a) / static_cast<double>(b | T{b == 0})) & -T{b != 0};
  } else {
    return total_divide(a, b);
  }
}

template <class T>
void run_on_list(const Lanes<T>& lanes, const LaneInstruction& step, std::size_t count) {
  const std::vector<Column>& list = lanes.phase->lists[step.list];
  if (step.code == Code::Select) {
    const T* place = lanes[list[0]];
    const auto last = static_cast<T>(list.size() - 2);
    on_lanes(lanes[step.out], count,
             [&](std::size_t lane) { return lanes[list[1 + std::clamp<T>(place[lane], 0, last)]][lane]; });
    return;
  }
  std::vector<Value> values(list.size());
  on_lanes(lanes[step.out], count, [&](std::size_t lane) -> T {
    std::ranges::transform(list, values.begin(), [&](Column column) { return lanes[column][lane]; });
    if (step.code == Code::Predicate) return static_cast<T>(lanes.program->predicates[step.number](values));
    std::ranges::sort(values);
    return std::ranges::adjacent_find(values) == values.end();
  });
}

template <class T>
void gather(T* __restrict out, const T* values, const T* places, std::size_t count) {
  on_lanes(out, count, [=](std::size_t lane) { return values[places[lane]]; });
}

template <class T, auto Gather = gather<T>>
[[gnu::always_inline]] inline void run_code(const Lanes<T>& lanes, const Level& level, std::size_t count) {
  using Bits = std::make_unsigned_t<T>;
  for (const LaneInstruction& step : level.code) {
    T* const out = lanes[step.out];
    const T* const a = lanes[step.a];
    const T* const b = lanes[step.b];
    const T* const c = lanes[step.c];
    const std::uint32_t number = step.number;
    switch (step.code) {
      case Code::Load: {
        const BitField field = lanes.program->fields[number];
        const std::uint64_t* const words = lanes.keys + field.word;
        const auto unpack = [field](std::uint64_t word) {
          return static_cast<Bits>(field.base) +
                 (static_cast<Bits>(word >> field.shift) & static_cast<Bits>(field.mask));
        };
        if (const std::size_t stride = lanes.key_words; stride == 1) {
          on_lanes(out, count, [=](std::size_t lane) { return unpack(words[lane]); });
        } else {
          on_lanes(out, count, [=](std::size_t lane) { return unpack(words[lane * stride]); });
        }
        break;
      }
      case Code::Gather:
        Gather(out, a, b, count);
        break;
      case Code::ShiftAdd:
        on_groups(out, a, b, c, count, [=](T x, T y, T) { return Bits(x) + (Bits(y) << number); });
        break;
      case Code::Add:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return wrapping_add(x, y); });
        break;
      case Code::Subtract:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return wrapping_subtract(x, y); });
        break;
      case Code::Multiply:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return wrapping_multiply(x, y); });
        break;
      case Code::Divide:
        on_lanes(out, count, [=](std::size_t lane) { return quotient(a[lane], b[lane]); });
        break;
      case Code::Modulo:
        on_lanes(out, count, [=](std::size_t lane) {
          return wrapping_subtract(a[lane], wrapping_multiply(quotient(a[lane], b[lane]), b[lane])) & -T{b[lane] != 0};
        });
        break;
      case Code::Abs:
        on_groups(out, a, b, c, count, [](T x, T, T) { return x < 0 ? wrapping_subtract(T{0}, x) : x; });
        break;
      case Code::Min:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x < y ? x : y; });
        break;
      case Code::Max:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x < y ? y : x; });
        break;
      case Code::And:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x & y; });
        break;
      case Code::Or:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x | y; });
        break;
      case Code::Eq:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x == y; });
        break;
      case Code::Ne:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x != y; });
        break;
      case Code::Le:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x <= y; });
        break;
      case Code::Lt:
        on_groups(out, a, b, c, count, [](T x, T y, T) { return x < y; });
        break;
      case Code::If:
        on_groups(out, a, b, c, count, [](T x, T y, T z) { return x != 0 ? y : z; });
        break;
      case Code::BitRange:
        on_groups(out, a, b, c, count,
                  [base = c[0], size = T(number)](T x, T y, T) { return bits_between(x, y, base, size); });
        break;
      case Code::Lookup: {
        const Value* const values = lanes.program->arrays[number].values.data();
        const auto last = static_cast<T>(lanes.program->arrays[number].values.size() - 1);
        on_lanes(out, count, [=](std::size_t lane) { return values[std::clamp<T>(a[lane], 0, last)]; });
        break;
      }
      case Code::Descend: {
        const Trie& trie = lanes.program->tries[number];
        on_lanes(out, count, [&](std::size_t lane) { return trie.descend(static_cast<Trie::Node>(a[lane]), b[lane]); });
        break;
      }
      default:
        run_on_list(lanes, step, count);
    }
  }
}

#if defined(__x86_64__)
// Places never decrease, so a group mostly draws on 8 neighbours: one load and one shuffle.
[[gnu::target("avx2")]] void gather_avx2(std::int32_t* __restrict out, const std::int32_t* values,
                                         const std::int32_t* places, std::size_t count) {
  for (; count >= kLaneGroup; count -= kLaneGroup, out += kLaneGroup, places += kLaneGroup) {
    if (places[kLaneGroup - 1] - places[0] >= int{kLaneGroup}) {
      for (std::size_t lane = 0; lane < kLaneGroup; ++lane) out[lane] = values[places[lane]];
      continue;
    }
    const __m256i near = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values + places[0]));
    const __m256i wanted = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(places));
    const __m256i offsets = _mm256_sub_epi32(wanted, _mm256_set1_epi32(places[0]));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm256_permutevar8x32_epi32(near, offsets));
  }
  for (std::size_t lane = 0; lane < count; ++lane) out[lane] = values[places[lane]];
}

template <class T>
[[gnu::target("avx2")]] void run_code_avx2(const Lanes<T>& lanes, const Level& level, std::size_t count) {
  if constexpr (sizeof(T) == 4) {
    run_code<T, gather_avx2>(lanes, level, count);
  } else {
    run_code(lanes, level, count);
  }
}
#endif

template <class T>
void run_widest(const Lanes<T>& lanes, const Level& level, std::size_t count) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) {
    run_code_avx2(lanes, level, count);
    return;
  }
#endif
  run_code(lanes, level, count);
}

}  // namespace

void run_level(const Lanes<std::int32_t>& lanes, const Level& level, std::size_t count) {
  run_widest(lanes, level, count);
}
void run_level(const Lanes<std::int64_t>& lanes, const Level& level, std::size_t count) {
  run_widest(lanes, level, count);
}

}  // namespace stcsp::detail
