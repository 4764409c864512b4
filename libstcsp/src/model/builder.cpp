#include "model/builder.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/cost_check.hpp"
#include "model/model_limits.hpp"
#include "model/result_range.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kFewestRecentNodes = std::size_t{1} << 8;
constexpr std::size_t kMostRecentNodes = std::size_t{1} << 14;

constexpr std::uint64_t kOddMultiplier = 0x9E3779B97F4A7C15;

// With its operator, this tells a node from all others, if the node has no operand or else at most two and no value.
std::uint64_t key_of_node(std::span<const ExprId> operands, Value value) {
  auto key = static_cast<std::uint64_t>(value);
  if (operands.size() <= 2 && value == 0) {
    for (const ExprId operand : operands) key = key << 32 | static_cast<std::uint64_t>(operand);
  } else {
    for (const ExprId operand : operands)
      key = ((key >> 29) ^ key) * kOddMultiplier + static_cast<std::uint64_t>(operand);
  }
  return key;
}

void check_declared_range(const Variable& variable) {
  const Range range = variable.range;
  if (range.min <= range.max) return;
  throw BuildError("the range [" + decimal_text(range.min, variable.places) + ", " +
                   decimal_text(range.max, variable.places) + "] of " + in_quotes(variable.name) +
                   " is empty; the lower bound comes first");
}

}  // namespace

void check_shift(Value steps) {
  if (steps < 0) throw BuildError("the number of steps is negative: " + std::to_string(steps));
  if (steps > kMaxShift) throw BuildError("this moves further than the limit of " + with_commas(kMaxShift) + " steps");
}

void check_exponent(Value exponent) {
  if (exponent < 0) throw BuildError("the exponent is negative: " + std::to_string(exponent));
}

Builder::Builder(ModelData& model, Budget* budget)
    : model_(&model),
      budget_(budget),
      size_(model.nodes.size() + model.operand_pool.size() + model.constraints.size()),
      variable_nodes_(model.variables.size()),
      local_nodes_(model.locals.size()),
      recent_(kFewestRecentNodes) {
  for (std::size_t id = 0; id < model.nodes.size(); ++id) {
    if (model.nodes[id].op == Op::Variable) variable_nodes_[model.nodes[id].value] = static_cast<ExprId>(id);
    if (model.nodes[id].op == Op::Local) local_nodes_[model.nodes[id].value] = static_cast<ExprId>(id);
  }
}

void Builder::grow_by(std::size_t items) {
  if (size_ + items > kMaxModelSize) {
    throw BuildError("the model expands past the limit of " + with_commas(kMaxModelSize) + " terms");
  }
  size_ += items;
}

void Builder::check_room_for_variables(std::size_t count) const {
  if (model_->stream_count() + count <= kMaxModelVariables) return;
  throw BuildError("the model has more than the limit of " + with_commas(kMaxModelVariables) + " variables");
}

Folded Builder::add_stream(Variable variable, bool is_local, Origin origin) {
  check_declared_range(variable);
  check_room_for_variables(1);
  std::vector<Variable>& streams = is_local ? model_->locals : model_->variables;
  std::vector<Origin>& origins = is_local ? model_->local_origins : model_->variable_origins;
  std::vector<ExprId>& nodes = is_local ? local_nodes_ : variable_nodes_;
  grow_by(variable.names.size());
  if (budget_ != nullptr && !variable.names.empty()) budget_->admit(variable.names.size() * sizeof(std::string));
  make_room(nodes, 1, budget_);
  make_room(origins, 1, budget_);
  streams.push_back(std::move(variable));
  try {
    nodes.push_back(append(is_local ? Op::Local : Op::Variable, {}, std::ssize(streams) - 1));
  } catch (...) {
    streams.pop_back();
    throw;
  }
  origins.push_back(origin);
  return {0, nodes.back()};
}

Folded Builder::add_hidden_local(const std::string& prefix, Range range, Origin origin) {
  std::string name = prefix + std::to_string(model_->locals.size() + 1);
  const auto taken = [&](const std::vector<Variable>& streams) {
    return std::ranges::any_of(streams, [&](const Variable& stream) { return stream.name.starts_with(name); });
  };
  while (taken(model_->variables) || taken(model_->locals)) name += '_';
  return add_stream({name, range}, true, origin);
}

void Builder::define(const Folded& local, const Folded& value, Origin origin) {
  post({.holds = node_of(apply(Op::Eq, std::array{local, value})), .line = origin.line, .place = origin.place});
}

std::vector<Folded> Builder::declare(const StreamDeclaration& declaration) {
  const std::string& name = declaration.variable.name;
  const std::vector<Value>& sizes = declaration.sizes;
  check_declared_range(declaration.variable);
  if (sizes.size() > kMaxArrayDimensions) {
    throw BuildError("this array has more than the limit of " + std::to_string(kMaxArrayDimensions) + " dimensions");
  }
  std::size_t count = 1;
  for (const Value size : sizes) {
    if (size < 0) throw BuildError("the size of " + in_quotes(name) + " is negative: " + std::to_string(size));
    count = std::min(count * std::min<std::size_t>(size, kMaxModelVariables + 1), kMaxModelVariables + 1);
  }
  check_room_for_variables(count);
  std::vector<Folded> elements;
  elements.reserve(count);
  for (std::size_t element = 0; element < count; ++element) {
    Variable variable = declaration.variable;
    std::size_t stride = count;
    for (const Value size : sizes) {
      stride /= size;
      variable.name += '[' + std::to_string(element / stride % size) + ']';
    }
    elements.push_back(add_stream(std::move(variable), declaration.local, declaration.origin));
    elements.back().places = static_cast<std::uint8_t>(declaration.variable.places);
  }
  return elements;
}

Value Builder::add_array(std::vector<Value> values) {
  grow_by(values.size() + 1);
  model_->arrays.push_back(std::move(values));
  return std::ssize(model_->arrays) - 1;
}

Value Builder::add_table(TableRows rows) {
  if (!model_->tables.empty() && model_->tables.back().arity == rows.arity &&
      model_->tables.back().cells == rows.cells && model_->tables.back().upper == rows.upper &&
      model_->tables.back().places == rows.places) {
    return std::ssize(model_->tables) - 1;
  }
  grow_by(rows.cells.size() + 1);
  model_->tables.push_back(std::move(rows));
  return std::ssize(model_->tables) - 1;
}

Folded Builder::apply(Op op, std::span<const Folded> operands, Value value) {
  if (operands.empty() && (op == Op::Min || op == Op::Max)) {
    throw BuildError(std::string(op == Op::Min ? "'min'" : "'max'") + " of nothing has no value");
  }
  if (op == Op::At && value < 0) throw BuildError("the time after '@' is negative: " + std::to_string(value));
  if (const std::optional<Folded> folded = fold(op, operands)) return *folded;
  if (op == Op::Element) {
    const std::vector<Value>& array = model_->arrays[value];
    const Folded& index = operands[0];
    if (array.empty()) return undefined();
    if (index.is_constant() && index.value >= 0 && index.value < std::ssize(array)) return {array[index.value]};
  }
  if (op == Op::Select && operands.size() == 1) return undefined();
  if (operands.size() > kMaxModelOperands) {
    throw BuildError("this has more than the limit of " + with_commas(kMaxModelOperands) + " operands");
  }
  operand_ids_.clear();
  for (const Folded& operand : operands) operand_ids_.push_back(node_of(operand));
  return {0, share(op, operand_ids_, value)};
}

Folded Builder::undefined() {
  const std::array zeros{node_of({0}), node_of({0})};
  return {0, share(Op::Divide, zeros, 0)};
}

ExprId Builder::node_of(const Folded& term) {
  return term.is_constant() ? share(Op::Constant, {}, term.value) : term.id;
}

void Builder::post(Constraint constraint, bool continues) {
  grow_by(1);
  make_room(model_->constraints, 1, budget_);
  constraint.number = model_->constraints.empty() ? 0 : model_->constraints.back().number + (continues ? 0 : 1);
  model_->constraints.push_back(constraint);
}

void Builder::add_assertion(Assertion assertion) {
  grow_by(1);
  make_room(model_->assertions, 1, budget_);
  assertion.claim.number = static_cast<std::uint32_t>(model_->assertions.size());
  model_->assertions.push_back(assertion);
}

void Builder::set_cost(const Folded& written, Origin origin, bool maximized) {
  if (model_->cost) throw BuildError("a model has one 'minimize' or 'maximize'; add the costs up in it");
  const ExprId value = node_of(maximized ? apply(Op::Negate, std::array{written}) : written);
  model_->cost = {value, origin, maximized, written.places, check_cost(*model_, value)};
}

TimesRead Builder::times_read(ExprId id) {
  extend_times_read(*model_, times_read_, budget_);
  return times_read_[static_cast<std::size_t>(id)];
}

// Generated models repeat the same few terms, such as `x eq 7`, by the million. A table that forgets on a collision
// catches nearly all of them and stays in the processor's cache, where an exact one would miss it on each new node.
ExprId Builder::share(Op op, std::span<const ExprId> operands, Value value) {
  const std::uint64_t key = key_of_node(operands, value);
  const bool key_is_whole = operands.empty() || (operands.size() <= 2 && value == 0);
  const std::uint32_t shape = static_cast<std::uint32_t>(op) << 2 | (key_is_whole ? operands.size() : 3);
  const std::uint64_t hash = (key ^ key >> 27 ^ std::uint64_t{shape} << 50) * kOddMultiplier;
  Recent& slot = recent_[hash >> 40 & (recent_.size() - 1)];
  if (slot.key == key && slot.shape == shape &&
      (key_is_whole ||
       (model_->node(slot.id).value == value && std::ranges::equal(model_->operands(slot.id), operands)))) {
    return slot.id;
  }
  const ExprId id = append(op, operands, value);
  slot = {key, shape, id};
  if (recent_.size() < kMostRecentNodes && model_->nodes.size() * 4 > recent_.size()) {
    recent_.assign(recent_.size() * 4, {});
  }
  return id;
}

ExprId Builder::append(Op op, std::span<const ExprId> operands, Value value) {
  const Range range = range_of(op, operands, value);
  grow_by(1 + operands.size());
  make_room(model_->nodes, 1, budget_);
  make_room(model_->ranges, 1, budget_);
  make_room(model_->operand_pool, operands.size(), budget_);
  model_->nodes.push_back({value, static_cast<std::uint32_t>(model_->operand_pool.size()),
                           static_cast<std::uint32_t>(operands.size()), op});
  model_->ranges.push_back(range);
  for (const ExprId operand : operands) model_->operand_pool.push_back(operand);
  return static_cast<ExprId>(model_->nodes.size() - 1);
}

Range Builder::range_of(Op op, std::span<const ExprId> operands, Value value) {
  if (op == Op::Constant) return {value, value};
  if (op == Op::Variable) return model_->variables[value].range;
  if (op == Op::Local) return model_->locals[value].range;
  if (op == Op::Predicate) return model_->predicates[value].range;
  if (op == Op::Element) {
    while (std::ssize(array_ranges_) <= value) {
      const std::vector<Value>& array = model_->arrays[array_ranges_.size()];
      const auto [min, max] = std::minmax_element(array.begin(), array.end());
      array_ranges_.push_back(array.empty() ? Range{} : Range{*min, *max});
    }
    return array_ranges_[value];
  }
  operand_ranges_.clear();
  for (const ExprId operand : operands) operand_ranges_.push_back(model_->range(operand));
  const std::optional<Range> range = result_range(op, operand_ranges_);
  if (!range) throw BuildError("this operation can overflow: the declared ranges allow a value outside 64 signed bits");
  return *range;
}

}  // namespace stcsp::detail
