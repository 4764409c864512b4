// The order of the choices. It is greedy: the next input is the one with the fewest bits for its weight. A constraint
// with k open inputs adds 1 / k^2 to the weight of each, so those that it nearly decides come soon. Inputs that the
// registers pin come first, and a wide one waits until some constraint has no other open input. For `b -> x eq 5` with
// b in [0, 1] and x wide, that gives b and then x, which is then solved and not scanned.
#include <bit>
#include <set>
#include <tuple>

#include "normalise/terms/walk.hpp"
#include "step/analyse/order_cost.hpp"
#include "step/analyse/phase.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Among inputs that no constraint orders, one that selects among others should come before them.
constexpr double kWeightOfAUse = 1e-5;

class Orderer {
 public:
  Orderer(const TransitionSystem& system, const Phase& phase, Budget& budget)
      : terms_(system.terms), budget_(budget), ticker_(budget), inputs_(system.inputs.size()) {
    count_uses(phase);
    LeafFinder leaves(terms_, budget);
    for (const Term constraint : phase.constraints) {
      Scope& scope = scopes_.emplace_back();
      for (const Term leaf : leaves(constraint, Kind::Input)) {
        scope.members.push_back(terms_.index(leaf));
        inputs_[terms_.index(leaf)].scopes.push_back(scopes_.size() - 1);
      }
      scope.open = scope.members.size();
    }
    for (std::size_t index = 0; index < inputs_.size(); ++index) {
      inputs_[index].pinned = system.pinned[index];
      if (inputs_[index].open) queue_.insert(rank(index));
    }
    for (const Scope& scope : scopes_) weigh(scope, 1);
  }

  std::vector<Term> run() {
    std::vector<Term> order;
    while (!queue_.empty()) {
      Input& input = inputs_[std::get<2>(queue_.extract(queue_.begin()).value())];
      input.open = false;
      order.push_back(input.leaf);
      for (const std::size_t place : input.scopes) {
        weigh(scopes_[place], -1);
        --scopes_[place].open;
        weigh(scopes_[place], 1);
      }
    }
    return order;
  }

 private:
  struct Input {
    Term leaf = Term::False;
    bool open = false;
    bool pinned = false;
    double weight = 0;
    int deciding = 0;  // the constraints in which no other input is open
    std::vector<std::size_t> scopes;
  };
  struct Scope {
    std::vector<std::size_t> members;
    std::size_t open = 0;
  };
  using Rank = std::tuple<int, double, std::size_t>;

  void count_uses(const Phase& phase) {
    std::vector<bool> seen(terms_.size());
    std::vector<Term> pending;
    const auto use = [&](Term term, std::size_t times) {
      ticker_.tick();
      if (terms_.kind(term) == Kind::Input) {
        Input& input = inputs_[terms_.index(term)];
        input.leaf = term;
        input.open = true;
        input.weight += kWeightOfAUse * static_cast<double>(times);
      } else if (terms_.has(term, Kind::Input) && !seen[number(term)]) {
        seen[number(term)] = true;
        pending.push_back(term);
      }
    };
    for (const Term term : phase.constraints) use(term, 1);
    for (const Term term : phase.next) use(term, 1);
    for (std::size_t index = 0; index < inputs_.size(); ++index) {
      if (!phase.is_open(terms_, index)) use(phase.inputs[index], 1);
    }
    while (!pending.empty()) {
      const Term term = pending.back();
      pending.pop_back();
      const std::span<const Term> operands = terms_.operands(term);
      for (const Term operand : operands) use(operand, 1);
      if (terms_.kind(term) == Kind::Select || terms_.kind(term) == Kind::If) use(operands[0], 4 * operands.size());
    }
  }

  [[nodiscard]] Rank rank(std::size_t index) const {
    const Input& input = inputs_[index];
    const std::uint64_t others = spread(terms_.range(input.leaf));
    const int tier = input.pinned ? 0 : others >= budget_.threshold(kWideDomain) && input.deciding == 0 ? 2 : 1;
    return {tier, static_cast<double>(std::bit_width(others)) / input.weight, index};
  }

  void weigh(const Scope& scope, int sign) {
    if (scope.open == 0 || scope.open > budget_.threshold(kWidestWeighedScope)) return;
    for (const std::size_t index : scope.members) {
      ticker_.tick();
      Input& input = inputs_[index];
      if (!input.open) continue;
      queue_.erase(rank(index));
      input.weight += sign / static_cast<double>(scope.open * scope.open);
      if (scope.open == 1) input.deciding += sign;
      queue_.insert(rank(index));
    }
  }

  const Terms& terms_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<Input> inputs_;
  std::vector<Scope> scopes_;
  std::set<Rank> queue_;
};

}  // namespace

std::vector<Term> order_choices(const TransitionSystem& system, const Phase& phase, Budget& budget) {
  return cheaper_order(system.terms, phase, Orderer(system, phase, budget).run(), budget);
}

}  // namespace stcsp::detail
