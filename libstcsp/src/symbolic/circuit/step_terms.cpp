#include "symbolic/circuit/step_terms.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "normalise/specialise.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr int kMostSubstitutionRounds = 16;
constexpr std::uint64_t kMostMoves = 1U << 16U;
constexpr std::size_t kSelectorCandidates = 4;
constexpr std::uint64_t kWorkPerRewrite = 250;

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
      if (step_.is_open(terms_, index) && spread(terms_.range(leaf)) < kMostMoves) candidates.push_back(leaf);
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
  Terms& terms = system.terms;
  std::vector<Range> known;
  std::vector<Term> registers;
  for (const Register& held : system.registers) {
    Range range = times == StepTimes::First ? Range{held.initial, held.initial} : held.range;
    if (times == StepTimes::Later && known.empty()) range.min = std::min(held.initial + 1, range.max);
    registers.push_back(terms.leaf(Kind::Register, known.size(), 0, range));
    known.push_back(range);
  }
  Specialiser specialiser(system, known, budget, game.assumptions);
  SpecialisedStep& step = specialiser.step;
  LeafFinder leaves(terms, budget);
  const auto opposed = [&](Term leaf) {
    return terms.index(leaf) < game.opposed.size() && game.opposed[terms.index(leaf)];
  };
  for (int round = 0; round < kMostSubstitutionRounds; ++round) {
    // A controller may win by breaking an assumption together with the equation.
    const std::vector<Term> assumed = leaves(terms.all(step.others), Kind::Input);
    const std::set<Term> kept(assumed.begin(), assumed.end());
    const auto allowed = [&](Term equation, const Solved& solved) {
      if (opposed(solved.leaf) || kept.contains(solved.leaf)) return false;
      if (!terms.has(solved.value, Kind::Input)) return true;
      // Solving `a + b + c == 2` for `a` would hide the count from the encoder.
      if (std::ranges::count(terms.operands(equation), solved.leaf) == 0) return false;
      return !game.simultaneous || std::ranges::none_of(leaves(solved.value, Kind::Input), opposed);
    };
    if (!specialiser.define_inputs(allowed)) break;
    specialiser.substitute();
  }
  return {std::move(step), std::move(registers)};
}

std::vector<MoveTerms> split_into_moves(Terms& terms, const StepTerms& step, Budget& budget) {
  return MoveSplitter(terms, step, budget).run();
}

}  // namespace stcsp::detail
