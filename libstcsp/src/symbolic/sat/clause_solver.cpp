#include "symbolic/sat/clause_solver.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <exception>
#include <initializer_list>
#include <utility>

namespace stcsp::detail {

// CaDiCaL does not tell its propagations, so work is estimated from its conflicts and from how often it asks whether to
// stop. Both are the same in every run.
class ClauseSolver::Backend final : CaDiCaL::Terminator, CaDiCaL::Learner {
 public:
  explicit Backend(Budget& budget) : budget_(budget) {
    solver_.set("quiet", 1);
    solver_.set("phase", 0);
    solver_.connect_terminator(this);
    solver_.connect_learner(this);
  }

  int add_variable() {
    if (++variables_ % kVariablesPerReport == 0) {
      // CaDiCaL doubles its tables when the variables pass a power of two.
      budget_.admit(kBytesPerVariable * ((variables_ & (variables_ - 1)) == 0 ? variables_ : kVariablesPerReport));
      budget_.count_nodes(kVariablesPerReport, kVariablesPerReport);
      budget_.spend(kVariablesPerReport * kWorkPerVariable);
      budget_.poll();
    }
    return static_cast<int>(variables_);
  }

  void add_clause(std::span<const int> literals) {
    for (const int literal : literals) solver_.add(literal);
    solver_.add(0);
  }
  void add_clause(std::initializer_list<int> literals) { add_clause({literals.begin(), literals.size()}); }

  SatAnswer solve(std::span<const int> assumptions, int conflicts) {
    constexpr int kSatisfiable = 10;
    budget_.spend(kWorkPerCall + variables_ * kCallWorkPerVariable);
    budget_.poll();
    for (const int literal : assumptions) solver_.assume(literal);
    solver_.limit("conflicts", conflicts);
    const int status = solver_.solve();
    if (stop_) std::rethrow_exception(stop_);
    if (status == 0) return SatAnswer::Unknown;
    return status == kSatisfiable ? SatAnswer::Yes : SatAnswer::No;
  }

  bool value(int variable) { return variable <= solver_.vars() && solver_.val(variable) > 0; }

 private:
  static constexpr std::uint64_t kVariablesPerReport = 256;
  static constexpr std::uint64_t kBytesPerVariable = 256;
  static constexpr std::uint64_t kWorkPerVariable = 1500;
  static constexpr std::uint64_t kWorkPerCall = 20'000;
  static constexpr std::uint64_t kCallWorkPerVariable = 100;
  static constexpr std::uint64_t kWorkPerQuery = 3000;
  static constexpr std::uint64_t kWorkPerConflict = 25'000;
  static constexpr std::uint64_t kConflictWorkPerVariable = 4;

  // No exception may pass through CaDiCaL.
  bool terminate() override {
    if (stop_) return true;
    try {
      const std::uint64_t per_conflict = kWorkPerConflict + variables_ * kConflictWorkPerVariable;
      budget_.spend(kWorkPerQuery + std::exchange(conflicts_, 0) * per_conflict);
      budget_.poll();
    } catch (...) {
      stop_ = std::current_exception();
    }
    return static_cast<bool>(stop_);
  }
  bool learning(int /*size*/) override {
    ++conflicts_;
    return false;
  }
  void learn(int /*literal*/) override {}

  Budget& budget_;
  CaDiCaL::Solver solver_;
  std::uint64_t variables_ = 0;
  std::uint64_t conflicts_ = 0;
  std::exception_ptr stop_;
};

ClauseSolver::ClauseSolver(const Gates& gates, Budget& budget)
    : gates_(gates), backend_(std::make_unique<Backend>(budget)), variables_{backend_->add_variable()} {
  backend_->add_clause({-variables_[0]});
}

ClauseSolver::~ClauseSolver() = default;

int ClauseSolver::known_literal(Wire wire) const {
  return is_negated(wire) ? -variables_[node_of(wire)] : variables_[node_of(wire)];
}

void ClauseSolver::define(std::uint32_t node) {
  const int output = variables_[node] = backend_->add_variable();
  if (!gates_.is_gate(node)) return;
  const Gate& gate = gates_[node];
  const int condition = known_literal(gate.condition);
  const int then = known_literal(gate.then);
  const int otherwise = known_literal(gate.otherwise);
  backend_->add_clause({-condition, -then, output});
  if (gate.is_and()) {
    backend_->add_clause({-output, condition});
    backend_->add_clause({-output, then});
    return;
  }
  backend_->add_clause({-condition, then, -output});
  backend_->add_clause({condition, -otherwise, output});
  backend_->add_clause({condition, otherwise, -output});
  if (then == -otherwise) return;
  // These follow from the others, but propagate before the condition is known.
  backend_->add_clause({-then, -otherwise, output});
  backend_->add_clause({then, otherwise, -output});
}

int ClauseSolver::literal(Wire wire) {
  variables_.resize(gates_.size());
  for (std::vector<std::uint32_t> pending{node_of(wire)}; !pending.empty();) {
    const std::uint32_t node = pending.back();
    const std::size_t before = pending.size();
    if (variables_[node] == 0) {
      for (const Wire part : {gates_[node].condition, gates_[node].then, gates_[node].otherwise}) {
        if (variables_[node_of(part)] == 0) pending.push_back(node_of(part));
      }
      if (pending.size() > before) continue;
      define(node);
    }
    pending.pop_back();
  }
  return known_literal(wire);
}

// A conjunction of disjunctions becomes clauses as it stands, with no variable for its inner gates.
void ClauseSolver::require(std::span<const Wire> wires) {
  for (const Wire part : gates_.conjuncts(wires)) {
    std::vector<int> clause;
    for (const Wire denied : gates_.conjuncts({{~part}})) clause.push_back(-literal(denied));
    if (clause.empty()) clause.push_back(literal(Wire::False));
    backend_->add_clause(clause);
  }
}

SatAnswer ClauseSolver::solve(std::span<const Wire> assumptions, int conflicts) {
  std::vector<int> literals;
  for (const Wire wire : gates_.conjuncts(assumptions)) literals.push_back(literal(wire));
  const SatAnswer answer = backend_->solve(literals, conflicts);
  if (answer != SatAnswer::Yes) return answer;
  variables_.resize(gates_.size());
  values_.assign(gates_.size(), false);
  for (std::uint32_t node = 1; node < gates_.size(); ++node) {
    const Gate& gate = gates_[node];
    values_[node] = gates_.is_gate(node) ? value(value(gate.condition) ? gate.then : gate.otherwise)
                                         : variables_[node] != 0 && backend_->value(variables_[node]);
  }
  return answer;
}

}  // namespace stcsp::detail
