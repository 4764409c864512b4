// Runs a property on many random models, and reports the first that breaks it, shrunk.
//
// STCSP_PROPERTY_MODELS sets how many models there are, and STCSP_PROPERTY_SEED the seed of the first.
// STCSP_PROPERTY_REPORTS lets a run go on to that many failures.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "graph.hpp"
#include "guesser.hpp"
#include "profiles.hpp"
#include "stcsp/solve.hpp"

namespace property {

// Thrown by a property that does not hold. Shrinking keeps the claim, and lets the evidence change.
struct Violation {
  std::string claim;
  std::string evidence;
};

// Thrown where an automaton is too big to check quickly.
struct TooBig {};

// One model, put to one property.
class Trial {
 public:
  Trial(const Model& subject, std::uint64_t seed, std::chrono::seconds patience);

  // Default options, with bounds on the size and a guard against a hang.
  [[nodiscard]] stcsp::Options options() const;
  // The automaton of the model, or of another, with its promises checked.
  [[nodiscard]] Graph solved() const { return solved(parsed, options()); }
  static Graph solved(const stcsp::Model& other, const stcsp::Options& options);
  static Graph checked(const stcsp::Automaton& automaton);
  [[nodiscard]] bool satisfiable(const Model& other) const;

  // Lassos on both sides of the border between solutions and the rest: walked out of the automaton, mutated,
  // grown with the evaluator's help, and random. `effort` scales their number.
  void for_each_lasso(const Graph& graph, std::size_t effort, const std::function<void(const Lasso&)>& visit);

  const Model& model;
  const stcsp::Model parsed;
  const bool wide;
  Random random;

 private:
  std::chrono::seconds patience_;
};

inline void require(bool holds, const char* claim, const std::string& evidence = "") {
  if (!holds) throw Violation{claim, evidence};
}

struct Selection {
  std::size_t one_in = 1;            // a costly property takes only this share of the models
  const Profile* profile = nullptr;  // null for all
  std::size_t telling_percent = 50;  // the least share of the models on which the property must have had a bite
};

// A property returns whether the model gave it something to check.
void check_property(const Selection& selection, const std::function<bool(Trial&)>& property);

}  // namespace property
