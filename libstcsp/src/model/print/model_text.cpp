#include "model/print/model_text.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "model/binding.hpp"
#include "model/model_limits.hpp"
#include "model/operators.hpp"
#include "model/print/fresh_names.hpp"
#include "model/uses.hpp"
#include "model/variable_arrays.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

// An expression gets a `let` when it is shared and larger than this, which keeps the text linear in the model's size.
constexpr std::uint32_t kLargestRepeated = 40;
// It also gets one at this depth, which bounds the recursion of write().
constexpr std::uint32_t kDeepestWritten = 100;

struct Spelling {
  std::string_view word;
  Binding binding = Binding::Prefix;
  std::string_view relation;  // its symbol as a whole constraint
};

Spelling spelling_of(Op op) {
  // clang-format off
  switch (op) {
    case Op::Or:           return {" or ", Binding::Or};
    case Op::And:          return {" and ", Binding::And};
    case Op::Eq:           return {" eq ", Binding::Equality, " == "};
    case Op::Ne:           return {" ne ", Binding::Equality, " != "};
    case Op::Lt:           return {" lt ", Binding::Order, " < "};
    case Op::Le:           return {" le ", Binding::Order, " <= "};
    case Op::Gt:           return {" gt ", Binding::Order, " > "};
    case Op::Ge:           return {" ge ", Binding::Order, " >= "};
    case Op::Add:          return {" + ", Binding::Sum};
    case Op::Subtract:     return {" - ", Binding::Sum};
    case Op::Multiply:     return {" * ", Binding::Product};
    case Op::Divide:       return {" / ", Binding::Product};
    case Op::Modulo:       return {" % ", Binding::Product};
    case Op::At:           return {" @ ", Binding::At};
    case Op::Fby:          return {" fby ", Binding::Fby};
    case Op::Negate:       return {"-"};
    case Op::Abs:          return {"abs "};
    case Op::First:        return {"first "};
    case Op::Next:         return {"next "};
    case Op::Min:          return {"min ("};
    case Op::Max:          return {"max ("};
    case Op::AllDifferent: return {"alldifferent ("};
    // As operands these are easy to misread, so they always get parentheses.
    case Op::Not:          return {"not ", Binding::Bracket};
    case Op::If:           return {"if ", Binding::Bracket};
    case Op::Table:        return {"table (", Binding::Bracket};
    default:               return {};
  }
  // clang-format on
}

// The nodes hold scaled whole numbers. Each is written as its value over a power of ten, which its user chooses so that
// a decimal variable can stand as it is: for a `room` in tenths, the nodes of `room <= 245` read `room <= 24.5`.
class ModelPrinter {
 public:
  ModelPrinter(const ModelData& model, Budget& budget) : model_(model), budget_(budget), ticker_(budget) {}

  std::string run() {
    for (const Declaration& declaration : declarations_of(model_)) write_declaration(declaration);
    write_definitions();
    for (const Constraint& constraint : model_.constraints) {
      if (constraint.assumed) {
        after_keyword("assume ", [&] { write_constraint(constraint); });
      } else {
        write_constraint(constraint);
      }
      put(";\n");
    }
    if (model_.cost) {
      const CostExpr& cost = *model_.cost;
      // In the four forms the cost is a variable, or for `maximize` its negation.
      const ExprId written = cost.maximized ? model_.operands(cost.value)[0] : cost.value;
      after_keyword(cost.maximized ? "maximize " : "minimize ", [&] { write(written, cost.places); });
      put(";\n");
    }
    return std::move(text_);
  }

 private:
  template <typename... Pieces>
  void put(const Pieces&... pieces) {
    (append(pieces), ...);
  }
  void append(Value number) { append(std::to_string(number)); }
  void append(std::string_view piece) {
    ticker_.tick();
    make_room(text_, piece.size(), &budget_);
    text_ += piece;
  }
  void put_numbers(std::span<const Value> numbers) {
    for (std::size_t i = 0; i < numbers.size(); ++i) put(i == 0 ? "" : ", ", numbers[i]);
  }

  // A variable may have the keyword's name, and then a minus sign after it would subtract from that variable.
  template <typename Write>
  void after_keyword(std::string_view keyword, Write write_rest) {
    put(keyword);
    const std::size_t start = text_.size();
    write_rest();
    if (text_[start] == '-') text_.insert(start, "0 + ");
  }

  void write_declaration(const Declaration& declaration) {
    const Variable& variable = model_.stream(declaration.first);
    if (!variable.names.empty() && !enums_.contains(variable.names)) {
      put("enum ", enums_[variable.names] = enum_names_.take());
      for (const std::string& name : variable.names) put(&name == variable.names.data() ? " {" : ", ", name);
      put("};\n");
    }
    put(declaration.first < model_.variables.size() ? "var " : "local ", declared_name(variable));
    for (const Value size : declaration.sizes) put("[", size, "]");
    if (!variable.names.empty()) return put(" : ", enums_[variable.names], ";\n");
    put(" : [", decimal_text(variable.range.min, variable.places), ", ",
        decimal_text(variable.range.max, variable.places), "];\n");
  }

  // The arrays of constants, and the `let`s.
  void write_definitions() {
    struct Extent {
      std::uint32_t size = 1;
      std::uint32_t depth = 0;
    };
    std::vector<ExprId> roots;
    for (const Constraint& constraint : model_.constraints) add_roots(constraint, roots);
    if (model_.cost) roots.push_back(model_.cost->value);
    const std::vector<std::uint8_t> uses = count_uses(model_, roots, ticker_);
    budget_.admit(uses.size() * sizeof(Extent));
    std::vector<Extent> extents(uses.size());
    places_.resize(uses.size());
    FreshNames array_names(model_, "_a");
    FreshNames let_names(model_, "_e");
    for (std::size_t index = 0; index < uses.size(); ++index, ticker_.tick()) {
      if (uses[index] == 0) continue;
      const auto id = static_cast<ExprId>(index);
      const ExprNode& node = model_.node(id);
      places_[index] = find_places(id);
      if (node.op == Op::Element && !arrays_.contains(node.value)) {
        put("arr ", arrays_[node.value] = array_names.take(), " : {");
        put_numbers(model_.arrays[node.value]);
        put("};\n");
      }
      Extent extent{.size = node.op == Op::Table ? kLargestRepeated + 1 : 1};
      for (const ExprId operand : model_.operands(id)) {
        const Extent& below = extents[static_cast<std::size_t>(operand)];
        extent = {std::min(extent.size + below.size, kLargestRepeated + 1), std::max(extent.depth, below.depth + 1)};
      }
      if (extent.depth < kDeepestWritten && (uses[index] == 1 || extent.size <= kLargestRepeated)) {
        extents[index] = extent;
        continue;
      }
      const std::string name = let_names.take();
      put("let ", name, " = ");
      write(id, places(id));
      put(";\n");
      lets_[id] = name;
    }
  }

  // The operands whose scale is that of the result.
  [[nodiscard]] std::span<const ExprId> scaled_operands(ExprId id) const {
    const Op op = model_.node(id).op;
    const bool keeps_scale = op == Op::Negate || op == Op::Abs || op == Op::Add || op == Op::Subtract ||
                             op == Op::Min || op == Op::Max || is_temporal(op);
    return op == Op::If  ? model_.operands(id).subspan(1)
           : keeps_scale ? model_.operands(id)
                         : std::span<const ExprId>();
  }

  // The places with which it is shortest to write.
  [[nodiscard]] std::uint8_t find_places(ExprId id) const {
    const Op op = model_.node(id).op;
    const std::span<const ExprId> operands = model_.operands(id);
    return static_cast<std::uint8_t>(model_.is_stream(id) ? model_.stream(model_.stream_of(id)).places
                                     : op == Op::Select   ? finest(operands.subspan(1))
                                     : op == Op::Multiply
                                         ? std::min(places(operands[0]) + places(operands[1]), kMaxPlaces)
                                         : finest(scaled_operands(id)));
  }
  [[nodiscard]] unsigned places(ExprId id) const { return places_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] unsigned finest(std::span<const ExprId> ids) const {
    unsigned most = 0;
    for (const ExprId id : ids) most = std::max(most, places(id));
    return most;
  }

  void write_constraint(const Constraint& constraint) {
    const auto relate = [&](ExprId left, std::string_view relation, ExprId right) {
      write_truth(left, Binding::Or);
      put(relation);
      write_truth(right);
    };
    if (constraint.kind == Constraint::Kind::Until) return relate(constraint.holds, " until ", constraint.goal);
    if (constraint.kind != Constraint::Kind::Always) {
      if (constraint.kind == Constraint::Kind::Response) write_truth(constraint.holds, Binding::Or);
      put(constraint.kind == Constraint::Kind::Response ? " -> " : "always ");
      return after_keyword("eventually ", [&] { write_truth(constraint.goal); });
    }
    const Op op = model_.node(constraint.holds).op;
    const std::span<const ExprId> operands = model_.operands(constraint.holds);
    if (lets_.contains(constraint.holds) || op == Op::Table || op == Op::AllDifferent)
      return write_truth(constraint.holds);
    if (!spelling_of(op).relation.empty()) {
      write(operands[0], finest(operands), Binding::Or);
      put(spelling_of(op).relation);
      return write(operands[1], finest(operands));
    }
    if (op == Op::Or && operands.size() == 2 && model_.node(operands[0]).op == Op::Not) {
      return relate(model_.operands(operands[0])[0], " -> ", operands[1]);
    }
    write_truth(constraint.holds);
    put(" != 0");
  }

  // Only whether it is 0 matters, so any scale will do.
  void write_truth(ExprId id, Binding loosest = Binding::Bracket) { write(id, places(id), loosest); }

  // Its value over 10 to the `scale`, with no more places than that. In parentheses if it binds more loosely than
  // `loosest`.
  void write(ExprId id, unsigned scale, Binding loosest = Binding::Bracket) {
    const auto let = lets_.find(id);
    const Op op = model_.node(id).op;
    const bool takes_any_scale =
        let == lets_.end() && (op == Op::Constant || op == Op::Multiply || !scaled_operands(id).empty());
    if (!takes_any_scale && scale != places(id)) return write_rescaled(id, scale, loosest);
    if (let != lets_.end()) return put(let->second);
    const bool enclosed = spelling_of(op).binding < loosest;
    if (enclosed) put("(");
    write_bare(id, scale);
    if (enclosed) put(")");
  }

  void write_rescaled(ExprId id, unsigned scale, Binding loosest) {
    const unsigned own = places(id);
    const bool enclosed = Binding::Product < loosest;
    put(scale < own ? "round (" : enclosed ? "(" : "");
    write(id, own, Binding::Product);
    if (scale < own) return put(" * 1", std::string(own - scale, '0'), ", ", Value{scale}, ")");
    put(" * ", decimal_text(1, scale - own), enclosed ? ")" : "");
  }

  void write_bare(ExprId id, unsigned scale) {
    const ExprNode& node = model_.node(id);
    const std::span<const ExprId> operands = model_.operands(id);
    const Spelling spelling = spelling_of(node.op);
    switch (node.op) {
      case Op::Constant:
        return put(decimal_text(node.value, scale));
      case Op::Variable:
      case Op::Local:
        return put(model_.stream(model_.stream_of(id)).name);
      case Op::Element:
      case Op::Select:
        put(node.op == Op::Select ? selected_array(model_, id) : std::string_view(arrays_[node.value]), "[");
        write(operands[0], 0);
        return put("]");
      case Op::If:
        return write_if(operands, scale);
      case Op::Min:
      case Op::Max:
      case Op::AllDifferent:
      case Op::Table:
        return write_call(node, operands, node.op == Op::AllDifferent ? finest(operands) : scale);
      case Op::At:
        write(operands[0], scale, Binding::Prefix);
        return put(spelling.word, node.value);
      case Op::Not:
      case Op::Negate:
      case Op::Abs:
      case Op::First:
      case Op::Next:
        put(spelling.word);
        return write(operands[0], node.op == Op::Not ? places(operands[0]) : scale, Binding::Prefix);
      default:
        return write_infix(node.op, operands, scale);
    }
  }

  void write_if(std::span<const ExprId> operands, unsigned scale) {
    put("if ");
    write_truth(operands[0], Binding::Or);
    put(" then ");
    write(operands[1], scale, Binding::Or);
    put(" else ");
    write(operands[2], scale, model_.node(operands[2]).op == Op::If ? Binding::Bracket : Binding::Prefix);
  }

  void write_call(const ExprNode& node, std::span<const ExprId> operands, unsigned scale) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      put(i == 0 ? spelling_of(node.op).word : ", ");
      write(operands[i], node.op == Op::Table ? places(operands[i]) : scale);
    }
    put(")");
    if (node.op != Op::Table) return;
    const TableRows& rows = model_.tables[node.value];
    put(" in {");
    for (std::size_t cell = 0; cell < rows.cells.size(); ++cell) {
      const std::size_t column = cell % rows.arity;
      put(column != 0 ? ", " : cell == 0 ? "(" : ", (", decimal_text(rows.cells[cell], places(operands[column])));
      if (column + 1 == rows.arity) put(")");
    }
    put("}");
  }

  [[nodiscard]] unsigned scale_of_operand(Op op, std::span<const ExprId> operands, std::size_t index,
                                          unsigned scale) const {
    if (op == Op::And || op == Op::Or) return places(operands[index]);
    if (is_comparison(op)) return finest(operands);
    if (op != Op::Multiply) return scale;
    // One factor keeps its own places, and the other, best a constant, takes the rest.
    const std::size_t keeper = model_.node(operands[0]).op == Op::Constant ? 1 : 0;
    const unsigned kept = std::min(places(operands[keeper]), scale);
    return index == keeper ? kept : scale - kept;
  }

  void write_infix(Op op, std::span<const ExprId> operands, unsigned scale) {
    const Spelling spelling = spelling_of(op);
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (i > 0) put(spelling.word);
      const bool groups_here = (i == 0) != (op == Op::Fby);
      write(operands[i], scale_of_operand(op, operands, i, scale),
            groups_here ? spelling.binding : tighter(spelling.binding));
    }
    // `all` or `any` of one operand still turns it into 0 or 1.
    if (operands.size() == 1) put(spelling.word, op == Op::And ? "1" : "0");
  }

  const ModelData& model_;
  Budget& budget_;
  Ticker ticker_;
  std::string text_;
  std::vector<std::uint8_t> places_;  // for each node that is used
  std::unordered_map<Value, std::string> arrays_;
  std::unordered_map<ExprId, std::string> lets_;
  FreshNames enum_names_{model_, "_t"};
  std::map<std::vector<std::string>, std::string> enums_;
};

}  // namespace

std::string model_text(const ModelData& model, Budget& budget) { return ModelPrinter(model, budget).run(); }

}  // namespace stcsp::detail
