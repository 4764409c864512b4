// Advances nodes by a letter that the caller already has, where Step would list every letter.
//
// If the letter gives every input, the system is simply evaluated (ScalarStep). Otherwise some inputs are hidden:
// locals, guesses, and variables that are not observed. Then the observed inputs become registers of a second system,
// whose Step chooses the hidden ones alone, with all its propagation. For `waited == 0 fby waited + req` with only
// `req` observed, that Step computes `waited` and has one child. A hidden input that nothing defines may give several,
// so the state of a run is a set of nodes.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "step/letter/node_list.hpp"
#include "step/letter/reusable_stepper.hpp"
#include "step/letter/scalar_step.hpp"

namespace stcsp::detail {

// Makes the same system each time. Compiling uses one up.
using SystemFactory = std::function<TransitionSystem(Budget&)>;

// Threads share it, each through a LetterStepper of its own.
class LetterStep {
 public:
  // `system` is one that `factory` made. `unobserved` has an entry for each declared variable, or is empty.
  LetterStep(TransitionSystem system, SystemFactory factory, const std::vector<bool>& unobserved, Budget& budget);

  [[nodiscard]] std::size_t width() const { return initial_.size(); }
  [[nodiscard]] const NodeList& initial() const { return initial_; }
  [[nodiscard]] bool accepting(std::span<const Value> node) const;
  // The registers that say whether an `until` is owed.
  [[nodiscard]] const std::vector<std::size_t>& until_registers() const { return until_registers_; }
  [[nodiscard]] std::span<const Range> inputs() const { return inputs_; }
  [[nodiscard]] std::size_t declared() const { return declared_; }
  [[nodiscard]] bool hides_inputs() const { return !scalar_; }
  [[nodiscard]] TransitionSystem make_system(Budget& budget) const { return factory_(budget); }
  // The ordinary step of the system. It is compiled at the first call.
  [[nodiscard]] const Step& whole_step(Budget& budget) const;

 private:
  friend class LetterStepper;

  // Its children say which letters a node allows, and not where they lead. So it can leave wide ranges whole.
  [[nodiscard]] const Step& letters_step(Budget& budget) const;

  SystemFactory factory_;
  std::vector<Range> inputs_;
  std::size_t declared_;
  NodeList initial_;
  std::vector<std::size_t> observed_;
  std::vector<std::size_t> until_registers_;
  std::vector<std::size_t> zero_if_accepting_;
  std::optional<ScalarStep> scalar_;
  Step hidden_step_;  // unless there is a scalar one
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Step> whole_step_;
  mutable std::unique_ptr<const Step> letters_step_;
};

// One thread's working memory. Once warm, advance() allocates nothing.
class LetterStepper {
 public:
  explicit LetterStepper(const LetterStep& step);

  [[nodiscard]] const LetterStep& step() const { return step_; }

  // Makes `next` the set of nodes that follow `nodes` on the letter, which has a value for each declared variable;
  // that of an unobserved one is ignored. If `next` is not empty, `seen` gets bounds on the values of the first inputs.
  // `budget` may be null if the step hides no input.
  void advance(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next, Budget* budget,
               std::span<Range> seen = {});

  // Calls `visit` with boxes over the declared variables, until it returns false. Together they are the letters on
  // which one of `nodes` has a successor. `visit` must not use this stepper.
  bool for_each_letter(std::span<const Value> nodes, const std::function<bool(std::span<const Range>)>& visit,
                       Budget& budget);

 private:
  void choose_hidden(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next, Budget& budget,
                     std::span<Range> seen);
  void pack_nodes(const Step& step, std::span<const Value> nodes, std::span<const Value> more, Budget& budget);

  const LetterStep& step_;
  std::vector<Value> slots_;
  std::vector<Value> observed_values_;
  std::vector<std::uint64_t> keys_;
  NodeSorter sorter_;
  std::optional<ReusableStepper> hidden_stepper_;
  std::optional<ReusableStepper> letters_stepper_;
};

}  // namespace stcsp::detail
