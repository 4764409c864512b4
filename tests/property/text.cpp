#include <string>
#include <vector>

#include "syntax.hpp"

namespace property {
namespace {

// The rows of the language's table of operators, loosest first.
enum Level { kOr, kAnd, kNot, kEquality, kOrder, kSum, kProduct, kAt, kFby, kPrefix, kAtom };

struct Spelling {
  const char* word;
  Level level;
};

Spelling spelling(const Expr& expr) {
  // In the order of Op.
  static constexpr Spelling kSpellings[] = {
      {"", kAtom},     {"", kAtom},       {"cost", kAtom},    {"cell", kAtom},   {"or", kOr},      {"and", kAnd},
      {"not", kNot},   {"eq", kEquality}, {"ne", kEquality},  {"lt", kOrder},    {"le", kOrder},   {"gt", kOrder},
      {"ge", kOrder},  {"+", kSum},       {"-", kSum},        {"*", kProduct},   {"/", kProduct},  {"%", kProduct},
      {"@", kAt},      {"fby", kFby},     {"first", kPrefix}, {"next", kPrefix}, {"abs", kPrefix}, {"-", kPrefix},
      {"if", kPrefix}, {"min", kAtom},    {"max", kAtom},     {"next", kAtom},   {"prev", kAtom},  {"pow", kAtom},
      {"mix", kAtom},  {"round", kAtom},  {"->", kAtom},      {"cell", kAtom}};
  return kSpellings[static_cast<int>(expr.op)];
}

template <typename T, typename Show>
std::string joined(const std::vector<T>& items, Show show) {
  std::string text;
  for (const T& item : items) text += (text.empty() ? "" : ", ") + show(item);
  return text;
}

std::string spelled(Int scaled, int places) {
  if (places == 0) return std::to_string(scaled);
  std::string digits = std::to_string(scaled < 0 ? -scaled : scaled);
  while (std::ssize(digits) <= places) digits.insert(0, "0");
  return (scaled < 0 ? "-" : "") + digits.insert(digits.size() - static_cast<std::size_t>(places), ".");
}

std::string numbers(const std::vector<Int>& values, int places = 0) {
  return joined(values, [&](Int value) { return spelled(value, places); });
}

std::string name(const Model& model, std::size_t index) {
  if (index < model.cells) return "cell[" + std::to_string(index) + "]";
  return {static_cast<char>('a' + index - model.cells)};
}

std::string show(const Model& model, const Expr& expr, int context = kOr);

std::string show_bare(const Model& model, const Expr& expr) {
  const std::string word = spelling(expr).word;
  const Level level = spelling(expr).level;
  const auto part = [&](std::size_t index, int context) { return show(model, expr.operands[index], context); };
  switch (expr.op) {
    case Op::Number:
      return spelled(expr.number, expr.places);
    case Op::Cells:
      return "cell";
    case Op::Implies:
      return "(" + part(0, kOr) + " -> " + part(1, kOr) + ")";
    case Op::Variable:
      return name(model, expr.number);
    case Op::Lookup:
    case Op::Element:
      return word + "[" + part(0, kOr) + "]";
    case Op::Shift:
    case Op::Power:
    case Op::Round:
    case Op::Prev:
      return word + " (" + part(0, kOr) + ", " + std::to_string(expr.number) +
             (expr.op == Op::Prev ? ", " + part(1, kOr) : "") + ")";
    case Op::Call:
    case Op::Min:
    case Op::Max:
      return word + " (" + part(0, kOr) + ", " + part(1, kOr) + ")";
    case Op::If:
      return "if " + part(0, kOr) + " then " + part(1, kOr) + " else " + part(2, kPrefix);
    case Op::At:
      return part(0, kFby) + " @ " + std::to_string(expr.number);
    case Op::Fby:
      return part(0, kPrefix) + " fby " + part(1, kFby);
    default:
      break;
  }
  if (expr.operands.size() == 1) return word + " " + part(0, level);
  // The language does not say how comparisons group, so they are never chained.
  const bool chains = level != kEquality && level != kOrder;
  return part(0, chains ? level : level + 1) + " " + word + " " + part(1, level + 1);
}

std::string show(const Model& model, const Expr& expr, int context) {
  const std::string text = show_bare(model, expr);
  return spelling(expr).level < context ? "(" + text + ")" : text;
}

std::string show(const Model& model, const Constraint& constraint) {
  const auto all = [&] { return joined(constraint.operands, [&](const Expr& expr) { return show(model, expr); }); };
  switch (constraint.form) {
    case Form::Bare:
      return all();
    case Form::Eventually:
      return "eventually " + all();
    case Form::ResponseUntil:
      return show(model, constraint.operands[0]) + " -> (" + show(model, constraint.operands[1]) + " until " +
             show(model, constraint.operands[2]) + ")";
    case Form::AllDifferent:
      return "alldifferent (" + all() + ")";
    case Form::Table:
      return "table (" + all() + ") in {" +
             joined(constraint.rows,
                    [&](const std::vector<Int>& row) { return "(" + numbers(row, constraint.places) + ")"; }) +
             "}";
    default:
      static constexpr const char* kSigns[] = {" < ", " <= ", " == ", " >= ", " > ", " != ", " -> ", " until "};
      return show(model, constraint.operands[0]) + kSigns[static_cast<int>(constraint.form)] +
             show(model, constraint.operands[1]);
  }
}

std::string declaration(const std::string& declared, Domain domain) {
  return "var " + declared + " : [" + numbers({domain.min, domain.max}, domain.places) + "]; ";
}

}  // namespace

std::string to_text(const Model& model) {
  std::string text;
  if (model.cells > 0) text += declaration("cell[" + std::to_string(model.cells) + "]", model.domains[0]);
  for (std::size_t index = model.cells; index < model.domains.size(); ++index) {
    text += declaration(name(model, index), model.domains[index]);
  }
  if (!model.costs.empty()) text += "arr cost : {" + numbers(model.costs, model.cost_places) + "};";
  bool calls = false;
  for_each_expr(model, [&](const Expr& expr) { calls = calls || expr.op == Op::Call; });
  if (calls) text += "let mix(a, b) = if a gt 0 then next b else a;";
  text += "\n";
  for (const Constraint& constraint : model.constraints) text += show(model, constraint) + ";\n";
  return text;
}

std::string to_text(const Model& model, const Expr& expr) { return show(model, expr); }

std::string to_text(const Lasso& lasso) {
  std::string text;
  for (std::size_t time = 0; time < lasso.rows.size(); ++time) {
    text += (time == lasso.loop_start ? "loop: (" : "(") + numbers(lasso.rows[time]) + ") ";
  }
  return text;
}

}  // namespace property
