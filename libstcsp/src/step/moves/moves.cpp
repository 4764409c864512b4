#include "step/moves/moves.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "normalise/cofactors.hpp"
#include "normalise/terms/literal.hpp"
#include "step/analyse/focus.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// The place in `order` of the input that the most constraints and next values read.
std::optional<std::size_t> find_selector(const TransitionSystem& system, const Phase& phase,
                                         std::span<const Term> order, const Budget& budget) {
  const Terms& terms = system.terms;
  std::vector<std::size_t> candidates;
  std::unordered_map<Term, std::uint64_t> bits;
  for (std::size_t place = 0; place < order.size() && candidates.size() < 64; ++place) {
    const std::uint64_t others = spread(terms.range(order[place]));
    if (others < budget.threshold(kFewestMoves) - 1 || others >= budget.threshold(kMostMoves) ||
        system.pinned[terms.index(order[place])])
      continue;
    bits[order[place]] = std::uint64_t{1} << candidates.size();
    candidates.push_back(place);
  }
  if (candidates.empty()) return std::nullopt;
  Derived<std::uint64_t> reads([&](Term term, const std::vector<std::uint64_t>& known) {
    std::uint64_t read = terms.kind(term) == Kind::Input && bits.contains(term) ? bits.at(term) : 0;
    for (const Term part : terms.operands(term)) read |= known[number(part)];
    return read;
  });
  std::array<std::size_t, 64> readers{};
  for (const auto* roots : {&phase.constraints, &phase.next}) {
    for (const Term root : *roots) {
      for (std::uint64_t read = reads[root]; read != 0; read &= read - 1) ++readers[std::countr_zero(read)];
    }
  }
  // Of several selectors the last is best, since its moves may read the others.
  std::size_t best = 0;
  for (std::size_t candidate = 0; candidate < candidates.size(); ++candidate) {
    if (readers[candidate] >= readers[best]) best = candidate;
  }
  return candidates[best];
}

class MoveFinder {
 public:
  MoveFinder(TransitionSystem& system, const Phase& phase, std::span<const Term> order, std::size_t place,
             Budget& budget)
      : system_(system),
        terms_(system.terms),
        phase_(phase),
        selector_(order[place]),
        size_(spread(terms_.range(selector_)) + 1),
        budget_(budget),
        ticker_(budget),
        levels_(levels_of(terms_, order)),
        focus_(terms_, levels_, budget),
        cofactors_(terms_, selector_, budget) {
    set_.place = place;
  }

  std::optional<MoveSet> run() {
    std::vector<Term> roots = phase_.constraints;
    roots.insert(roots.end(), phase_.next.begin(), phase_.next.end());
    for (std::size_t index = 0; index < phase_.inputs.size(); ++index) {
      if (!phase_.is_open(terms_, index)) roots.push_back(phase_.inputs[index]);
    }
    focus_.turn_to(selector_, roots);
    if (!find_cofactors()) return std::nullopt;

    set_.moves.resize(size_);
    enabled_.assign(size_, true);
    for (const Term constraint : phase_.constraints) take_constraint(constraint);
    set_.sets_register.resize(phase_.next.size());
    for (std::uint32_t index = 0; index < phase_.next.size(); ++index) take_next_value(index);
    for (std::size_t index = 0; index < phase_.inputs.size(); ++index) {
      if (!phase_.is_open(terms_, index)) leave_to_code(phase_.inputs[index]);
    }
    if (!pays()) return std::nullopt;
    list_moves();
    return std::move(set_);
  }

 private:
  // What a term that depends on the selector costs in straight-line code.
  struct Cost {
    std::size_t whole = 0;
    std::size_t after_move = 0;  // if next values are read from the child
    bool reads_selector = true;  // even then
  };

  // The operands that a table or a look-up by the selector would have if it were spelled out.
  [[nodiscard]] std::size_t folded_operands(Term term) const {
    if (terms_.kind(term) == Kind::Lookup && !terms_.has(term, Kind::Register)) return size_;
    if (terms_.kind(term) != Kind::Table || std::ranges::count(terms_.operands(term), selector_) == 0) return 0;
    const std::size_t rows = terms_.tables[terms_.index(term)].size();
    return rows <= kMostRowsForAValue * size_ ? rows : 0;
  }

  [[nodiscard]] bool is_worth_splitting(std::size_t operands) const {
    return operands >= budget_.threshold(kLeastMoveCode) && size_ <= budget_.threshold(kMostMovesPerOperand) * operands;
  }

  bool find_cofactors() {
    for (const Term term : focus_.dependents()) {
      for (const Term part : terms_.operands(term)) code_size_ += focus_.depends(part) ? 1 : 0;
      if (focus_.decided(term)) spelled_size_ += folded_operands(term);
    }
    spelled_size_ += code_size_;
    if (!is_worth_splitting(spelled_size_)) return false;
    const std::size_t most_effort = std::min(budget_.threshold(kMostCofactorEffort), 2 * size_ * spelled_size_);
    std::unordered_set<Term> next_values;
    for (std::uint32_t index = 0; index < phase_.next.size(); ++index) {
      if (may_read_back(index)) next_values.insert(phase_.next[index]);
    }
    for (const Term term : focus_.dependents()) {
      ticker_.tick();
      Cost cost{.after_move = focus_.decided(term) ? folded_operands(term) : 0, .reads_selector = term == selector_};
      bool splits = true;
      for (const Term part : terms_.operands(term)) {
        const Cost own = focus_.depends(part) ? costs_.at(part) : Cost{.reads_selector = false};
        cost = {std::min(cost.whole + own.whole + 1, code_size_),
                std::min(cost.after_move + own.after_move + 1, spelled_size_),
                cost.reads_selector || own.reads_selector};
        splits = splits && (!focus_.depends(part) || cofactors_.find(part) != nullptr);
      }
      splits = splits && cofactors_.add(term, budget_.threshold(kMostCofactorGrowth) * cost.after_move);
      if (splits && focus_.decided(term) && next_values.contains(term)) cost = {cost.whole, 0, false};
      costs_[term] = cost;
      if (cofactors_.effort > most_effort) return false;
    }
    return true;
  }

  [[nodiscard]] bool may_read_back(std::uint32_t index) const {
    const Term next = phase_.next[index];
    return !terms_.operands(next).empty() && covers(system_.registers[index].range, terms_.range(next));
  }

  void leave_to_code(Term term) {
    if (focus_.depends(term) && costs_.at(term).reads_selector) code_reads_selector_ = true;
  }

  void take_constraint(Term constraint) {
    if (!focus_.depends(constraint)) return;
    const Cofactors* const cofactors = cofactors_.find(constraint);
    bool implied = cofactors != nullptr;
    if (cofactors != nullptr) {
      for (const auto& [place, cofactor] : cofactors->exceptions) implied = add_tests(cofactor, place) && implied;
      // A test that most moves share is cheaper in the straight-line code.
      if (cofactors->usual == Term::False || 2 * cofactors->exceptions.size() > size_) {
        for (std::uint32_t place = 0; place < size_; ++place) {
          if (!cofactors->is_exception(place)) implied = add_tests(cofactors->usual, place) && implied;
        }
      } else if (cofactors->usual != Term::True) {
        implied = false;
      }
    }
    if (implied) {
      set_.implied.push_back(constraint);
      return;
    }
    leave_to_code(constraint);
    if (costs_.at(constraint).whole > budget_.threshold(kLargestSolvedForSelector))
      set_.only_checked.push_back(constraint);
  }

  // Returns false if a part of `condition` waits for a later choice.
  bool add_tests(Term condition, std::size_t place) {
    MoveSet::Move& move = set_.moves[place];
    bool whole = true;
    for (TermList pending{condition}; !pending.empty();) {
      ticker_.tick();
      const Term term = pending.back();
      pending.pop_back();
      const std::optional<Literal> literal = as_literal(terms_, term);
      if (terms_.is_constant(term)) {
        if (term == Term::False) enabled_[place] = false;
      } else if (terms_.kind(term) == Kind::And && terms_.height(term) <= kTallestSimplified) {
        pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
      } else if (literal && terms_.kind(literal->leaf) == Kind::Register) {
        const std::uint32_t index = terms_.index(literal->leaf);
        const auto same = std::ranges::find(move.bounds, index, &MoveSet::Bound::index);
        Range& range = same != move.bounds.end()
                           ? same->range
                           : move.bounds.emplace_back(MoveSet::Bound{index, terms_.range(literal->leaf)}).range;
        range = overlap(range, literal->range);
        if (range.min > range.max) enabled_[place] = false;
      } else if (focus_.known(term)) {
        move.conditions.push_back(term);
      } else {
        whole = false;
      }
    }
    return whole;
  }

  void take_next_value(std::uint32_t index) {
    const Term next = phase_.next[index];
    const Cofactors fixed{next, {}};
    const Cofactors* const cofactors = focus_.known(next) ? &fixed : cofactors_.find(next);
    if (cofactors == nullptr || !focus_.decided(next)) {
      leave_to_code(next);
      return;
    }
    set_.sets_register[index] = true;
    if (cofactors != &fixed && may_read_back(index)) set_.read_back.push_back(index);
    const bool usually_unchanged = is_register(cofactors->usual, index);
    if (!usually_unchanged) set_.usual_writes.push_back({index, cofactors->usual});
    for (const auto& [place, cofactor] : cofactors->exceptions) {
      ticker_.tick();
      if (!enabled_[place]) continue;
      MoveSet::Move& move = set_.moves[place];
      const Term value = simplified(cofactor, move);
      const std::span<const Term> parts = terms_.operands(value);
      if (terms_.is_constant(value)) {
        move.writes.push_back({index, value});
      } else if (usually_unchanged && terms_.kind(value) == Kind::Add && parts.size() == 2 &&
                 is_register(parts[0], index) && terms_.is_constant(parts[1]) &&
                 covers(system_.registers[index].range, terms_.range(value))) {
        move.writes.push_back({index, parts[1], true});
      } else if (!usually_unchanged || !is_register(value, index)) {
        move.writes.push_back({index, cofactor});
      }
    }
  }

  [[nodiscard]] bool is_register(Term term, std::uint32_t index) const {
    return terms_.kind(term) == Kind::Register && terms_.index(term) == index;
  }

  // Within the bounds that a move tests, `max (p - 1, 0)` is `p - 1`, and perhaps a constant.
  Term simplified(Term term, const MoveSet::Move& move) {
    if (terms_.kind(term) == Kind::Register) {
      const auto bound = std::ranges::find(move.bounds, terms_.index(term), &MoveSet::Bound::index);
      return bound != move.bounds.end() ? terms_.leaf(Kind::Register, bound->index, 0, bound->range) : term;
    }
    if (terms_.height(term) > kTallestSimplified || terms_.operands(term).size() > 3) return term;
    TermList parts;
    for (const Term part : terms_.operands(term)) parts.push_back(simplified(part, move));
    return terms_.rebuild(term, span_of(parts));
  }

  // A move works on one child at a time, where the code works on vectors. What the moves read beyond registers is
  // computed for every node.
  bool pays() {
    std::size_t scalar_work = 0;
    std::size_t tested = 0;
    std::vector<Term> pending;
    for (const MoveSet::Move& move : set_.moves) {
      tested += move.bounds.empty() ? 0 : 1;
      scalar_work += move.conditions.size() + move.writes.size();
      pending.insert(pending.end(), move.conditions.begin(), move.conditions.end());
      for (const MoveSet::Write& write : move.writes) pending.push_back(write.value);
    }
    if (scalar_work * budget_.threshold(kScalarCost) > size_ * code_size_) return false;
    // Short code with look-ups is beaten only where the tests of the moves spare it most values.
    if (!is_worth_splitting(code_size_) && 2 * tested < static_cast<std::size_t>(std::ranges::count(enabled_, true)))
      return false;
    std::size_t computed = 0;
    visit_once(pending, [&](Term term) {
      ticker_.tick();
      if (number(term) < old_terms_) return kNoTerms;
      computed += terms_.operands(term).empty() ? 0 : 1;
      return terms_.operands(term);
    });
    const auto sets = [&](std::uint32_t index) { return focus_.depends(phase_.next[index]); };
    std::size_t taken = set_.implied.size();
    for (std::uint32_t index = 0; index < phase_.next.size(); ++index) {
      taken += set_.sets_register[index] && sets(index) ? 1 : 0;
    }
    return taken != 0 && computed <= budget_.threshold(kMostCofactorGrowth) / 4 * (spelled_size_ + size_);
  }

  // Neighbours that do the same share one edge.
  void list_moves() {
    std::vector<MoveSet::Move> moves;
    for (std::size_t place = 0; place < size_; ++place) {
      if (!enabled_[place]) continue;
      MoveSet::Move& move = set_.moves[place];
      const Value value = terms_.range(selector_).min + static_cast<Value>(place);
      if (!code_reads_selector_ && place != 0 && enabled_[place - 1] && moves.back().bounds == move.bounds &&
          moves.back().conditions == move.conditions && moves.back().writes == move.writes) {
        moves.back().values.max = value;
      } else {
        move.values = {value, value};
        moves.push_back(std::move(move));
      }
    }
    set_.moves = std::move(moves);
  }

  // Bounds the work on shared terms, and the recursion.
  static constexpr unsigned kTallestSimplified = 6;

  const TransitionSystem& system_;
  Terms& terms_;
  const Phase& phase_;
  Term selector_;
  std::size_t size_;
  std::size_t old_terms_ = terms_.size();
  Budget& budget_;
  Ticker ticker_;
  Derived<std::uint32_t> levels_;
  Focus focus_;
  CofactorTable cofactors_;
  std::unordered_map<Term, Cost> costs_;
  std::size_t code_size_ = 0;     // the operands that depend on the selector
  std::size_t spelled_size_ = 0;  // the same, with tables and look-ups spelled out
  bool code_reads_selector_ = false;
  std::vector<bool> enabled_;  // for each value, unless it never is
  MoveSet set_;
};

}  // namespace

std::optional<MoveSet> find_moves(TransitionSystem& system, const Phase& phase, std::span<const Term> order,
                                  Budget& budget) {
  const std::optional<std::size_t> place = find_selector(system, phase, order, budget);
  if (!place) return std::nullopt;
  return MoveFinder(system, phase, order, *place, budget).run();
}

}  // namespace stcsp::detail
