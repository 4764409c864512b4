#include "questions/monitor/row_program.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "automaton/list_table.hpp"
#include "model/definitions.hpp"
#include "model/uses.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::size_t> kShortestRunningWindow{"monitor.shortest_running_window", 6, 2};

}  // namespace

class RowProgram::Compiler {
 public:
  Compiler(RowProgram& program, Budget& budget)
      : program_(program),
        model_(program.model),
        nodes_(program.nodes),
        budget_(budget),
        ticker_(budget),
        known_(budget) {}

  void run(const std::vector<bool>& unread, Scope scope) {
    const std::vector<std::optional<Definition>> definitions = find_definitions(model_, unread, budget_);
    std::vector<std::size_t> constraints;
    std::vector<ExprId> roots;
    for (std::size_t index = 0; index < model_.constraints.size(); ++index) {
      const Constraint& constraint = model_.constraints[index];
      if (constraint.implied || (scope == Scope::Goals && constraint.kind == Constraint::Kind::Always)) continue;
      constraints.push_back(index);
      add_roots(constraint, roots);
    }
    for (std::size_t stream = 0; stream < definitions.size(); ++stream) {
      const std::optional<Definition>& definition = definitions[stream];
      const bool observed = stream < unread.size() && !unread[stream];
      nodes_.push_back({observed     ? RowNode::Kind::Observed
                        : definition ? RowNode::Kind::Defined
                                     : RowNode::Kind::Unobserved});
      if (!definition) continue;
      add_roots(model_.constraints[definition->start_constraint], roots);
      add_roots(model_.constraints[definition->later_constraint], roots);
    }
    translate(count_uses(model_, roots, ticker_));
    for (std::size_t stream = 0; stream < definitions.size(); ++stream) {
      if (const std::optional<Definition>& definition = definitions[stream]) define(stream, *definition);
    }
    program_.first_constraint = nodes_.size();
    for (const std::size_t index : constraints) add_constraint(index);
    put_in_order();
  }

 private:
  [[nodiscard]] Reference at(ExprId id) const { return references_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] bool is_invariant(const Reference& reference) const {
    return reference.offset == 0 && nodes_[reference.node].invariant;
  }
  [[nodiscard]] bool is_constant(const Reference& reference) const {
    return is_invariant(reference) && nodes_[reference.node].op == Op::Constant;
  }

  [[nodiscard]] Reference moved(Reference reference, Value steps) const {
    reference.offset += steps;
    if (reference.offset >= 0) reference = {reference.node, nodes_[reference.node].invariant ? 0 : reference.offset};
    return reference;
  }

  // Equal nodes are made once.
  Reference add(RowNode node) {
    key_.assign({static_cast<Value>(node.kind), static_cast<Value>(node.op), node.value});
    for (const auto& [operand, offset, before] : node.operands)
      key_.insert(key_.end(), {operand, offset, before.value, static_cast<Value>(before.state)});
    const auto number = static_cast<std::uint32_t>(model_.stream_count() + known_.number(key_));
    if (number == nodes_.size()) {
      push_within(nodes_, std::move(node), budget_);
    }
    return {number};
  }

  void translate(const std::vector<std::uint8_t>& uses) {
    make_room(references_, uses.size(), &budget_);
    for (std::size_t place = 0; place < uses.size(); ++place, ticker_.tick())
      references_.push_back(uses[place] != 0 ? translated(static_cast<ExprId>(place)) : Reference());
  }

  Reference translated(ExprId id) {
    if (model_.is_stream(id)) return {static_cast<std::uint32_t>(model_.stream_of(id))};
    const ExprNode& node = model_.node(id);
    std::vector<Reference> operands;
    for (const ExprId operand : model_.operands(id)) operands.push_back(at(operand));
    if (node.op == Op::Next) return moved(operands[0], 1);
    if (node.op == Op::Fby) return followed_by(operands[0], operands[1]);
    if (node.op == Op::First || node.op == Op::At)
      return add({RowNode::Kind::FixedTime, Op::At, node.value, std::move(operands), true});
    if (node.op == Op::Table) add_trie(static_cast<std::size_t>(node.value));
    return pointwise(node.op, node.value, std::move(operands));
  }

  Reference followed_by(const Reference& head, const Reference& tail) {
    const Datum first{nodes_[head.node].value};
    if (is_constant(head) && (tail.offset == 0 || (tail.offset < 0 && tail.before == first)))
      return {tail.node, tail.offset - 1, first};
    return add({RowNode::Kind::FollowedBy, Op::Fby, 0, {head, moved(tail, -1)}});
  }

  // The offset that all operands have in common, as far as it can move out of their operator.
  [[nodiscard]] Value common_offset(std::span<const Reference> operands) const {
    std::optional<Range> offsets;
    bool has_fixed_time = false;
    for (const Reference& operand : operands) {
      const Range own{operand.offset, operand.offset};
      if (!is_invariant(operand)) offsets = joint_hull(offsets.value_or(own), own);
      has_fixed_time = has_fixed_time || (is_invariant(operand) && !is_constant(operand));
    }
    if (!offsets) return 0;
    return offsets->min > 0 ? offsets->min : offsets->max < 0 && !has_fixed_time ? offsets->max : 0;
  }

  Reference pointwise(Op op, Value value, std::vector<Reference> operands) {
    const bool invariant = std::ranges::all_of(operands, [&](const Reference& one) { return is_invariant(one); });
    const Value offset = common_offset(operands);
    std::vector<Datum> before;
    for (Reference& operand : operands) {
      if (offset < 0) before.push_back(is_constant(operand) ? Datum{nodes_[operand.node].value} : operand.before);
      if (!is_invariant(operand)) operand = moved(operand, -offset);
    }
    if (op == Op::Add || op == Op::And || op == Op::Or) operands = with_windows(op, std::move(operands));
    const Reference made = add({RowNode::Kind::Pointwise, op, value, std::move(operands), invariant});
    return {made.node, offset, offset < 0 ? program_.apply(op, value, before) : Datum()};
  }

  std::vector<Reference> with_windows(Op op, std::vector<Reference> operands) {
    std::ranges::stable_sort(operands, {}, [](const Reference& one) { return std::pair(one.node, one.offset); });
    std::vector<Reference> fewer;
    for (std::span<const Reference> rest = operands; !rest.empty();) {
      const Reference first = rest[0];
      const auto continues = [&](const Reference& one, std::size_t place) {
        return one.node == first.node && one.offset == first.offset + static_cast<Value>(place) &&
               (one.offset >= 0 || one.before == first.before);
      };
      std::size_t length = 1;
      while (length < rest.size() && continues(rest[length], length)) ++length;
      if (length < budget_.threshold(kShortestRunningWindow)) {
        fewer.insert(fewer.end(), rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(length));
      } else {
        const Reference newest{first.node, rest[length - 1].offset, first.before};
        fewer.push_back(add({RowNode::Kind::Window, op, 0, {newest, {first.node, first.offset - 1, first.before}}}));
        program_.longest_window = std::max(program_.longest_window, static_cast<Value>(length));
      }
      rest = rest.subspan(length);
    }
    return fewer;
  }

  void add_trie(std::size_t table) {
    program_.tries_.resize(model_.tables.size());
    if (program_.tries_[table]) return;
    const TableRows& rows = model_.tables[table];
    const std::vector<Value>& upper = rows.upper.empty() ? rows.cells : rows.upper;
    budget_.admit(upper.size() * sizeof(Range));
    BoxTable boxes{rows.arity, {}};
    for (std::size_t cell = 0; cell < upper.size(); ++cell) boxes.cells.push_back({rows.cells[cell], upper[cell]});
    std::vector<std::size_t> columns(rows.arity);
    std::iota(columns.begin(), columns.end(), 0);
    program_.tries_[table] = build_trie(boxes, columns, false, budget_);
  }

  void define(std::size_t stream, const Definition& definition) {
    nodes_[stream].operands = {at(definition.start), moved(at(definition.later), definition.delayed ? -1 : 0)};
    program_.has_defined_streams = true;
  }

  void add_constraint(std::size_t index) {
    const Constraint& constraint = model_.constraints[index];
    RowNode node{RowNode::Kind::Constraint, Op::Constant, static_cast<Value>(index), {at(constraint.holds)}};
    // One like `first x == 0` is judged once.
    node.invariant = constraint.kind == Constraint::Kind::Always && is_invariant(node.operands[0]);
    if (constraint.kind != Constraint::Kind::Always) node.operands.push_back(at(constraint.goal));
    push_within(nodes_, std::move(node), budget_);
  }

  // A depth-first search from the streams and the constraints.
  void put_in_order() {
    program_.readers.resize(nodes_.size());
    std::vector<bool> seen(nodes_.size());
    std::vector<RowProgram::Reader> path;
    const auto enter = [&](std::uint32_t node) {
      if (!seen[node]) path.push_back({node, 0});
      seen[node] = true;
    };
    for (std::uint32_t root = 0; root < nodes_.size(); ++root) {
      if (root < model_.stream_count() || root >= program_.first_constraint) enter(root);
      for (; !path.empty(); ticker_.tick()) {
        const RowProgram::Reader reader = path.back();
        if (reader.operand == nodes_[reader.node].operands.size()) {
          program_.order.push_back(reader.node);
          path.pop_back();
          continue;
        }
        ++path.back().operand;
        const Reference& operand = nodes_[reader.node].operands[reader.operand];
        program_.readers[operand.node].push_back(reader);
        program_.longest_offset = std::max(program_.longest_offset, std::abs(operand.offset));
        enter(operand.node);
      }
    }
    // A defined stream reads no later row, and the operands of any other node have lower numbers.
    std::vector<Value> ahead(nodes_.size());
    for (std::size_t node = model_.stream_count(); node < nodes_.size(); ++node) {
      for (const Reference& operand : nodes_[node].operands)
        ahead[node] = std::max(ahead[node], ahead[operand.node] + operand.offset);
    }
    for (const std::uint32_t node : program_.order) program_.lookahead = std::max(program_.lookahead, ahead[node]);
  }

  RowProgram& program_;
  const ModelData& model_;
  std::vector<RowNode>& nodes_;
  Budget& budget_;
  Ticker ticker_;
  ListTable<Value> known_;
  std::vector<Value> key_;
  std::vector<Reference> references_;  // for each expression
};

RowProgram::RowProgram(const ModelData& source, const std::vector<bool>& unread, Scope scope, Budget& budget)
    : model(source) {
  Compiler(*this, budget).run(unread, scope);
}

std::optional<std::size_t> RowProgram::first_unobserved() const {
  const auto found = std::ranges::find(nodes, RowNode::Kind::Unobserved, &RowNode::kind);
  return found == nodes.end() ? std::nullopt : std::optional<std::size_t>(found - nodes.begin());
}

Datum RowProgram::apply(Op op, Value value, std::span<const Datum> operands) const {
  return apply_pointwise(model, op, value, operands, [&] {
    const std::optional<Trie>& trie = tries_[static_cast<std::size_t>(value)];
    if (!trie) return false;
    Trie::Node node = trie->root;
    for (const Datum& cell : operands) node = trie->descend(node, cell.value);
    return node != Trie::kNoRow;
  });
}

}  // namespace stcsp::detail
