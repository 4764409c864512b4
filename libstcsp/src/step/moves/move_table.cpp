#include "step/moves/move_table.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

class MoveCompiler {
 public:
  MoveCompiler(const Terms& terms, const MoveSet& set, std::span<const BitField> fields, std::size_t key_words,
               const std::function<Column(Term)>& column_of, Budget& budget)
      : terms_(terms),
        set_(set),
        fields_(fields),
        key_words_(key_words),
        column_of_(column_of),
        budget_(budget),
        ticker_(budget) {}

  MoveTable run() {
    compile_usual_writes();
    for (const MoveSet::Move& move : set_.moves) {
      ticker_.tick();
      begin_move(move.values);
      compile_tests(move);
      compile_writes(move);
    }
    begin_move({});
    build_index();
    return std::move(table_);
  }

 private:
  // A bound on a register, as a range of its field's bits.
  struct FieldRange {
    std::uint64_t low;
    std::uint64_t high;
  };
  using Listed = std::pair<std::uint32_t, FieldRange>;  // a move

  [[nodiscard]] FieldRange field_range(const MoveSet::Bound& bound) const {
    const Value base = fields_[bound.index].base;
    return {spread({base, bound.range.min}), spread({base, bound.range.max})};
  }

  void begin_move(Range values) {
    const auto end = [](const auto& list) { return static_cast<std::uint32_t>(list.size()); };
    table_.moves.push_back(
        {values, end(table_.tests), end(table_.conditions), end(table_.updates), end(table_.writes)});
  }

  void compile_usual_writes() {
    for (std::uint32_t word = 0; word < key_words_; ++word) table_.usual_updates.push_back({0, 0, word});
    for (std::size_t index = 0; index < fields_.size(); ++index) {
      const BitField& field = fields_[index];
      if (set_.sets_register[index]) table_.usual_updates[field.word].kept |= field.mask << field.shift;
    }
    for (const MoveSet::Write& write : set_.usual_writes) {
      compile_write(write, table_.usual_updates[fields_[write.index].word], table_.usual_writes);
    }
  }

  void compile_tests(const MoveSet::Move& move) {
    std::map<std::uint32_t, MoveTable::Test> equalities;  // by word
    for (const MoveSet::Bound& bound : move.bounds) {
      const BitField& field = fields_[bound.index];
      const auto [low, high] = field_range(bound);
      MoveTable::Test& test = low == high ? equalities[field.word] : table_.tests.emplace_back();
      test = {test.mask | field.mask << field.shift, test.least | low << field.shift, (high - low) << field.shift,
              field.word};
    }
    for (const auto& [word, test] : equalities) table_.tests.push_back(test);
    for (const Term condition : move.conditions) table_.conditions.push_back(column_of_(condition));
  }

  void compile_writes(const MoveSet::Move& move) {
    std::map<std::uint32_t, MoveTable::Update> updates;  // by word
    for (const MoveSet::Write& write : move.writes) {
      compile_write(write, updates[fields_[write.index].word], table_.writes);
    }
    for (const auto& [word, update] : updates) table_.updates.push_back({update.kept, update.added, word});
  }

  // A value outside its register belongs to a child that a constraint rejects later. It must not touch other fields.
  void compile_write(const MoveSet::Write& write, MoveTable::Update& update,
                     std::vector<MoveTable::ColumnWrite>& column_writes) {
    const BitField& field = fields_[write.index];
    if (field.mask == 0) return;
    if (write.relative) {
      update.added += static_cast<std::uint64_t>(terms_.value(write.value)) << field.shift;
      return;
    }
    update.kept &= ~(field.mask << field.shift);
    if (terms_.is_constant(write.value)) {
      update.added += (spread({field.base, terms_.value(write.value)}) & field.mask) << field.shift;
    } else {
      column_writes.push_back({field, column_of_(write.value)});
    }
  }

  // The best trigger fails at 0, where most registers of a large model are, and is shared by few other moves.
  std::map<std::uint32_t, std::vector<Listed>> choose_triggers(std::vector<std::uint32_t>& without) const {
    std::map<std::tuple<std::uint32_t, Value, Value>, std::size_t> sharing;
    const auto key = [](const MoveSet::Bound& bound) {
      return std::tuple{bound.index, bound.range.min, bound.range.max};
    };
    for (const MoveSet::Move& move : set_.moves) {
      for (const MoveSet::Bound& bound : move.bounds) ++sharing[key(bound)];
    }
    std::map<std::uint32_t, std::vector<Listed>> by_register;
    for (std::uint32_t move = 0; move < set_.moves.size(); ++move) {
      const std::vector<MoveSet::Bound>& bounds = set_.moves[move].bounds;
      const auto best = std::ranges::min_element(bounds, {}, [&](const MoveSet::Bound& bound) {
        const auto [low, high] = field_range(bound);
        return std::tuple{low == 0, low != high, sharing.at(key(bound))};
      });
      if (best == bounds.end()) {
        without.push_back(move);
      } else {
        by_register[best->index].emplace_back(move, field_range(*best));
      }
    }
    return by_register;
  }

  // Adds the list of a node and the branches below it. `tested` has the registers on the way to it.
  void add_tree(std::span<const std::uint32_t> moves, std::vector<bool>& tested, unsigned depth) {
    const std::size_t fewest = budget_.threshold(kFewestMovesInABranch);
    if (moves.size() < fewest || depth == kDeepestTree) return add_list(moves, {});
    // A register that a move both tests and sets holds a place or a token, so that test seldom passes.
    std::unordered_map<std::uint32_t, std::size_t> weights;
    for (const std::uint32_t move : moves) {
      ticker_.tick();
      const MoveSet::Move& own = set_.moves[move];
      for (const MoveSet::Bound& bound : own.bounds) {
        if (!tested[bound.index])
          weights[bound.index] += std::ranges::count(own.writes, bound.index, &MoveSet::Write::index) != 0 ? 2 : 1;
      }
    }
    std::map<std::tuple<std::uint32_t, Value, Value>, std::vector<std::uint32_t>> by_bound;
    std::vector<std::uint32_t> listed;
    for (const std::uint32_t move : moves) {
      const std::vector<MoveSet::Bound>& bounds = set_.moves[move].bounds;
      const auto best = std::ranges::max_element(bounds, {}, [&](const MoveSet::Bound& bound) {
        return std::pair{tested[bound.index] ? 0 : weights[bound.index], bound.index};
      });
      (best == bounds.end() || tested[best->index] ? listed : by_bound[{best->index, best->range.min, best->range.max}])
          .push_back(move);
    }
    add_list(listed, {});
    for (const auto& [bound, members] : by_bound) {
      const auto [index, least, greatest] = bound;
      const BitField& field = fields_[index];
      const auto [low, high] = field_range({index, {least, greatest}});
      const std::size_t place = table_.branches.size();
      table_.branches.push_back(
          {{field.mask << field.shift, low << field.shift, (high - low) << field.shift, field.word}});
      tested[index] = true;
      add_tree(members, tested, depth + 1);
      tested[index] = false;
      table_.branches[place].end = static_cast<std::uint32_t>(table_.branches.size());
    }
  }

  void build_index() {
    table_.list_starts.push_back(0);
    table_.trigger_bits.resize(key_words_);
    if (table_.size() >= budget_.threshold(kFewestMovesInATree) &&
        table_.size() >= budget_.threshold(kMovesPerRegisterInATree) * fields_.size()) {
      std::vector<std::uint32_t> all(table_.size());
      std::iota(all.begin(), all.end(), 0);
      std::vector<bool> tested(fields_.size());
      return add_tree(all, tested, 0);
    }
    std::vector<std::uint32_t> without;
    const std::map<std::uint32_t, std::vector<Listed>> by_register = choose_triggers(without);
    add_list(without, {});
    table_.trigger_at.resize(64 * key_words_);
    for (const bool has_list_for_zero : {true, false}) {
      table_.always_read = table_.triggers.size();
      for (const auto& [index, listed] : by_register) {
        if (std::ranges::any_of(listed, [](const Listed& item) { return item.second.low == 0; }) == has_list_for_zero) {
          add_trigger(fields_[index], listed, has_list_for_zero);
        }
      }
    }
  }

  void add_trigger(const BitField& field, std::span<const Listed> listed, bool has_list_for_zero) {
    std::uint64_t last = 0;
    for (const auto& [move, range] : listed) last = std::max({last, range.low, std::uint64_t{1}});
    const auto entries = [&] {
      std::uint64_t count = last;
      for (const auto& [move, range] : listed) count += std::min(range.high, last) - std::min(range.low, last) + 1;
      return count;
    };
    last = std::min<std::uint64_t>(last, budget_.threshold(kMostMoves));
    while (last > 1 && entries() > budget_.threshold(kMostListEntriesPerMove) * listed.size()) last /= 2;

    std::vector<std::vector<std::uint32_t>> lists(last + 1);
    for (const auto& [move, range] : listed) {
      for (std::uint64_t value = std::min(range.low, last); value <= std::min(range.high, last); ++value) {
        lists[value].push_back(move);
      }
    }
    if (!has_list_for_zero) {
      table_.trigger_bits[field.word] |= field.mask << field.shift;
      std::fill_n(&table_.trigger_at[std::size_t{64} * field.word + field.shift], std::popcount(field.mask),
                  static_cast<std::uint32_t>(table_.triggers.size()));
    }
    table_.triggers.push_back({field.mask, field.word, field.shift, static_cast<std::uint32_t>(last),
                               static_cast<std::uint32_t>(table_.list_starts.size() - 1)});
    for (const std::vector<std::uint32_t>& list : lists) add_list(list, field);
  }

  void add_list(std::span<const std::uint32_t> moves, const BitField& trigger) {
    for (const std::uint32_t move : moves) {
      ticker_.tick();
      const auto tests = std::span(table_.tests).first(table_.moves[move + 1].tests).subspan(table_.moves[move].tests);
      const auto best = std::ranges::max_element(tests, {}, [&](const MoveTable::Test& test) {
        const std::uint64_t others = test.word == trigger.word ? ~(trigger.mask << trigger.shift) : ~std::uint64_t{0};
        return std::pair{std::popcount(test.least & others), std::popcount(test.mask & others)};
      });
      table_.candidates.push_back({best != tests.end() ? *best : MoveTable::Test{}, move});
    }
    table_.list_starts.push_back(static_cast<std::uint32_t>(table_.candidates.size()));
  }

  const Terms& terms_;
  const MoveSet& set_;
  std::span<const BitField> fields_;
  std::size_t key_words_;
  const std::function<Column(Term)>& column_of_;
  Budget& budget_;
  Ticker ticker_;
  MoveTable table_;
};

}  // namespace

MoveTable compile_moves(const Terms& terms, const MoveSet& moves, std::span<const BitField> fields,
                        std::size_t key_words, const std::function<Column(Term)>& column_of, Budget& budget) {
  return MoveCompiler(terms, moves, fields, key_words, column_of, budget).run();
}

}  // namespace stcsp::detail
