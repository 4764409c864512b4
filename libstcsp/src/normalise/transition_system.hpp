// A model as a machine: at each time it reads inputs, checks them against its registers, and updates the registers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/model_data.hpp"
#include "normalise/pass_selection.hpp"
#include "normalise/terms/terms.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

inline constexpr std::size_t kMaxKeyBits = 65536;

// What a register stands for. It is printed, and a game finds its goals by the role.
struct RegisterMeaning {
  enum class Role : std::uint8_t {
    Clock,
    Past,      // the value of `formula`, `delay` steps ago
    Captured,  // the value of `formula`, which does not change with time
    Until,     // whether the goal `formula` is still owed
    Pending,   // what is left to check of the constraint `formula`
    Waiting,   // whether a trigger still waits for the recurring goal `formula`
    Round,     // the recurring goal that is awaited
  };
  Role role = Role::Clock;
  Term formula = Term::False;  // its leaves are those of a formula, not inputs and registers
  Value delay = 0;
};

struct Register {
  Range range;
  Value initial = 0;
  Term next = Term::False;  // within `range` wherever the constraints hold
  bool owes_until = false;  // then it is 1 until the goal is met, and 0 for ever after
  RegisterMeaning meaning{};
  bool counts_round = false;  // then it is 0 each time that all recurring goals have been met once more
};

// The terms have Input and Register leaves only. A node is accepting if each register that owes an `until` or counts
// the round is 0, and the solutions are the runs that pass accepting nodes again and again.
struct TransitionSystem {
  Terms terms;
  std::vector<Range> inputs;  // the declared variables, then the locals, and then the guesses
  std::size_t declared = 0;
  std::size_t locals = 0;
  std::vector<bool> pinned;  // for each input, a hint that the registers mostly leave it one value
  // The first is the clock, which counts time from 0 and stops at the top of its range.
  std::vector<Register> registers;
  std::vector<Term> constraints;
  // With aligned untils: a goal that is met at time t is seen while reading time t + goal_lag.
  std::optional<std::uint64_t> goal_lag;
  PassSelection passes{};  // for the step, which has optional passes too
  // For each goal that the counter of the round waits for: whether this step leaves it unmet while no `until` is owed.
  std::vector<Term> unmet_goals{};
};

struct NormaliseOptions {
  // The places of the constraints to keep; all of them if unset.
  std::optional<std::vector<std::size_t>> constraints;
  bool align_untils = false;
  PassSelection passes{};
};

// Throws InputError if a node would need more than kMaxKeyBits.
TransitionSystem normalise(const ModelData& model, const NormaliseOptions& options, Budget& budget);

// Without recurring goals, the children of an accepting node are accepting.
bool has_recurring_goals(const TransitionSystem& system);
// Over the registers: whether the node is accepting.
Term accepting_term(TransitionSystem& system);

}  // namespace stcsp::detail
