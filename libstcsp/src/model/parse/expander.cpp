#include "model/parse/expander.hpp"

#include <algorithm>
#include <utility>

#include "model/model_limits.hpp"
#include "support/text/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kStepsBetweenChecks = 4096;
constexpr std::size_t kMostIndicesShown = 16;

std::string_view name_of_role(Role role) {
  constexpr std::string_view kNames[] = {"a bound of a variable",  "the size of an array", "an entry",
                                         "the value of a 'const'", "the time after '@'",   "a bound of a loop",
                                         "a 'where' filter"};
  return kNames[static_cast<std::size_t>(role)];
}

bool reads_a_stream(const ModelData& model, ExprId root) {
  std::vector<bool> seen(model.nodes.size());
  for (std::vector<ExprId> open{root}; !open.empty();) {
    const ExprId id = open.back();
    open.pop_back();
    const Op op = model.node(id).op;
    if (model.is_stream(id) || op == Op::Fby || op == Op::Table || op == Op::AllDifferent) return true;
    for (const ExprId operand : model.operands(id)) {
      if (!seen[static_cast<std::size_t>(operand)]) open.push_back(operand);
      seen[static_cast<std::size_t>(operand)] = true;
    }
  }
  return false;
}

std::string outside(const NamedArray& array, Value index, Value size) {
  return "index " + std::to_string(index) + " is outside " + in_quotes(array.name) +
         (size == 0 ? ", which is empty" : ", whose indices are 0.." + std::to_string(size - 1));
}

}  // namespace

Expander::Expander(Builder& builder, Budget& budget) : builder_(&builder), budget_(&budget) {}

std::uint32_t Expander::add_slot(Folded term) {
  slots_.push_back(term);
  return static_cast<std::uint32_t>(slots_.size() - 1);
}

std::uint32_t Expander::add_array(NamedArray array) {
  arrays_.push_back(std::move(array));
  return static_cast<std::uint32_t>(arrays_.size() - 1);
}

void Expander::run(const Program& program) {
  for (next_ = 0; next_ < program.size();) {
    const Instruction& instruction = program[next_++];
    try {
      spend(1);
      execute(instruction);
    } catch (const BuildError& error) {
      builder_->model().sources.fail(instruction.place, error.what() + indices_in_force());
    }
  }
}

Folded Expander::evaluate(const Program& program) {
  run(program);
  return pop();
}

inline void Expander::execute(const Instruction& instruction) {
  using Code = Instruction::Code;
  switch (instruction.code) {
    case Code::Number:
      return stack_.push_back({instruction.value});
    case Code::Load:
      return stack_.push_back(slots_[instruction.argument]);
    case Code::Store:
      slots_[instruction.argument] = pop();
      return;
    case Code::Require:
      return require_constant(static_cast<Role>(instruction.argument));
    case Code::Apply:
      return instruction.op == Op::At ? apply(Op::At, 1, pop().value) : apply(instruction.op, instruction.argument);
    case Code::Index:
      return index(instruction);
    case Code::Spread:
      return spread(arrays_[instruction.value]);
    case Code::Mark:
      return marks_.push_back(stack_.size());
    case Code::Collect:
      return apply(instruction.op, pop_mark(), instruction.value);
    case Code::CollectRows:
      return collect_rows();
    case Code::Loop:
      return open_loop(instruction);
    case Code::Filter:
      if (pop().value == 0) next_ = loops_.back().start->value;
      return;
    case Code::Repeat:
      return repeat();
    case Code::Post:
      return post(instruction);
    case Code::Minimize:
      if (stack_.back().note != 0) strays_.refuse(builder_->model(), stack_.back());
      return builder_->set_cost(pop(), {instruction.argument, instruction.place});
  }
}

inline void Expander::spend(std::size_t steps) {
  steps_ += steps;
  if (steps_ < steps_at_next_check_) return;
  steps_at_next_check_ = steps_ + kStepsBetweenChecks;
  budget_->poll();
  if (steps_ > kMaxExpansionSteps) {
    throw BuildError("expanding the model takes more than the limit of " + with_commas(kMaxExpansionSteps) + " steps");
  }
}

inline Folded Expander::pop() {
  const Folded top = stack_.back();
  stack_.pop_back();
  return top;
}

// Returns the number of terms above the mark.
std::size_t Expander::pop_mark() {
  const std::size_t count = stack_.size() - marks_.back();
  marks_.pop_back();
  return count;
}

inline void Expander::apply(Op op, std::size_t count, Value value) {
  const std::span<const Folded> operands = std::span(stack_).last(count);
  Folded result = builder_->apply(op, operands, value);
  const bool took_one_branch = op == Op::If && operands[0].is_constant();
  if (!result.is_constant() && !took_one_branch) result.note = StrayIndices::carried(op, operands);
  stack_.resize(stack_.size() - count + 1);
  stack_.back() = result;
}

void Expander::require_constant(Role role) const {
  const Folded& term = stack_.back();
  if (term.is_constant()) return;
  if (term.note != 0) strays_.refuse(builder_->model(), term);
  const std::string subject(name_of_role(role));
  if (!reads_a_stream(builder_->model(), term.id)) throw BuildError(subject + " is undefined: it divides by zero");
  throw BuildError(subject + " must be a constant, but this is a stream" +
                   (role == Role::Const    ? "; name a stream with 'let'"
                    : role == Role::Filter ? "; guard with '->' or 'if' instead"
                                           : ""));
}

void Expander::spread(const NamedArray& array) {
  spend(array.elements.size());
  make_room(stack_, array.elements.size(), budget_);
  stack_.insert(stack_.end(), array.elements.begin(), array.elements.end());
}

void Expander::collect_rows() {
  TableRows rows;
  const std::size_t cells = pop_mark();
  rows.cells.reserve(cells);
  for (const Folded& cell : std::span(stack_).last(cells)) rows.cells.push_back(cell.value);
  stack_.resize(stack_.size() - cells);
  const std::size_t arity = rows.arity = pop_mark();
  apply(Op::Table, arity, builder_->add_table(std::move(rows)));
}

void Expander::index(const Instruction& instruction) {
  const NamedArray& array = arrays_[instruction.value];
  const std::span<const Folded> indices = std::span(stack_).last(instruction.argument);
  std::uint32_t note = 0;
  for (std::size_t i = 0; i < indices.size() && note == 0; ++i) {
    if (!indices[i].is_constant() || (indices[i].value >= 0 && indices[i].value < array.sizes[i])) continue;
    note = strays_.add(instruction.place, outside(array, indices[i].value, array.sizes[i]) + indices_in_force(),
                       !array.constant);
  }
  Folded result = note != 0 || array.elements.empty() ? builder_->undefined() : element(array, indices, 0);
  result.note = note != 0 ? note : StrayIndices::carried(Op::Element, indices);
  stack_.resize(stack_.size() - indices.size());
  stack_.push_back(result);
}

// `offset` numbers the part of the array that the earlier indices chose. It recurses once for each dimension.
Folded Expander::element(const NamedArray& array, std::span<const Folded> indices, std::size_t offset) {
  if (indices.empty()) return array.elements[offset];
  if (array.constant && indices.size() == 1) {
    return builder_->apply(Op::Element, indices, array.first_row + static_cast<Value>(offset));
  }
  const auto size = static_cast<std::size_t>(array.sizes[array.sizes.size() - indices.size()]);
  if (indices[0].is_constant()) return element(array, indices.subspan(1), offset * size + indices[0].value);
  spend(size);
  std::vector<Folded> choices{indices[0]};
  choices.reserve(size + 1);
  for (std::size_t i = 0; i < size; ++i) choices.push_back(element(array, indices.subspan(1), offset * size + i));
  return builder_->apply(Op::Select, choices);
}

// Rounds that are sure to come count at once, so that loops of 10^5 by 10^5 are refused before they fill the memory.
void Expander::open_loop(const Instruction& instruction) {
  const Value last = pop().value;
  const Value first = pop().value;
  if (first > last) {
    next_ = instruction.value + 1;
    return;
  }
  const std::uint64_t rounds =
      std::min<std::uint64_t>(static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first), kMaxLoopRounds) + 1;
  std::uint64_t later_runs = 0;
  if (instruction.same_each_round && !loops_.empty()) {
    const OpenLoop& outer = loops_.back();
    later_runs = static_cast<std::uint64_t>(outer.last - slots_[outer.start->argument].value) + outer.later_rounds;
  }
  rounds_ += rounds;
  if (rounds_ + later_runs * rounds > kMaxLoopRounds) {
    throw BuildError("the loops run more than the limit of " + with_commas(kMaxLoopRounds) + " rounds in all");
  }
  slots_[instruction.argument] = {first};
  loops_.push_back({&instruction, next_, last, later_runs * rounds});
}

void Expander::repeat() {
  OpenLoop& loop = loops_.back();
  Value& index = slots_[loop.start->argument].value;
  if (index == loop.last) return loops_.pop_back();
  ++index;
  loop.round = 0;
  next_ = loop.body;
}

void Expander::post(const Instruction& instruction) {
  Constraint constraint{.kind = static_cast<Constraint::Kind>(instruction.value),
                        .assumed = instruction.assumed,
                        .line = instruction.argument,
                        .place = instruction.place};
  const bool has_goal = constraint.kind != Constraint::Kind::Always;
  if (has_goal) {
    const Folded goal = pop();
    strays_.report(builder_->model(), goal, constraint.kind != Constraint::Kind::Response);
    constraint.goal = builder_->node_of(goal);
  }
  const Folded holds = pop();
  if (!has_goal && holds.is_constant() && holds.value != 0) return;
  strays_.report(builder_->model(), holds, !has_goal);
  constraint.holds = builder_->node_of(holds);
  constraint.round = record_round();
  builder_->post(constraint);
}

std::uint32_t Expander::record_round() {
  std::size_t recorded = loops_.size();
  while (recorded > 0 && loops_[recorded - 1].round == 0) --recorded;
  std::uint32_t round = recorded == 0 ? 0 : loops_[recorded - 1].round;
  std::vector<LoopRound>& rounds = builder_->model().rounds;
  for (OpenLoop& loop : std::span(loops_).subspan(recorded)) {
    rounds.push_back({loop.start->place, slots_[loop.start->argument].value, round});
    round = loop.round = static_cast<std::uint32_t>(rounds.size());
  }
  return round;
}

std::string Expander::indices_in_force() const {
  std::string text;
  for (const OpenLoop& loop : std::span(loops_).last(std::min(loops_.size(), kMostIndicesShown))) {
    text += (text.empty() ? " (with " : ", ") + excerpt(builder_->model().sources.at(loop.start->place)) + " = " +
            std::to_string(slots_[loop.start->argument].value);
  }
  return text.empty() ? text : text + ')';
}

}  // namespace stcsp::detail
