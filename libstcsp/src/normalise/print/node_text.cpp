#include "normalise/print/node_text.hpp"

#include "normalise/print/system_text.hpp"
#include "normalise/terms/walk.hpp"

namespace stcsp::detail {

std::string node_text(TransitionSystem& system, std::span<const Variable> streams, std::span<const Value> node,
                      Budget& budget) {
  using Role = RegisterMeaning::Role;
  Terms& terms = system.terms;
  const SystemNames names(system, streams);
  const auto put_in = [&](Term term) {
    return terms.kind(term) == Kind::Register ? terms.constant(node[terms.index(term)]) : term;
  };
  const Term asked = Rewriter(terms, budget, put_in, Kind::Register)(terms.all(system.constraints));
  std::string constraints;
  for (const Term part : conjuncts(terms, {{asked}})) constraints.append("  now: ").append(names.term(part)) += '\n';
  std::string values;
  for (std::size_t index = 0; index < node.size(); ++index) {
    budget.poll();
    const Register& held = system.registers[index];
    const Role role = held.meaning.role;
    if (role == Role::Until || role == Role::Waiting) {
      if (node[index] != 0) constraints.append("  eventually: ").append(names.term(held.meaning.formula)) += '\n';
    } else if (held.range.min != held.range.max) {
      std::string& text = role == Role::Pending || role == Role::Round ? constraints : values;
      text.append("  ").append(names.register_meaning(index)).append(": ").append(std::to_string(node[index])) += '\n';
    }
  }
  return "constraints\n" + constraints + "historic values\n" + values;
}

}  // namespace stcsp::detail
