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
constexpr Value kSpareLoopRows = 4096;
constexpr Value kShortestLap = 64;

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

bool HeldRows::lead_to_a_loop(const RowJudge& judge) const {
  if (judge.rows() == 0) return false;
  std::vector<Letter> targets{judge.last_row(), first_};
  for (const Letter& sample : samples_) {
    if (std::ranges::find(targets, sample) == targets.end()) targets.push_back(sample);
  }
  for (const Letter& target : targets) {
    if (can_repeat({&target, 1}, false, judge) || (target != targets[0] && can_repeat({&target, 1}, true, judge)))
      return true;
  }
  std::vector<Letter> window;
  Value left = judge.rows();
  replay([&](std::span<const Value> letter, RowMark) {
    if (left <= judge.program().longest_window) window.emplace_back(letter.begin(), letter.end());
    return --left > 0;
  });
  return !window.empty() && can_repeat(window, false, judge);
}

// A gradual move changes no value faster than the rows did.
bool HeldRows::can_repeat(std::span<const Letter> loop, bool gradually, RowJudge judge) const {
  // The judge is copied for each lap, so a lap is about as long as its rings.
  const Value reach = judge.program().longest_offset + judge.program().lookahead + kShortestLap;
  const auto lap = static_cast<std::size_t>((reach / std::ssize(loop) + 1) * std::ssize(loop));
  Letter letter = judge.last_row();
  for (const Value end = judge.rows() + 4 * static_cast<Value>(lap) + kSpareLoopRows; judge.rows() < end;) {
    const RowJudge earlier = judge;
    for (std::size_t row = 0; row < lap; ++row) {
      const Letter& target = loop[row % loop.size()];
      for (std::size_t at = 0; at < letter.size(); ++at) {
        const std::uint64_t step =
            std::min(distance_between(letter[at], target[at]), gradually ? largest_changes_[at] : ~std::uint64_t{0});
        letter[at] =
            static_cast<Value>(static_cast<std::uint64_t>(letter[at]) + (target[at] < letter[at] ? 0 - step : step));
      }
      if (!judge.feed(letter).empty()) return false;
    }
    if (judge.repeats(earlier)) return true;
  }
  return false;
}

}  // namespace stcsp::detail
