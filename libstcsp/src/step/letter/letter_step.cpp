#include "step/letter/letter_step.hpp"

#include <algorithm>
#include <utility>

#include "normalise/terms/walk.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

// Each of the inputs is read from a new register instead, and all other inputs get labels.
void turn_into_registers(TransitionSystem& system, std::span<const std::size_t> inputs, Budget& budget) {
  Terms& terms = system.terms;
  std::vector<std::optional<Term>> leaves(system.inputs.size());
  for (const std::size_t input : inputs) {
    const Range range = system.inputs[input];
    leaves[input] = terms.leaf(Kind::Register, system.registers.size(), 0, range);
    system.registers.push_back({range, range.min, terms.constant(range.min)});
  }
  const auto replace = [&](Term term) {
    return terms.kind(term) == Kind::Input ? leaves[terms.index(term)].value_or(term) : term;
  };
  Rewriter rewritten(terms, budget, replace, Kind::Input);
  for (Term& constraint : system.constraints) constraint = rewritten(constraint);
  for (Register& held : system.registers) held.next = rewritten(held.next);
  system.declared = system.inputs.size();
  system.locals = 0;
}

}  // namespace

LetterStep::LetterStep(TransitionSystem system, SystemFactory factory, const std::vector<bool>& unobserved,
                       Budget& budget)
    : factory_(std::move(factory)), inputs_(system.inputs), declared_(system.declared) {
  for (const Register& held : system.registers) {
    if (held.owes_until) until_registers_.push_back(initial_.size());
    if (held.owes_until || held.counts_round) zero_if_accepting_.push_back(initial_.size());
    initial_.push_back(held.initial);
  }
  for (std::size_t variable = 0; variable < declared_; ++variable) {
    if (unobserved.empty() || !unobserved[variable]) observed_.push_back(variable);
  }
  if (observed_.size() == inputs_.size()) {
    scalar_.emplace(system, budget);
  } else {
    turn_into_registers(system, observed_, budget);
    hidden_step_ = compile(std::move(system), {}, budget);
  }
}

bool LetterStep::accepting(std::span<const Value> node) const {
  return std::ranges::all_of(zero_if_accepting_, [&](std::size_t index) { return node[index] == 0; });
}

const Step& LetterStep::whole_step(Budget& budget) const {
  const std::lock_guard lock(mutex_);
  if (!whole_step_) whole_step_ = std::make_unique<const Step>(compile(factory_(budget), {}, budget));
  return *whole_step_;
}

const Step& LetterStep::letters_step(Budget& budget) const {
  const std::lock_guard lock(mutex_);
  if (!letters_step_) {
    TransitionSystem system = factory_(budget);
    for (Register& held : std::span(system.registers).subspan(1)) held.next = system.terms.constant(held.initial);
    letters_step_ = std::make_unique<const Step>(compile(std::move(system), {}, budget));
  }
  return *letters_step_;
}

LetterStepper::LetterStepper(const LetterStep& step) : step_(step), observed_values_(step.observed_.size()) {
  if (step.scalar_) slots_ = step.scalar_->fresh_slots();
}

void LetterStepper::advance(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next, Budget* budget,
                            std::span<Range> seen) {
  const auto in_range = [&](std::size_t variable) { return step_.inputs_[variable].contains(letter[variable]); };
  if (nodes.empty() || !std::ranges::all_of(step_.observed_, in_range)) {
    next.clear();
    return;
  }
  if (step_.scalar_) {
    next.resize(nodes.size());  // one node, since nothing is ever chosen
    if (!step_.scalar_->apply(nodes, letter, next.data(), slots_.data())) next.clear();
  } else {
    choose_hidden(nodes, letter, next, *budget, seen);
  }
  if (seen.empty()) return;
  for (const std::size_t variable : step_.observed_) seen[variable] = {letter[variable], letter[variable]};
}

void LetterStepper::pack_nodes(const Step& step, std::span<const Value> nodes, std::span<const Value> more,
                               Budget& budget) {
  const std::size_t width = step_.width();
  const std::size_t count = nodes.size() / width;
  keys_.clear();
  make_room(keys_, count * step.key_words, &budget);
  keys_.resize(count * step.key_words);
  for (std::size_t place = 0; place < count; ++place) {
    pack_registers(step, nodes.subspan(place * width, width), &keys_[place * step.key_words]);
    pack_registers(step, more, &keys_[place * step.key_words], width);
  }
}

void LetterStepper::choose_hidden(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next,
                                  Budget& budget, std::span<Range> seen) {
  const Step& step = step_.hidden_step_;
  const std::size_t width = step_.width();
  std::ranges::transform(step_.observed_, observed_values_.begin(), [&](std::size_t place) { return letter[place]; });
  pack_nodes(step, nodes, observed_values_, budget);
  next.clear();
  std::size_t sorted_size = 0;
  const auto take = [&](const Children& children) {
    make_room(next, children.count * width, &budget);
    for (std::size_t child = 0; child < children.count; ++child) {
      for (std::size_t input = 0; input < seen.size(); ++input) {
        const Range values = step.layout.read(children.labels + child * step.layout.words, input);
        const Range before = next.empty() ? values : seen[input];
        seen[input] = joint_hull(before, values);
      }
      next.resize(next.size() + width);
      unpack_registers(step, children.keys + child * step.key_words, std::span(next).last(width));
    }
    // Many children may be few nodes.
    if (next.size() > 2 * sorted_size + kMaxChildren * width) {
      sorter_.make_set(next, width, budget);
      sorted_size = next.size();
    }
    return true;
  };
  if (!hidden_stepper_) hidden_stepper_.emplace(step);
  hidden_stepper_->expand(keys_, std::cref(take), budget);
  sorter_.make_set(next, width, budget);
}

bool LetterStepper::for_each_letter(std::span<const Value> nodes,
                                    const std::function<bool(std::span<const Range>)>& visit, Budget& budget) {
  const Step& step = step_.letters_step(budget);
  pack_nodes(step, nodes, {}, budget);
  std::vector<Range> box(step_.declared());
  const auto take = [&](const Children& children) {
    budget.poll();
    for (std::size_t child = 0; child < children.count; ++child) {
      for (std::size_t variable = 0; variable < box.size(); ++variable) {
        box[variable] = step.layout.read(children.labels + child * step.layout.words, variable);
      }
      if (!visit(box)) return false;
    }
    return true;
  };
  if (!letters_stepper_) letters_stepper_.emplace(step);
  return letters_stepper_->expand(keys_, std::cref(take), budget);
}

}  // namespace stcsp::detail
