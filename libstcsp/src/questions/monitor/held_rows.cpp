#include "questions/monitor/held_rows.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "automaton/formats/binary/chunks.hpp"
#include "support/bit_field.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

// For a move to the target, and for a local that takes long to settle.
constexpr Value kSpareSteadyRows = 4096;

std::uint64_t distance_between(Value a, Value b) { return spread({std::min(a, b), std::max(a, b)}); }

}  // namespace

void HeldRows::add(std::span<const Value> letter, RowMark mark, Budget& budget) {
  if (count_ == 0) {
    first_.assign(letter.begin(), letter.end());
    last_ = first_;
    largest_changes_.resize(letter.size());
  }
  make_room(bytes_, (letter.size() + 2) * kLongestVarint + mark.stamp.size(), &budget);
  for (std::size_t at = 0; at < letter.size(); ++at) {
    append_varint(bytes_, static_cast<std::uint64_t>(letter[at] ^ last_[at]));
    largest_changes_[at] = std::max(largest_changes_[at], distance_between(letter[at], last_[at]));
    last_[at] = letter[at];
  }
  append_varint(bytes_, mark.line - std::exchange(last_line_, mark.line));
  append_varint(bytes_, mark.stamp.size());
  bytes_ += mark.stamp;
  const auto slot = static_cast<std::size_t>(std::countr_zero(++count_));
  samples_.resize(std::max(samples_.size(), slot + 1));
  samples_[slot] = last_;
}

void HeldRows::replay(const std::function<bool(std::span<const Value>, RowMark)>& visit) const {
  ByteCursor cursor(bytes_);
  Letter letter = first_;
  RowMark mark;
  for (std::uint64_t row = 0; row < count_; ++row) {
    for (Value& value : letter) value ^= static_cast<Value>(cursor.varint());
    mark.line += cursor.varint();
    mark.stamp = cursor.take(cursor.varint());
    if (!visit(letter, mark)) return;
  }
}

bool HeldRows::lead_to_a_steady_run(const RowJudge& judge) const {
  if (judge.rows() == 0) return false;
  std::vector<Letter> targets{judge.last_row(), first_};
  for (const Letter& sample : samples_) {
    if (std::ranges::find(targets, sample) == targets.end()) targets.push_back(sample);
  }
  return std::ranges::any_of(targets, [&](const Letter& target) {
    return stays_at(target, false, judge) || (target != targets[0] && stays_at(target, true, judge));
  });
}

// A gradual move changes no value faster than the rows did.
bool HeldRows::stays_at(const Letter& target, bool gradually, RowJudge judge) const {
  Letter letter = judge.last_row();
  const Value end = judge.rows() + 4 * judge.steady_rows() + kSpareSteadyRows;
  while (judge.rows() < end) {
    for (std::size_t at = 0; at < letter.size(); ++at) {
      const std::uint64_t step =
          std::min(distance_between(letter[at], target[at]), gradually ? largest_changes_[at] : ~std::uint64_t{0});
      letter[at] =
          static_cast<Value>(static_cast<std::uint64_t>(letter[at]) + (target[at] < letter[at] ? 0 - step : step));
    }
    if (!judge.feed(letter).empty()) return false;
    if (judge.is_steady()) return judge.meets_its_goals();
  }
  return false;
}

}  // namespace stcsp::detail
