#include "normalise/residuals/automaton_register.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace stcsp::detail {
namespace {

class AutomatonWriter {
 public:
  AutomatonWriter(Formulas& formulas, const Alphabet& alphabet, const ResidualAutomaton& automaton)
      : formulas_(formulas), terms_(formulas.terms), alphabet_(alphabet), automaton_(automaton) {}

  Term write(Term meaning) {
    state_ = formulas_.add_residual({0, static_cast<Value>(automaton_.size()) - 1}, 0, meaning);
    const Term place =
        terms_.add(terms_.multiply(state_, terms_.constant(static_cast<Value>(alphabet_.size))), letter());
    std::vector<Value> targets;
    std::vector<Value> allowed;
    for (const std::uint32_t next : automaton_.next) {
      allowed.push_back(next != ResidualAutomaton::kRejected);
      targets.push_back(allowed.back() != 0 ? next : 0);
    }
    if (!bound_features()) formulas_.always.push_back(lookup(std::move(allowed), place));
    return meets_goal(formulas_.residuals.back().next = lookup(std::move(targets), place));
  }

 private:
  Term meets_goal(Term state) {
    const std::vector<Value>& met = automaton_.goal_met;
    if (std::ranges::count(met, 1) != 1) return lookup(met, state);
    return terms_.eq(state, terms_.constant(std::ranges::find(met, 1) - met.begin()));
  }

  Term lookup(std::vector<Value> values, Term place) {
    return terms_.lookup(terms_.add_array(std::move(values)), place);
  }

  Term letter() {
    TermList digits;
    std::vector<Value> places(alphabet_.readings.size());
    Value stride = 1;
    for (std::size_t index = 0; index < alphabet_.features.size(); ++index) {
      const Term feature = alphabet_.features[index];
      const Range range = terms_.range(feature);
      digits.push_back(terms_.multiply(terms_.add(feature, -range.min), terms_.constant(stride)));
      for (std::size_t reading = 0; reading < places.size(); ++reading) {
        places[reading] += (alphabet_.readings[reading].features[index] - range.min) * stride;
      }
      stride *= range.max - range.min + 1;
    }
    std::vector<Value> letters(static_cast<std::size_t>(stride));
    for (std::size_t reading = 0; reading < places.size(); ++reading) {
      letters[static_cast<std::size_t>(places[reading])] = static_cast<Value>(alphabet_.readings[reading].letter);
    }
    return lookup(std::move(letters), terms_.sum(span_of(digits)));
  }

  [[nodiscard]] bool allows(std::size_t state, const Alphabet::Reading& reading) const {
    return automaton_.next[state * alphabet_.size + reading.letter] != ResidualAutomaton::kRejected;
  }

  // The step cannot solve a look-up for its index, but it can solve bounds. Returns whether they say all.
  bool bound_features() {
    const std::size_t count = alphabet_.features.size();
    std::vector<std::vector<Value>> least(count, std::vector(automaton_.size(), kAnyValue.max));
    std::vector<std::vector<Value>> greatest(count, std::vector(automaton_.size(), kAnyValue.min));
    bool exact = true;
    for (std::size_t state = 0; state < automaton_.size(); ++state) {
      for (const Alphabet::Reading& reading : alphabet_.readings) {
        for (std::size_t index = 0; index < count && allows(state, reading); ++index) {
          least[index][state] = std::min(least[index][state], reading.features[index]);
          greatest[index][state] = std::max(greatest[index][state], reading.features[index]);
        }
      }
      for (const Alphabet::Reading& reading : alphabet_.readings) {
        bool inside = !allows(state, reading);
        for (std::size_t index = 0; index < count && inside; ++index) {
          inside = Range{least[index][state], greatest[index][state]}.contains(reading.features[index]);
        }
        exact = exact && !inside;
      }
    }
    for (std::size_t index = 0; index < count; ++index) {
      formulas_.always.push_back(terms_.le(lookup(std::move(least[index]), state_), alphabet_.features[index]));
      formulas_.always.push_back(terms_.le(alphabet_.features[index], lookup(std::move(greatest[index]), state_)));
    }
    return exact;
  }

  Formulas& formulas_;
  Terms& terms_;
  const Alphabet& alphabet_;
  const ResidualAutomaton& automaton_;
  Term state_ = Term::False;
};

}  // namespace

Term add_automaton_register(Formulas& formulas, const Alphabet& alphabet, const ResidualAutomaton& automaton,
                            Term meaning) {
  if (automaton.size() > 0) return AutomatonWriter(formulas, alphabet, automaton).write(meaning);
  formulas.always.push_back(Term::False);
  return Term::False;
}

}  // namespace stcsp::detail
