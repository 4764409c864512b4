#include "reduce/bounds/bounds.hpp"

#include <array>
#include <boost/container/small_vector.hpp>
#include <map>
#include <utility>

namespace stcsp::detail {

Bounds::Bounds(const TransitionSystem& system, const Step& step, Value first_time, Weight last_step,
               std::vector<TableSum> sums)
    : key_words_(step.key_words),
      clock_(step.field(0)),
      first_time_(first_time),
      last_step_(last_step),
      sums_(std::move(sums)) {
  if (std::ranges::any_of(system.registers, &Register::owes_until)) until_mask_ = step.until_mask;
  std::map<Pattern, std::vector<Use>> uses;
  for (std::size_t sum = 0; sum < sums_.size(); ++sum) {
    for (const auto& table : sums_[sum]) uses[table->pattern].push_back({table.get(), sum});
  }
  std::map<std::uint32_t, std::uint32_t> columns;
  for (auto& [pattern, own] : uses) {
    Lookup& lookup = lookups_.emplace_back(Lookup{{}, std::move(own)});
    std::uint32_t stride = 1;
    for (const std::uint32_t held : pattern) {
      const auto [entry, added] = columns.try_emplace(held, columns_.size());
      if (added) columns_.push_back(step.field(held));
      lookup.digits.push_back({entry->second, stride});
      stride *= static_cast<std::uint32_t>(spread(system.registers[held].range) + 1);
    }
    work_ += pattern.size() / 3 + 2 * lookup.uses.size();
  }
  work_ += columns_.size();
}

bool Bounds::holds_for(const std::uint64_t* key) const {
  std::uint64_t owed = until_mask_.empty() ? 1 : 0;
  for (std::size_t word = 0; word < until_mask_.size(); ++word) owed |= key[word] & until_mask_[word];
  return owed != 0 && clock_.read(key) >= first_time_;
}

// Each loop runs over a batch of keys, so that it is vectorised and its cache misses overlap.
void Bounds::estimate(const std::uint64_t* keys, std::size_t count, Weight* weights) const {
  constexpr std::size_t kBatch = 64;
  boost::container::small_vector<std::uint32_t, 32 * kBatch> columns(columns_.size() * kBatch,
                                                                     boost::container::default_init);
  boost::container::small_vector<Weight, 8 * kBatch> totals;
  std::array<std::uint32_t, kBatch> states;
  for (; count != 0; keys += kBatch * key_words_, weights += kBatch, count -= kBatch) {
    const std::size_t size = std::min(count, kBatch);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const BitField field = columns_[column];
      for (std::size_t lane = 0; lane < size; ++lane) {
        columns[column * kBatch + lane] =
            static_cast<std::uint32_t>(keys[lane * key_words_ + field.word] >> field.shift & field.mask);
      }
    }
    totals.assign(sums_.size() * kBatch, 0);
    std::fill_n(weights, size, 0);
    for (const Lookup& lookup : lookups_) {
      states.fill(0);
      for (const Digit digit : lookup.digits) {
        const std::uint32_t* const column = &columns[digit.column * kBatch];
        for (std::size_t lane = 0; lane < size; ++lane) states[lane] += column[lane] * digit.stride;
      }
      for (const Use use : lookup.uses) {
        Weight* const total = &totals[use.sum * kBatch];
        const std::uint16_t* const codes = use.table->codes.data();
        const Weight* const by_code = use.table->weights.data();
        for (std::size_t lane = 0; lane < size; ++lane) {
          const Weight weight = by_code[codes[states[lane]]];
          weights[lane] |= weight & kDeadEnd;
          total[lane] = std::min(total[lane] + weight, kHeaviest);
        }
      }
    }
    for (std::size_t lane = 0; lane < size; ++lane) {
      Weight best = 0;
      for (std::size_t sum = 0; sum < sums_.size(); ++sum) best = std::max(best, totals[sum * kBatch + lane]);
      weights[lane] = holds_for(keys + lane * key_words_) ? std::max(weights[lane], best + last_step_) : 0;
    }
    if (count <= kBatch) break;
  }
}

double work_left(const Bounds& bounds, const Bounds* old, double nodes_left) {
  constexpr std::uint64_t kWorkPerNode = 250;
  return nodes_left * static_cast<double>(kWorkPerNode + bounds.work()) /
         static_cast<double>(kWorkPerNode + (old != nullptr ? old->work() : 0));
}

DeadEndTest dead_end_test(std::shared_ptr<const Bounds> bounds) {
  return [bounds = std::move(bounds)](const std::uint64_t* keys, std::size_t count, bool* dead) {
    std::array<Weight, kMaxChildren> weights;
    bounds->estimate(keys, count, weights.data());
    for (std::size_t place = 0; place < count; ++place) dead[place] = weights[place] == kDeadEnd;
  };
}

}  // namespace stcsp::detail
