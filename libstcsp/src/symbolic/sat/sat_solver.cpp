// CaDiCaL does not tell its propagations, so work is estimated from its conflicts and from how often it asks whether to
// stop. Both are the same in every run.
#include "symbolic/sat/sat_solver.hpp"

#include <cadical.hpp>
#include <exception>
#include <utility>

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kVariablesPerReport = 256;
constexpr std::uint64_t kBytesPerVariable = 256;
constexpr std::uint64_t kWorkPerVariable = 1500;
constexpr std::uint64_t kWorkPerCall = 20'000;
constexpr std::uint64_t kCallWorkPerVariable = 100;
constexpr std::uint64_t kWorkPerQuery = 3000;
constexpr std::uint64_t kWorkPerConflict = 25'000;
constexpr std::uint64_t kConflictWorkPerVariable = 4;

}  // namespace

class SatSolver::Backend final : public CaDiCaL::Terminator, public CaDiCaL::Learner {
 public:
  explicit Backend(Budget& paying) : budget(paying) {}

  // A failed allocation can leave CaDiCaL with tables of mixed sizes, and its destructor would then free pointers that
  // it never got. So a solver that has thrown is abandoned, with its memory.
  template <class Call>
  auto with_solver(const Call& call) {
    try {
      return call(*solver_);
    } catch (...) {
      [[maybe_unused]] const CaDiCaL::Solver* abandoned = solver_.release();
      throw;
    }
  }

  Budget& budget;
  std::uint64_t variables = 0;
  std::exception_ptr stop;

 private:
  // No exception of ours may pass through CaDiCaL.
  bool terminate() override {
    if (stop) return true;
    try {
      const std::uint64_t per_conflict = kWorkPerConflict + variables * kConflictWorkPerVariable;
      budget.spend(kWorkPerQuery + std::exchange(conflicts_, 0) * per_conflict);
      budget.poll();
    } catch (...) {
      stop = std::current_exception();
    }
    return static_cast<bool>(stop);
  }
  bool learning(int /*size*/) override {
    ++conflicts_;
    return false;
  }
  void learn(int /*literal*/) override {}

  std::unique_ptr<CaDiCaL::Solver> solver_ = std::make_unique<CaDiCaL::Solver>();
  std::uint64_t conflicts_ = 0;
};

SatSolver::SatSolver(SatQueries queries, Budget& budget) : backend_(std::make_unique<Backend>(budget)) {
  backend_->with_solver([&](CaDiCaL::Solver& solver) {
    solver.set("quiet", 1);
    solver.set("phase", 0);
    // Its profile would otherwise ask the system for the processor time, several times in each call.
    solver.set("profile", 0);
    solver.set("realtime", 1);
    if (queries == SatQueries::ManyAndEasy) {
      for (const char* method : {"inprocessing", "lucky", "walk", "rephase", "stabilize", "chrono", "compact"}) {
        solver.set(method, 0);
      }
    }
    solver.connect_terminator(backend_.get());
    solver.connect_learner(backend_.get());
  });
}

SatSolver::~SatSolver() = default;

int SatSolver::add_variable() {
  Budget& budget = backend_->budget;
  const std::uint64_t count = ++backend_->variables;
  if (count % kVariablesPerReport == 0) {
    // CaDiCaL doubles its tables when the variables pass a power of two.
    budget.admit(kBytesPerVariable * ((count & (count - 1)) == 0 ? count : kVariablesPerReport));
    budget.count_nodes(kVariablesPerReport, kVariablesPerReport);
    budget.spend(kVariablesPerReport * kWorkPerVariable);
    budget.poll();
  }
  return static_cast<int>(count);
}

void SatSolver::add_clause(std::span<const int> literals) {
  backend_->with_solver([&](CaDiCaL::Solver& solver) {
    for (const int literal : literals) solver.add(literal);
    solver.add(0);
  });
}

SatAnswer SatSolver::solve(std::span<const int> assumptions, int conflicts, std::span<const int> clause) {
  constexpr int kSatisfiable = 10;
  backend_->budget.spend(kWorkPerCall + backend_->variables * kCallWorkPerVariable);
  backend_->budget.poll();
  const int status = backend_->with_solver([&](CaDiCaL::Solver& solver) {
    for (const int literal : assumptions) solver.assume(literal);
    for (const int literal : clause) solver.constrain(literal);
    if (!clause.empty()) solver.constrain(0);
    if (conflicts != kNoConflictLimit) solver.limit("conflicts", conflicts);
    return solver.solve();
  });
  if (backend_->stop) std::rethrow_exception(backend_->stop);
  if (status == 0) return SatAnswer::Unknown;
  return status == kSatisfiable ? SatAnswer::Yes : SatAnswer::No;
}

bool SatSolver::value(int variable) {
  return backend_->with_solver(
      [&](CaDiCaL::Solver& solver) { return variable <= solver.vars() && solver.val(variable) > 0; });
}

bool SatSolver::failed(int literal) {
  return backend_->with_solver([&](CaDiCaL::Solver& solver) { return solver.failed(literal); });
}

}  // namespace stcsp::detail
