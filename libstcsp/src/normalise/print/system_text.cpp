#include "normalise/print/system_text.hpp"

#include <string_view>
#include <utility>

#include "model/binding.hpp"
#include "normalise/formulas.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class TermWriter {
 public:
  TermWriter(const Terms& terms, const SystemNames& names, std::size_t most)
      : terms_(terms), names_(names), most_(most) {}

  std::string text(Term term) && {
    write(term, Binding::Bracket);
    if (text_.size() > most_) text_.replace(most_, std::string::npos, " ...");
    return std::move(text_);
  }

 private:
  static constexpr unsigned kDeepest = 40;

  void write(Term term, Binding outer) {
    if (text_.size() > most_) return;
    if (depth_ == kDeepest) {
      text_ += "...";
      return;
    }
    ++depth_;
    write_operator(term, outer);
    --depth_;
  }

  void write_operator(Term term, Binding outer) {
    const std::string value = std::to_string(terms_.value(term));
    const std::string index = std::to_string(terms_.index(term));
    // clang-format off
    switch (terms_.kind(term)) {
      case Kind::Constant: return put(value);
      case Kind::Stream: return put(shifted(names_.input(terms_.index(term)), terms_.value(term)));
      case Kind::Anchor: return put("(" + names_.input(terms_.index(term)) + " @ " + value + ")");
      case Kind::TimeIs: return put((terms_.index(term) == kAlsoEarlier ? "(_time le " : "(_time eq ") + value + ")");
      case Kind::Cycle: return put("(_time % " + value + ")");
      case Kind::Input: return put(names_.input(terms_.index(term)));
      case Kind::Register: return put(SystemNames::register_name(terms_.index(term)));
      case Kind::Add: return infix(term, " + ", Binding::Sum, outer);
      case Kind::Negate: put("-"); return write(terms_.operand(term, 0), Binding::Prefix);
      case Kind::Multiply: return infix(term, " * ", Binding::Product, outer);
      case Kind::Divide: return infix(term, " / ", Binding::Product, outer);
      case Kind::Modulo: return infix(term, " % ", Binding::Product, outer);
      case Kind::Abs: return call(term, "abs");
      case Kind::Min: return call(term, "min");
      case Kind::Max: return call(term, "max");
      case Kind::And: return infix(term, " and ", Binding::And, outer);
      case Kind::Or: return infix(term, " or ", Binding::Or, outer);
      case Kind::Eq: return infix(term, " eq ", Binding::Equality, outer);
      case Kind::Ne: return infix(term, " ne ", Binding::Equality, outer);
      case Kind::Le: return infix(term, " le ", Binding::Order, outer);
      case Kind::Lt: return infix(term, " lt ", Binding::Order, outer);
      case Kind::If: return conditional(term, outer);
      case Kind::Select: return call(term, "select");
      case Kind::Lookup: return call(term, "array" + index);
      case Kind::Table: return call(term, "table" + index);
      case Kind::AllDifferent: return call(term, "alldifferent");
      case Kind::Predicate: return call(term, "host" + index);
      case Kind::Descend: return call(term, "trie" + index);
      case Kind::BitAnd: return call(term, "bit_and");
      case Kind::BitOr: return call(term, "bit_or");
      case Kind::BitRange: return call(term, "bit_range");
    }
    // clang-format on
  }

  static std::string shifted(const std::string& name, Value offset) {
    if (offset == 0) return name;
    if (offset == 1) return "next " + name;
    return (offset > 0 ? "next (" : "prev (") + name + ", " + std::to_string(offset > 0 ? offset : -offset) + ")";
  }

  void put(std::string_view part) { text_ += part; }

  void infix(Term term, std::string_view sign, Binding binding, Binding outer) {
    if (binding < outer) put("(");
    bool first = true;
    for (const Term part : terms_.operands(term)) {
      const bool subtracted = !first && binding == Binding::Sum && terms_.kind(part) == Kind::Negate;
      if (!first) put(subtracted ? " - " : sign);
      write(subtracted ? terms_.operand(part, 0) : part, first ? binding : tighter(binding));
      first = false;
    }
    if (binding < outer) put(")");
  }

  void call(Term term, const std::string& name) {
    put(name + " (");
    infix(term, ", ", Binding::Bracket, Binding::Bracket);
    put(")");
  }

  void conditional(Term term, Binding outer) {
    put(outer == Binding::Bracket ? "if " : "(if ");
    write(terms_.operand(term, 0), Binding::Or);
    put(" then ");
    write(terms_.operand(term, 1), Binding::Or);
    put(" else ");
    write(terms_.operand(term, 2), Binding::Prefix);
    if (outer != Binding::Bracket) put(")");
  }

  const Terms& terms_;
  const SystemNames& names_;
  std::size_t most_;
  unsigned depth_ = 0;
  std::string text_;
};

}  // namespace

std::string range_text(Range range) { return "[" + std::to_string(range.min) + ", " + std::to_string(range.max) + "]"; }

std::string SystemNames::input(std::size_t index) const {
  return index < variables_.size() ? variables_[index].name : "_hidden" + std::to_string(index - variables_.size());
}

std::string SystemNames::register_name(std::size_t index) {
  return index == 0 ? "_clock" : "_r" + std::to_string(index);
}

std::string SystemNames::register_meaning(std::size_t index) const {
  constexpr std::size_t kLongestMeaning = 120;
  const RegisterMeaning& meaning = system_.registers[index].meaning;
  std::string formula = term(meaning.formula, kLongestMeaning);
  switch (meaning.role) {
    case RegisterMeaning::Role::Clock:
      return "the time, up to " + std::to_string(system_.registers[index].range.max);
    case RegisterMeaning::Role::Past:
      if (meaning.delay < 0)
        return formula + ", " + counted(static_cast<std::size_t>(-meaning.delay), "step") + " ahead";
      return meaning.delay == 0 ? formula
                                : formula + ", " + counted(static_cast<std::size_t>(meaning.delay), "step") + " ago";
    case RegisterMeaning::Role::Captured:
      return formula + ", once it is known";
    case RegisterMeaning::Role::Until:
      return "whether the goal " + formula + " is still owed";
    case RegisterMeaning::Role::Pending:
      return "what is left of " + formula;
    case RegisterMeaning::Role::Waiting:
      return "whether the goal " + formula + " is waited for";
    case RegisterMeaning::Role::Round:
      return "the recurring goal that is awaited, or 0 when all were met once more";
  }
  return formula;
}

std::string SystemNames::term(Term term, std::size_t most_characters) const {
  return TermWriter(system_.terms, *this, most_characters).text(term);
}

std::string system_text(const TransitionSystem& system, std::span<const Variable> variables, Budget& budget) {
  const SystemNames names(system, variables);
  std::string text = counted(system.inputs.size(), "input") + "\n";
  const auto add_line = [&](const auto&... parts) {
    budget.poll();
    (text.append(parts), ...);
    text += '\n';
  };
  for (std::size_t index = 0; index < system.inputs.size(); ++index) {
    add_line("  ", names.input(index), " : ", range_text(system.inputs[index]));
  }
  std::size_t bits = 0;
  for (const Register& held : system.registers) bits += bits_for(held.range);
  add_line(counted(system.registers.size(), "register"), ", ", counted(bits, "bit"));
  for (std::size_t index = 0; index < system.registers.size(); ++index) {
    const Register& held = system.registers[index];
    add_line("  ", SystemNames::register_name(index), " : ", range_text(held.range), ", ",
             counted(bits_for(held.range), "bit"), ": ", names.register_meaning(index));
    add_line("    starts as ", std::to_string(held.initial), ", then ", names.term(held.next));
  }
  add_line(counted(system.constraints.size(), "constraint"));
  for (const Term constraint : system.constraints) add_line("  ", names.term(constraint));
  return text;
}

}  // namespace stcsp::detail
