// The values that some variables take together: those on the steps from a reachable state to a live one.
#include <algorithm>
#include <functional>
#include <map>
#include <unordered_map>

#include "automaton/queries/natural.hpp"
#include "symbolic/bdd/questions.hpp"
#include "symbolic/bdd/state_sets.hpp"

namespace stcsp::detail {
namespace {

class ValueCounter {
 public:
  ValueCounter(const Circuit& circuit, std::span<const std::size_t> inputs, Budget& budget)
      : circuit_(circuit),
        inputs_(inputs),
        ticker_(budget),
        sets_(circuit, bits_in(circuit.later), budget),
        bdds_(sets_.bdds()),
        observers_(sets_.observers()) {
    std::ranges::sort(observers_);
  }

  Natural run() {
    const Bdd reached = sets_.reachable_from(sets_.after_first_step());
    const Bdd live = sets_.live_part(reached);
    if (live.is_false()) return 0;
    // Each live state has a step to another, so values that the state fixes need no look at the steps.
    const auto is_input = [&](std::uint32_t leaf) { return leaf >= circuit_.state_bits; };
    const bool chosen = std::ranges::any_of(circuit_.gates.leaves(bits_in(circuit_.later)), is_input);
    const Bdd targets = bdds_.simplify(live, reached);
    const Bdd later = values_on(circuit_.later, chosen ? steps_into(targets, circuit_.later, live) : live);
    const Bdd first = values_on(circuit_.first, steps_into(targets, circuit_.first, bdds_.constant(true)));
    const Bdd values = first | later;
    return assignments(values, 0);
  }

 private:
  [[nodiscard]] Wires bits_in(const StepLogic& step) const {
    Wires bits;
    for (const std::size_t input : inputs_) {
      bits.insert(bits.end(), step.values[input].bits.begin(), step.values[input].bits.end());
    }
    return bits;
  }

  Bdd steps_into(const Bdd& targets, const StepLogic& step, Bdd sources) {
    for (const Bdd& condition : sets_.diagrams().each(step.conditions())) sources &= condition;
    if (targets.is_true()) return sources;
    std::vector<Bdd> functions(bdds_.variable_count());
    const std::vector<Bdd> next = sets_.diagrams().each(step.next);
    for (std::size_t bit = 0; bit < next.size(); ++bit) functions[sets_.variable_of(bit)] = next[bit];
    return sources & bdds_.compose(targets, functions);
  }

  Bdd values_on(const StepLogic& step, const Bdd& steps) {
    const std::vector<Bdd> bits = sets_.diagrams().each(bits_in(step));
    std::map<std::uint32_t, Bdd, std::greater<>> bottom_up;
    for (std::size_t bit = 0; bit < bits.size(); ++bit) bottom_up.emplace(sets_.observers()[bit], bits[bit]);
    Bdd observed = bdds_.constant(true);
    for (const auto& [observer, bit] : bottom_up) observed &= ~(bdds_.variable(observer) ^ bit);
    std::vector<std::uint32_t> others;
    for (std::uint32_t variable = 0; variable < bdds_.variable_count(); ++variable) {
      if (!bottom_up.contains(variable)) others.push_back(variable);
    }
    return bdds_.and_exists(steps, observed, bdds_.cube(others));
  }

  // To the observers from place `first` on.
  Natural assignments(const Bdd& values, std::size_t first) {
    if (values.is_false()) return 0;
    const auto place =
        static_cast<std::size_t>(std::ranges::lower_bound(observers_, values.top()) - observers_.begin());
    auto known = counts_.find(values.id());
    if (known == counts_.end()) {
      ticker_.tick();
      Natural count = assignments(values.branch(false), place + 1) + assignments(values.branch(true), place + 1);
      known = counts_.emplace(values.id(), std::move(count)).first;
    }
    return known->second << (place - first);
  }

  const Circuit& circuit_;
  std::span<const std::size_t> inputs_;
  Ticker ticker_;
  StateSets sets_;
  BddManager& bdds_;
  std::vector<std::uint32_t> observers_;                       // in ascending order
  std::unordered_map<std::uint32_t, Natural> counts_{{1, 1}};  // by id, starting with that of true
};

}  // namespace

std::string count_values_by_bdd(const Circuit& circuit, std::span<const std::size_t> inputs, Budget& budget) {
  return ValueCounter(circuit, inputs, budget).run().str();
}

}  // namespace stcsp::detail
