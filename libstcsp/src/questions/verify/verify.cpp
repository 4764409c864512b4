// Checks the assertions of a model. One search looks for all failures of finite runs at once, and is repeated without
// those that it found. Each other assertion is negated, and takes a search of its own.
#include "stcsp/verify.hpp"

#include <algorithm>
#include <utility>

#include "model/as_written.hpp"
#include "model/builder.hpp"
#include "questions/verify/blame.hpp"
#include "questions/verify/negation.hpp"

namespace stcsp {
namespace detail {
namespace {

class Verifier {
 public:
  Verifier(const ModelData& model, const VerifyOptions& checks, const Options& options)
      : model_(model), searches_(options), budget_(searches_.budget), runs_(model, checks.choices, budget_) {}

  Verification run(bool deadlock) && {
    for (std::size_t variable = 0; variable < model_.variables.size(); ++variable) {
      if (runs_.open[variable]) result_.open.push_back(variable);
    }
    std::vector<Rule> claims;
    for (std::size_t index = 0; index < model_.assertions.size(); ++index) {
      result_.assertions.push_back({assertion_as_written(model_, index)});
      if (is_pointwise(index)) add_rules(model_, model_.assertions[index].claim, index, claims);
    }
    if (deadlock || !claims.empty()) check_finite_runs(std::move(claims), deadlock);
    check_solutions();
    if (!deadlock && model_.assertions.empty()) result_.warnings.emplace_back("the model has no assertion to check");
    if (const auto& store = searches_.options.store; store && store->lossy) {
      result_.warnings.push_back("the store '" + store->name + "' is lossy, so a failure may have been missed");
    }
    result_.statistics = std::move(searches_.statistics);
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_pointwise(std::size_t index) const {
    return model_.assertions[index].claim.kind == Constraint::Kind::Always;
  }

  void check_finite_runs(std::vector<Rule> claims, bool deadlock) {
    const ModelData plain = runs_.model_of(runs_.rules, {}, budget_);
    if (!some_run_starts()) {
      if (deadlock) result_.deadlock = explain_deadlock(runs_, {}, budget_);
      if (!claims.empty()) result_.warnings.emplace_back("no run can start, so none breaks a pointwise assertion");
      return;
    }
    while (deadlock || !claims.empty()) {
      const ModelData watched = runs_.model_of(runs_.rules, claims, budget_);
      if (deadlock && !searches_.can_state_deadlock(watched)) {
        if (const auto path = searches_.shortest_dead_end(plain))
          result_.deadlock = explain_deadlock(runs_, *path, budget_);
        deadlock = false;
        continue;
      }
      std::optional<Path> path = searches_.shortest_failure(watched, deadlock);
      if (!path) return;
      if (Replay(plain, *path, budget_).letters_taken() < path->size()) {
        path->pop_back();
        result_.deadlock = explain_deadlock(runs_, *path, budget_);
        deadlock = false;
        continue;
      }
      for (const std::size_t index : broken_claims(runs_, claims, *path, budget_)) {
        result_.assertions[index].failure = counterexample_of(runs_, *path);
      }
      std::erase_if(claims, [&](const Rule& claim) { return result_.assertions[claim.source].failure.has_value(); });
    }
  }

  // Any letter at time 0 breaks the claim `false`.
  bool some_run_starts() {
    ModelData model = runs_.model_of(runs_.rules, {}, budget_);
    Builder builder(model, &budget_);
    builder.post({.assumed = true, .holds = builder.node_of({0})});
    return searches_.has_failure(model, false);
  }

  void check_solutions() {
    bool checked = false;
    bool has_solution = false;
    for (std::size_t index = 0; index < model_.assertions.size(); ++index) {
      if (is_pointwise(index)) continue;
      checked = true;
      const ModelData violated = with_violation(model_, model_.assertions[index], budget_);
      if (std::optional<Trace> trace = searches_.find_solution(violated, model_.variables.size())) {
        result_.assertions[index].failure = Counterexample{std::move(*trace), std::nullopt};
        has_solution = true;
      }
    }
    if (checked && !has_solution && !searches_.has_solution(constraints_alone(model_))) {
      result_.warnings.emplace_back("the model has no solution, so every assertion with a goal holds");
    }
  }

  const ModelData& model_;
  Searches searches_;
  Budget& budget_;
  FiniteRuns runs_;
  Verification result_;
};

}  // namespace
}  // namespace detail

Verification verify(const Model& model, const VerifyOptions& checks, const Options& options) {
  return detail::Verifier(model.data(), checks, options).run(checks.deadlock);
}

}  // namespace stcsp
