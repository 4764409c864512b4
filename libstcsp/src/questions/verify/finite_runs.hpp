// The finite runs of a model, as the paths of a transition system.
//
// The system of a game checks each constraint exactly at the last time that its text reads, so its paths of T + 1
// letters are the finite runs to T. A *claim* is a constraint that is watched and not enforced. It takes the place of
// the game's assumptions, which have the same timing.
//
// An open variable is held one step late: `next move` stands for `move`. What reads it is then due one step later, and
// the last letter of a path says nothing of it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A constraint or a claim, with the place of the one that it is a part of.
struct Rule {
  Constraint constraint;
  std::size_t source = 0;
};

// Adds what a finite run can break of `constraint`: each operand of an outermost `and`, or the left side of an `until`.
void add_rules(const ModelData& model, const Constraint& constraint, std::size_t source, std::vector<Rule>& rules);

class FiniteRuns {
 public:
  // `model` must outlive this. Throws InputError for an unknown choice.
  FiniteRuns(const ModelData& model, const std::vector<std::string>& choices, Budget& budget);

  struct Widening {
    std::size_t stream = 0;
    Range range;
  };
  // A model for strict_game(), with the claims as its assumptions. Its variables are the streams of the source.
  [[nodiscard]] ModelData model_of(std::span<const Rule> kept, std::span<const Rule> claims, Budget& budget,
                                   std::optional<Widening> widening = {}) const;
  // The run for a path of such a model: with the declared variables only, and each at its own time.
  [[nodiscard]] Trace run_of(std::vector<Letter> path) const;

  const ModelData& source;
  std::vector<Rule> rules;   // the constraints
  std::vector<bool> chosen;  // for each stream, whether it was named as a choice
  std::vector<bool> open;    // for each stream

 private:
  void open_what_follows(Budget& budget);
};

}  // namespace stcsp::detail
