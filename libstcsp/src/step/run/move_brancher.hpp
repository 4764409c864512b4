// Makes the choice of a selector: fills the lanes of a level with the enabled moves, and builds their children's keys.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "step/run/allowed_values.hpp"

namespace stcsp::detail {

template <class T>
class MoveBrancher {
 public:
  MoveBrancher(const MoveTable& table, std::size_t key_words, std::size_t width)
      : table_(table),
        words_(key_words),
        keys_(width * key_words),
        shared_key_(key_words),
        enabled_(table.size() + 1),
        enabled_bits_(table.size() / 64 + 1),
        used_words_(enabled_bits_.size() / 64 + 1) {}

  // One for each lane that was filled. The fields of registers that the moves do not set are 0.
  [[nodiscard]] const std::uint64_t* keys() const { return keys_.data(); }

  // These three are as in Brancher.
  void start(std::size_t count) {
    count_ = count;
    next_lane_ = next_move_ = enabled_count_ = 0;
  }

  std::size_t fill(const Lanes<T>& lanes, const Choice<Column>& choice, const Level& to) {
    std::size_t size = 0;
    while (size < lanes.width) {
      if (next_move_ < enabled_count_) {
        const std::size_t count = std::min(enabled_count_ - next_move_, lanes.width - size);
        words_ == 1 ? make_children<1>(lanes, to, size, count) : make_children<0>(lanes, to, size, count);
        size += count;
      } else if (next_lane_ < count_) {
        begin_lane(lanes, choice, next_lane_++);
      } else {
        break;
      }
    }
    return size;
  }

  [[nodiscard]] double fan_out(std::size_t filled) const {
    return static_cast<double>(filled + enabled_count_ - next_move_) / static_cast<double>(next_lane_);
  }

  // About how many tests of a key were made since the last call.
  std::uint64_t take_tests() { return std::exchange(tests_, 0); }

 private:
  void begin_lane(const Lanes<T>& lanes, const Choice<Column>& choice, std::size_t lane) {
    next_move_ = enabled_count_ = 0;
    const std::span<const Range> allowed = values_.list(lanes, choice, lane);
    if (allowed.empty()) return;
    const std::size_t root = table_.level == 1 ? lane : static_cast<std::size_t>(lanes[table_.root][lane]);
    const std::uint64_t* const key = lanes.keys + root * words_;
    mark_enabled(lanes, lane, key, find_candidates(key));
    list_enabled();
    if (allowed[0] != choice.domain) keep_only(allowed);
    for (const MoveTable::Update& update : table_.usual_updates) {
      shared_key_[update.word] = (key[update.word] & update.kept) + update.added;
    }
    for (const MoveTable::ColumnWrite& write : table_.usual_writes) apply(write, lanes, lane, shared_key_.data());
  }

  // Lists the moves that pass their trigger and one more test, and returns how many they are.
  std::size_t find_candidates(const std::uint64_t* key) {
    std::uint32_t* const found = enabled_.data();
    const MoveTable::Candidate* const candidates = table_.candidates.data();
    const std::uint32_t* const starts = table_.list_starts.data();
    std::size_t count = 0;
    std::size_t tests = 0;
    const auto try_list = [&](std::size_t list) {
      tests += starts[list + 1] - starts[list];
      const MoveTable::Candidate* const end = candidates + starts[list + 1];
      for (const MoveTable::Candidate* candidate = candidates + starts[list]; candidate != end; ++candidate) {
        found[count] = candidate->move;
        count += candidate->test.passes(key) ? 1 : 0;
      }
    };
    const auto try_trigger = [&](const MoveTable::Trigger& trigger) {
      try_list(trigger.first_list +
               std::min<std::uint64_t>(key[trigger.word] >> trigger.shift & trigger.mask, trigger.last));
    };
    try_list(0);
    const std::span<const MoveTable::Branch> branches = table_.branches;
    for (std::size_t branch = 0; branch < branches.size(); ++tests) {
      if (branches[branch].test.passes(key)) {
        try_list(++branch);
      } else {
        branch = branches[branch].end;
      }
    }
    for (const MoveTable::Trigger& trigger : std::span(table_.triggers).first(table_.always_read)) try_trigger(trigger);
    for (std::size_t word = 0; word < words_; ++word) {
      for (std::uint64_t bits = key[word] & table_.trigger_bits[word]; bits != 0;) {
        const MoveTable::Trigger& trigger = table_.triggers[table_.trigger_at[64 * word + std::countr_zero(bits)]];
        bits &= ~(trigger.mask << trigger.shift);
        try_trigger(trigger);
      }
    }
    tests_ += tests + 4 * count;
    return count;
  }

  // The moves must come out in order, so they go through a set of bits.
  void mark_enabled(const Lanes<T>& lanes, std::size_t lane, const std::uint64_t* key, std::size_t candidates) {
    for (const std::uint32_t move : std::span(enabled_).first(candidates)) {
      const MoveTable::Move& own = table_.moves[move];
      const MoveTable::Move& next = table_.moves[move + 1];
      std::uint64_t passes = 1;
      for (std::uint32_t test = own.tests; test < next.tests; ++test) passes &= table_.tests[test].passes(key) ? 1 : 0;
      for (std::uint32_t condition = own.conditions; condition < next.conditions; ++condition) {
        passes &= lanes[table_.conditions[condition]][lane] != 0 ? 1 : 0;
      }
      enabled_bits_[move / 64] |= passes << move % 64;
      used_words_[move / 4096] |= passes << move / 64 % 64;
    }
  }

  void list_enabled() {
    std::size_t count = 0;
    for (std::size_t group = 0; group < used_words_.size(); ++group) {
      for (std::uint64_t used = std::exchange(used_words_[group], 0); used != 0; used &= used - 1) {
        const std::size_t word = 64 * group + std::countr_zero(used);
        for (std::uint64_t bits = std::exchange(enabled_bits_[word], 0); bits != 0; bits &= bits - 1) {
          enabled_[count++] = static_cast<std::uint32_t>(64 * word + std::countr_zero(bits));
        }
      }
    }
    enabled_count_ = count;
  }

  // The values of one move all do the same, so the first stands for them.
  void keep_only(std::span<const Range> allowed) {
    std::size_t kept = 0;
    auto range = allowed.begin();
    for (const std::uint32_t move : std::span(enabled_).first(enabled_count_)) {
      const Value value = table_.moves[move].values.min;
      while (range != allowed.end() && range->max < value) ++range;
      if (range != allowed.end() && range->min <= value) enabled_[kept++] = move;
    }
    enabled_count_ = kept;
  }

  // `Words` is 0 for keys of any length.
  template <std::size_t Words>
  void make_children(const Lanes<T>& lanes, const Level& to, std::size_t first, std::size_t count) {
    const std::size_t words = Words != 0 ? Words : words_;
    const std::size_t lane = next_lane_ - 1;
    const std::uint64_t* const shared = shared_key_.data();
    const MoveTable::Update* const updates = table_.updates.data();
    const MoveTable::Move* const moves = table_.moves.data();
    const std::uint32_t* const enabled = enabled_.data() + next_move_;
    T* const parents = lanes[to.parent] + first;
    T* const lows = lanes[to.low] + first;
    T* const highs = lanes[to.high] + first;
    std::uint64_t* key = keys_.data() + first * words;
    for (std::size_t child = 0; child < count; ++child, key += words) {
      const MoveTable::Move own = moves[enabled[child]];
      const MoveTable::Move next = moves[enabled[child] + 1];
      parents[child] = static_cast<T>(lane);
      lows[child] = static_cast<T>(own.values.min);
      highs[child] = static_cast<T>(own.values.max);
      for (std::size_t word = 0; word < words; ++word) key[word] = shared[word];
      for (std::uint32_t place = own.updates; place < next.updates; ++place) {
        const MoveTable::Update update = updates[place];
        key[update.word] = (shared[update.word] & update.kept) + update.added;
      }
      for (std::uint32_t place = own.writes; place < next.writes; ++place)
        apply(table_.writes[place], lanes, lane, key);
    }
    next_move_ += count;
  }

  // An update has cleared the field.
  static void apply(const MoveTable::ColumnWrite& write, const Lanes<T>& lanes, std::size_t lane, std::uint64_t* key) {
    const BitField& field = write.field;
    key[field.word] |= (spread({field.base, lanes[write.column][lane]}) & field.mask) << field.shift;
  }

  const MoveTable& table_;
  std::size_t words_;
  std::vector<std::uint64_t> keys_;
  std::uint64_t tests_ = 0;
  std::size_t count_ = 0;
  std::size_t next_lane_ = 0;
  // Of the lane before `next_lane_`.
  AllowedValues<T> values_;
  std::vector<std::uint64_t> shared_key_;
  std::vector<std::uint32_t> enabled_;
  std::size_t enabled_count_ = 0;
  std::size_t next_move_ = 0;
  std::vector<std::uint64_t> enabled_bits_;
  std::vector<std::uint64_t> used_words_;  // a bit for each word of `enabled_bits_` that is not 0
};

}  // namespace stcsp::detail
