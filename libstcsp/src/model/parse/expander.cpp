#include "model/parse/expander.hpp"

#include <algorithm>
#include <utility>

#include "model/model_limits.hpp"
#include "model/powers.hpp"
#include "model/uses.hpp"
#include "model/warnings.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kStepsBetweenChecks = 4096;
// Sharing the shorter chains too would renumber the nodes, which saved checkpoints hash.
constexpr Value kLongestOwnChain = 400;
constexpr std::size_t kMostIndicesShown = 16;

std::string_view name_of_role(Role role) {
  constexpr std::string_view kNames[] = {
      "a bound of a variable",  "the size of an array", "an entry",
      "the value of a 'const'", "the time after '@'",   "a bound of a loop",
      "a 'where' filter",       "the number of steps",  "the last argument of 'prev'",
      "the exponent",           "the number of places"};
  return kNames[static_cast<std::size_t>(role)];
}

bool reads_a_stream(const ModelData& model, ExprId root) {
  return uses_operator(model, {&root, 1}, {Op::Variable, Op::Local, Op::Fby, Op::Table, Op::AllDifferent});
}

void check_table_width(std::size_t cells, std::size_t columns) {
  if (columns == 0) throw BuildError("a table needs at least one column");
  if (cells == columns) return;
  throw BuildError("each row has " + counted(cells, "cell") + ", but the table has " + counted(columns, "column"));
}

}  // namespace

Expander::Expander(Builder& builder, Budget& budget) : builder_(&builder), budget_(&budget), decimals_(builder) {}

std::uint32_t Expander::add_slot(Folded term) {
  slots_.push_back(term);
  return static_cast<std::uint32_t>(slots_.size() - 1);
}

std::uint32_t Expander::add_array(NamedArray array) {
  arrays_.push_back(std::move(array));
  return static_cast<std::uint32_t>(arrays_.size() - 1);
}

Value Expander::add_automaton(const Automaton& automaton) {
  automata_.push_back(automaton);
  return std::ssize(automata_) - 1;
}

std::uint32_t Expander::add_function(Program body, std::size_t parameters) {
  std::uint64_t least_calls = 1;
  for (std::size_t at = 0; at < body.size(); ++at) {
    if (body[at].code == Instruction::Code::Call) least_calls += functions_[body[at].argument].least_calls;
    if (body[at].code == Instruction::Code::Loop) at += static_cast<std::size_t>(body[at].value);
  }
  functions_.push_back({std::move(body), parameters, std::min<std::uint64_t>(least_calls, kMaxCalls + 1)});
  return static_cast<std::uint32_t>(functions_.size() - 1);
}

void Expander::run(const Program& program) {
  const Instruction* const end = program.data() + program.size();
  for (next_ = program.data(); next_ != end || !open_calls_.empty();) {
    const Instruction& instruction = *next_++;
    try {
      spend(1);
      execute(instruction);
    } catch (const BuildError& error) {
      builder_->model().sources.fail(instruction.place,
                                     error.what() + indices_in_force() + call_in_force(instruction.place));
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
      return stack_.push_back({.value = instruction.value, .places = static_cast<std::uint8_t>(instruction.argument)});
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
      return index({static_cast<std::uint32_t>(instruction.value)}, instruction);
    case Code::Array:
      return stack_.push_back(as_term({.slot = instruction.argument, .text = instruction.place}));
    case Code::IndexPart:
      return index_part(instruction);
    case Code::Spread:
      return spread(instruction.place);
    case Code::Length:
      return push_length(instruction.place);
    case Code::Single:
      return require_single_value(stack_.back());
    case Code::Shift:
      return shift(std::nullopt);
    case Code::Prev:
      return shift(pop());
    case Code::Power:
      return raise();
    case Code::Round:
      return round();
    case Code::Call:
      return call(instruction);
    case Code::Return:
      next_ = open_calls_.back() + 1;
      return open_calls_.pop_back();
    case Code::Mark:
      return marks_.push_back(stack_.size());
    case Code::Collect:
      return collect(instruction);
    case Code::CollectRows:
      return collect_rows(static_cast<std::size_t>(instruction.value));
    case Code::Loop:
      return open_loop(instruction);
    case Code::Filter:
      if (pop().value == 0) next_ = loops_.back().start + loops_.back().start->value;
      return;
    case Code::Repeat:
      return repeat();
    case Code::Post:
      return post(instruction);
    case Code::Regular:
      return post_automaton(instruction);
    case Code::Minimize:
      const Folded cost = pop_value();
      if (cost.note != 0) strays_.refuse(builder_->model(), cost);
      return builder_->set_cost(cost, {instruction.argument, instruction.place}, instruction.value != 0);
  }
}

void Expander::check_steps() {
  steps_at_next_check_ = steps_ + kStepsBetweenChecks;
  budget_->poll();
  if (steps_ > kMaxExpansionSteps) {
    throw BuildError("expanding the model takes more than the limit of " + with_commas(kMaxExpansionSteps) + " steps");
  }
}

// Returns the number of terms above the mark.
std::size_t Expander::pop_mark() {
  const std::size_t count = stack_.size() - marks_.back();
  marks_.pop_back();
  return count;
}

void Expander::apply(Op op, std::size_t count, Value value) {
  const std::span<const Folded> operands = std::span(stack_).last(count);
  bool has_array = false;
  unsigned enumerations = 0;
  for (const Folded& operand : operands) {
    has_array |= is_array(operand);
    enumerations |= operand.enumeration;
  }
  if (has_array) return apply_to_arrays(op, count, value);
  Folded result = decimals_.apply(op, operands, value);
  if (enumerations != 0) result.enumeration = enums_.apply(builder_->model(), op, operands, next_[-1].place);
  const bool took_one_branch = op == Op::If && operands[0].is_constant();
  if (!result.is_constant() && !took_one_branch) result.note = StrayIndices::carried(op, operands);
  stack_.resize(stack_.size() - count + 1);
  stack_.back() = result;
}

// What a constraint or a cost can take.
Folded Expander::pop_value() {
  require_single_value(stack_.back());
  Decimals::require_rounded(stack_.back());
  return pop();
}

void Expander::require_constant(Role role) {
  const Folded term = pop_value();
  if (term.is_constant()) {
    const bool may_have_places = role == Role::Bound || role == Role::Entry || role == Role::Const ||
                                 role == Role::Filter || role == Role::Initial;
    if (!may_have_places) Decimals::require_whole(term, name_of_role(role));
    return stack_.push_back({.value = term.value, .places = term.places, .enumeration = term.enumeration});
  }
  if (term.note != 0) strays_.refuse(builder_->model(), term);
  const std::string subject(name_of_role(role));
  if (!reads_a_stream(builder_->model(), term.id)) throw BuildError(subject + " is undefined: it divides by zero");
  throw BuildError(subject + " must be a constant, but this is a stream" +
                   (role == Role::Const      ? "; name a stream with 'let'"
                    : role == Role::Filter   ? "; guard with '->' or 'if' instead"
                    : role == Role::Exponent ? "; list the powers in an 'arr', and index that by the stream"
                                             : ""));
}

void Expander::collect(const Instruction& instruction) {
  const std::size_t count = pop_mark();
  if (instruction.op == Op::Table) check_table_width(builder_->model().tables[instruction.value].arity, count);
  apply(instruction.op, count, instruction.value);
}

// A `width` of 0 is that of a table with no row.
void Expander::collect_rows(std::size_t width) {
  TableRows rows;
  const std::size_t cells = pop_mark();
  const std::size_t arity = rows.arity = pop_mark() - cells;
  check_table_width(width == 0 ? arity : width, arity);
  const std::span<const Folded> columns = std::span(stack_).last(arity + cells).first(arity);
  for (const Folded& cell : std::span(stack_).last(cells)) rows.places = std::max<unsigned>(rows.places, cell.places);
  rows.cells.reserve(cells);
  for (const Folded& cell : std::span(stack_).last(cells)) {
    if (cell.enumeration != 0)
      enums_.compare(builder_->model(), columns[rows.cells.size() % arity], cell, next_[-1].place);
    rows.cells.push_back(decimals_.with_places(cell, rows.places).value);
  }
  stack_.resize(stack_.size() - cells);
  apply(Op::Table, arity, builder_->add_table(std::move(rows)));
}

// `next (e, k)`, or with an `initial`, `prev (e, k, initial)`: a chain of k operators. The terms of a long window share
// one chain, where each on its own would take quadratic time.
void Expander::shift(const std::optional<Folded>& initial) {
  const Value steps = pop().value;
  check_shift(steps);
  const auto step = [&] {
    if (initial) stack_.insert(stack_.end() - 1, *initial);
    apply(initial ? Op::Fby : Op::Next, initial ? 2 : 1);
  };
  const Folded start = stack_.back();
  if (steps <= kLongestOwnChain || start.is_constant() || is_array(start) || start.note != 0 || start.marks != 0) {
    spend(static_cast<std::size_t>(steps));
    for (Value done = 0; done < steps; ++done) step();
    return;
  }
  const std::optional<Value> before = initial ? std::optional(initial->value) : std::nullopt;
  std::vector<Folded>& chain = chains_[{start.id, start.places, before, initial.value_or(Folded{}).places}];
  if (!chain.empty()) stack_.back() = chain.back();
  while (std::ssize(chain) < steps) {
    spend(1);
    step();
    make_room(chain, 1, budget_);
    chain.push_back(stack_.back());
  }
  stack_.back() = chain[static_cast<std::size_t>(steps) - 1];
}

void Expander::raise() {
  const Value exponent = pop().value;
  check_exponent(exponent);
  require_single_value(stack_.back());
  const Folded power = expand_power(pop(), exponent, [this](Op op, const Folded& a, const Folded& b) {
    stack_.insert(stack_.end(), {a, b});
    apply(op, 2);
    return pop();
  });
  stack_.push_back(power);
}

void Expander::round() {
  const Value places = pop().value;
  require_single_value(stack_.back());
  if (Decimals::has_whole_division(stack_.back())) warn_once(next_[-1].place, kWholeDivisionWarning);
  stack_.back() = decimals_.round(stack_.back(), places);
}

void Expander::warn_once(Place place, std::string_view cause) {
  if (warned_.insert({place.offset, place.length}).second) warn(builder_->model(), place, cause);
}

// Calls that are sure to come count at once, so that functions which double at each level are refused before they run.
void Expander::call(const Instruction& instruction) {
  const Function& function = functions_[instruction.argument];
  if (calls_++ + function.least_calls > kMaxCalls) {
    throw BuildError("the functions are called more than the limit of " + with_commas(kMaxCalls) + " times in all");
  }
  open_calls_.push_back(&instruction);
  next_ = function.body.data();
}

// Rounds that are sure to come count at once, so that loops of 10^5 by 10^5 are refused before they fill the memory.
void Expander::open_loop(const Instruction& instruction) {
  const Value last = pop().value;
  const Value first = pop().value;
  if (first > last) {
    next_ += instruction.value;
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
  loops_.push_back({&instruction, last, later_runs * rounds});
}

void Expander::repeat() {
  OpenLoop& loop = loops_.back();
  Value& index = slots_[loop.start->argument].value;
  if (index == loop.last) return loops_.pop_back();
  ++index;
  loop.round = 0;
  next_ = loop.start + 1;
}

std::string Expander::indices_in_force() const {
  std::string text;
  for (const OpenLoop& loop : std::span(loops_).last(std::min(loops_.size(), kMostIndicesShown))) {
    text += (text.empty() ? " (with " : ", ") + excerpt(builder_->model().sources.at(loop.start->place)) + " = " +
            std::to_string(slots_[loop.start->argument].value);
  }
  return text.empty() ? text : text + ')';
}

// Names the outermost call, which is in the statement that is being expanded.
std::string Expander::call_in_force(Place failed) const {
  if (open_calls_.empty()) return {};
  const Sources& sources = builder_->model().sources;
  const Place call = open_calls_.front()->place;
  return " (in the call of " + in_quotes(sources.at(call)) + " on " + sources.describe_line(call, failed) + ')';
}

}  // namespace stcsp::detail
