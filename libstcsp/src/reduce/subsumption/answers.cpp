// Proves a claim by SAT. The better node need not take the same inputs: a task that is done cannot run, and a fuller
// store takes a smaller order. So the proof collects *answers*, each of which gives the better node's inputs in terms
// of the worse node's. It asks for an edge that no answer meets, then for inputs that meet that edge, and makes a new
// answer of those.
#include <optional>

#include "reduce/step_circuit.hpp"
#include "reduce/subsumption/orders.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<unsigned> kMostAnswers{"dominance.most_answers", 16, 2};

BitVector shifted_word(const BitVector& word, Value by) {
  return {{word.range.min + by, word.range.max + by}, word.bits};
}

class ClaimProof {
 public:
  ClaimProof(const LaterStep& step, const Claims& claims, std::size_t index, Better claim, Budget& budget)
      : step_(step),
        claims_(claims),
        budget_(budget),
        circuit_(step, 2, budget),
        logic_(circuit_.gates),
        better_(circuit_.registers) {
    const Range range = better_[index].range;
    const BitVector moved = shifted_word(better_[index], claim == Better::More ? 1 : -1);
    circuit_.solver.require(logic_.inside(moved, range));
    better_[index] = logic_.fit(moved, range);
  }

  Job run(bool& holds) {
    holds = false;
    std::vector<BitVector> answer = circuit_.inputs[0];
    Wire in_range = Wire::True;
    for (unsigned answers = 1;; ++answers) {
      circuit_.solver.require(~circuit_.gates.both(in_range, meets(answer)));
      SatAnswer found = SatAnswer::Unknown;
      for (Job job = circuit_.solve(Wires(), found); job.resume();) co_yield job.next_work();
      holds = found == SatAnswer::No;
      if (found != SatAnswer::Yes || step_.same_inputs || answers == budget_.threshold(kMostAnswers)) co_return;

      Wires edge = this_edge();
      if (!any_inputs_) any_inputs_ = meets(circuit_.inputs[1]);
      edge.push_back(*any_inputs_);
      for (Job job = circuit_.solve(edge, found); job.resume();) co_yield job.next_work();
      if (found != SatAnswer::Yes) co_return;
      in_range = Wire::True;
      for (std::size_t input = 0; input < answer.size(); ++input) {
        if (step_.opposed[input] || !step_.is_open(step_.terms(), input)) continue;
        co_yield 0;
        const BitVector value = nearest_value(input, edge);
        in_range = circuit_.gates.both(in_range, logic_.inside(value, answer[input].range));
        answer[input] = logic_.fit(value, answer[input].range);
      }
      co_yield StepCircuit::work_for(step_);
    }
  }

 private:
  // Whether the better node, with these inputs, has an edge that is as good as the worse node's.
  Wire meets(std::span<const BitVector> inputs) {
    const Terms& terms = step_.terms();
    TermEncoder better(terms, circuit_.gates, better_, inputs);
    Wires wires;
    for (const Term constraint : step_.constraints) wires.push_back(better.truth(constraint));
    const auto compare = [&](Term term, Better allowed) {
      if (allowed == Better::Any) return;
      const BitVector own = better.word(term, terms.range(term));
      const BitVector other = circuit_.encoder.word(term, terms.range(term));
      if (own.bits == other.bits) return;
      wires.push_back(allowed == Better::Equal  ? logic_.equal(own, other)
                      : allowed == Better::More ? ~logic_.less(own, other)
                                                : ~logic_.less(other, own));
    };
    compare(step_.cost, Better::Less);
    for (std::size_t index = 0; index < claims_.size(); ++index) compare(step_.next[index], claims_[index]);
    return circuit_.gates.all(std::move(wires));
  }

  // Fixes the worse node and its inputs to what the solver has found. Both nodes get the opponent's inputs.
  Wires this_edge() {
    Wires wires;
    const auto fix = [&](const BitVector& word) {
      for (const Wire bit : word.bits) wires.push_back(negated_if(!circuit_.solver.value(bit), bit));
    };
    for (const BitVector& word : circuit_.registers) fix(word);
    for (std::size_t input = 0; input < step_.inputs.size(); ++input) {
      if (step_.is_open(step_.terms(), input)) fix(circuit_.inputs[0][input]);
      if (step_.opposed[input]) wires.push_back(logic_.equal(circuit_.inputs[0][input], circuit_.inputs[1][input]));
    }
    return wires;
  }

  // The worse node's value, one beside it, or else a constant. `edge` has a solution, and keeps one with that value.
  BitVector nearest_value(std::size_t input, Wires& edge) {
    constexpr int kConflicts = 100;
    const BitVector& worse = circuit_.inputs[0][input];
    const BitVector& free = circuit_.inputs[1][input];
    const auto is_set = [&](Wire wire) { return circuit_.solver.value(wire); };
    for (const Value offset : {0, -1, 1}) {
      if (offset != 0 && (worse.bits.size() < 2 || !is_overflow_safe(worse.range))) break;
      BitVector value = shifted_word(worse, offset);
      edge.push_back(logic_.equal(free, value));
      if (free.read(is_set) == value.read(is_set)) return value;
      if (circuit_.solver.solve(edge, kConflicts) == SatAnswer::Yes) return value;
      edge.pop_back();
    }
    BitVector constant = constant_word(free.read(is_set));
    edge.push_back(logic_.equal(free, constant));
    return constant;
  }

  const LaterStep& step_;
  const Claims& claims_;
  Budget& budget_;
  StepCircuit circuit_;
  WordLogic logic_;
  std::vector<BitVector> better_;  // the registers of the better node
  std::optional<Wire> any_inputs_;
};

}  // namespace

Job prove_by_sat(const LaterStep& step, const Claims& proved, Claims& claims, Budget& budget) {
  if (!StepCircuit::can_encode(step)) claims = proved;
  const std::uint64_t work = StepCircuit::work_for(step);
  // Ends after a whole round in which no claim was dropped.
  for (std::size_t turn = 0, last = 2 * claims.size(); turn < last; ++turn) {
    const std::size_t index = turn / 2 % claims.size();
    const Better claim = turn % 2 == 0 ? Better::More : Better::Less;
    if (!includes(without(claims[index], proved[index]), claim)) continue;
    bool holds = false;
    if (is_overflow_safe(step.system->registers[index].range)) {
      co_yield work;
      ClaimProof proof(step, claims, index, claim, budget);
      for (Job job = proof.run(holds); job.resume();) co_yield job.next_work();
    }
    if (holds) continue;
    claims[index] = without(claims[index], claim);
    last = turn + 2 * claims.size();
  }
}

}  // namespace stcsp::detail
