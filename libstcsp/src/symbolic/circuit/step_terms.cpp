#include "symbolic/circuit/step_terms.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr int kMostSubstitutionRounds = 16;
constexpr std::uint64_t kMostMoves = 1U << 16U;
constexpr std::size_t kSelectorCandidates = 4;
constexpr std::uint64_t kWorkPerRewrite = 250;

class StepSpecialiser {
 public:
  StepSpecialiser(TransitionSystem& system, const GameTerms& game, Budget& budget)
      : system_(system), game_(game), terms_(system.terms), budget_(budget), leaves_(terms_, budget) {}

  StepTerms run(StepTimes times) {
    step_.constraints = system_.constraints;
    step_.assumptions = game_.assumptions;
    for (const Range range : system_.inputs) {
      step_.inputs.push_back(terms_.leaf(Kind::Input, step_.inputs.size(), 0, range));
    }
    for (const Register& held : system_.registers) {
      const std::size_t index = step_.registers.size();
      Range known = times == StepTimes::First ? Range{held.initial, held.initial} : held.range;
      if (times == StepTimes::Later && index == 0) known.min = std::min(held.initial + 1, known.max);
      step_.registers.push_back(terms_.leaf(Kind::Register, index, 0, known));
      step_.next.push_back(held.next);
    }
    substitute();
    for (int round = 0; round < kMostSubstitutionRounds && define_inputs(); ++round) substitute();
    return std::move(step_);
  }

 private:
  void substitute() {
    Rewriter rewritten(terms_, budget_, [&](Term term) {
      budget_.spend(kWorkPerRewrite);
      return terms_.kind(term) == Kind::Register ? step_.registers[terms_.index(term)] : term;
    });
    for (const auto& [leaf, meaning] : std::exchange(meanings_, {})) rewritten.define(leaf, meaning);
    for (auto* list : {&step_.constraints, &step_.assumptions, &step_.next, &step_.inputs}) {
      for (Term& term : *list) term = rewritten(term);
    }
    step_.constraints = conjuncts(terms_, step_.constraints);
  }

  [[nodiscard]] bool opposed(Term leaf) const {
    return terms_.index(leaf) < game_.opposed.size() && game_.opposed[terms_.index(leaf)];
  }

  // Solving `a + b + c == 2` for `a` would hide the count from the encoder.
  bool worthwhile(Term equation, const Solved& solved) {
    return !terms_.has(solved.value, Kind::Input) || std::ranges::count(terms_.operands(equation), solved.leaf) != 0;
  }

  bool define_inputs() {
    // A controller may win by breaking an assumption together with the equation.
    const std::vector<Term> assumed = leaves_(terms_.all(step_.assumptions), Kind::Input);
    const std::set<Term> kept(assumed.begin(), assumed.end());
    const auto open = [&](Term leaf) {
      return terms_.kind(leaf) == Kind::Input && !meanings_.contains(leaf) && !opposed(leaf) && !kept.contains(leaf);
    };
    std::set<Term> read;
    for (Term& constraint : step_.constraints) {
      budget_.poll();
      std::vector<Solved> solutions = solutions_of(terms_, constraint, open);
      if (open(constraint)) solutions.push_back({constraint, Term::True});
      for (const Solved& solved : solutions) {
        if (!worthwhile(constraint, solved)) continue;
        const std::vector<Term> sources = leaves_(solved.value, Kind::Input);
        const auto forbidden = [&](Term source) {
          const bool cyclic = source == solved.leaf || (read.contains(solved.leaf) && meanings_.contains(source));
          return cyclic || (game_.simultaneous && opposed(source));
        };
        if (std::ranges::any_of(sources, forbidden)) continue;
        meanings_[solved.leaf] = solved.value;
        read.insert(sources.begin(), sources.end());
        constraint = terms_.inside(solved.value, terms_.range(solved.leaf));
        break;
      }
    }
    return !meanings_.empty();
  }

  TransitionSystem& system_;
  const GameTerms& game_;
  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  StepTerms step_;
  std::map<Term, Term> meanings_;
};

class MoveSplitter {
 public:
  MoveSplitter(Terms& terms, const StepTerms& step, Budget& budget) : terms_(terms), step_(step), budget_(budget) {}

  std::vector<MoveTerms> run() {
    MoveTerms whole{step_.constraints, {}};
    for (std::size_t index = 0; index < step_.next.size(); ++index) {
      if (step_.next[index] != step_.registers[index]) whole.changes.emplace_back(index, step_.next[index]);
    }
    if (const std::optional<Term> selector = find_selector(whole)) {
      split(whole, terms_.index(*selector), terms_.range(*selector));
    } else {
      moves_.push_back(std::move(whole));
    }
    return std::move(moves_);
  }

 private:
  MoveTerms narrowed(const MoveTerms& move, std::size_t selector, Range values) {
    const Term leaf = terms_.leaf(Kind::Input, selector, 0, values);
    const auto narrow = [&](Term term) {
      budget_.spend(kWorkPerRewrite);
      return terms_.kind(term) == Kind::Input && terms_.index(term) == selector ? leaf : term;
    };
    Rewriter rewritten(terms_, budget_, narrow, Kind::Input);
    MoveTerms part;
    for (const Term constraint : move.constraints) part.constraints.push_back(rewritten(constraint));
    part.constraints = conjuncts(terms_, part.constraints);
    for (const auto& [index, next] : move.changes) {
      const Term value = rewritten(next);
      if (value != step_.registers[index]) part.changes.emplace_back(index, value);
    }
    return part;
  }

  // Of the widest open inputs, the one whose sampled values leave the fewest changes, if those are few.
  std::optional<Term> find_selector(const MoveTerms& whole) {
    std::vector<Term> candidates;
    for (std::size_t index = 0; index < step_.inputs.size(); ++index) {
      const Term leaf = step_.inputs[index];
      const bool open = terms_.kind(leaf) == Kind::Input && terms_.index(leaf) == index;
      if (open && spread(terms_.range(leaf)) < kMostMoves) candidates.push_back(leaf);
    }
    std::ranges::stable_sort(candidates, std::greater{}, [&](Term leaf) { return spread(terms_.range(leaf)); });
    candidates.resize(std::min(candidates.size(), kSelectorCandidates));
    std::optional<Term> best;
    std::size_t fewest = 2 * whole.changes.size();  // two thirds of them, over three samples
    for (const Term leaf : candidates) {
      const Range range = terms_.range(leaf);
      std::size_t changes = 0;
      for (const Value value : {range.min, range.min + (range.max - range.min) / 2, range.max}) {
        changes += narrowed(whole, terms_.index(leaf), {value, value}).changes.size();
      }
      if (changes < fewest) best = leaf;
      fewest = std::min(fewest, changes);
    }
    return best;
  }

  // Halving drops most of the step early, where trying each value would read all of it each time.
  void split(const MoveTerms& move, std::size_t selector, Range values) {
    if (std::ranges::count(move.constraints, Term::False) != 0) return;
    if (values.min == values.max) return moves_.push_back(move);
    const Value middle = values.min + (values.max - values.min) / 2;
    for (const Range half : {Range{values.min, middle}, Range{middle + 1, values.max}}) {
      split(narrowed(move, selector, half), selector, half);
    }
  }

  Terms& terms_;
  const StepTerms& step_;
  Budget& budget_;
  std::vector<MoveTerms> moves_;
};

}  // namespace

StepTerms specialise_step(TransitionSystem& system, const GameTerms& game, StepTimes times, Budget& budget) {
  return StepSpecialiser(system, game, budget).run(times);
}

std::vector<MoveTerms> split_into_moves(Terms& terms, const StepTerms& step, Budget& budget) {
  return MoveSplitter(terms, step, budget).run();
}

}  // namespace stcsp::detail
