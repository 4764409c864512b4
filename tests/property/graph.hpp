// An automaton as a plain graph, with the test's own algorithms on it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "stcsp/automaton.hpp"
#include "syntax.hpp"

namespace property {

class Graph {
 public:
  explicit Graph(const stcsp::Automaton& automaton);

  [[nodiscard]] std::size_t size() const { return edges_.size(); }
  // Every state and edge, so that equal texts mean equal automata.
  [[nodiscard]] std::string text() const;
  // Which of determinism, no dead end and weakness it lacks, if any. The other calls assume that it has them.
  [[nodiscard]] std::optional<std::string> broken_promise() const;

  [[nodiscard]] bool accepts(const Lasso& lasso) const;
  // Whether some values for the variables that the lasso lacks, which come last, make it accepted.
  [[nodiscard]] bool accepts_some_extension(const Lasso& lasso) const;
  // These two need weak automata.
  [[nodiscard]] bool same_language(const Graph& other) const;
  [[nodiscard]] bool has_equivalent_states() const;

  // A random run that ends in a cycle, which is accepting if asked and may be otherwise. Needs a state.
  Lasso walk(Random& random, bool to_accepting) const;

 private:
  [[nodiscard]] bool equivalent(std::size_t state, const Graph& other, std::size_t other_state) const;

  std::vector<stcsp::Variable> variables_;
  std::optional<std::size_t> initial_;
  bool weak_;  // it promises that no cycle has both kinds of state
  std::vector<std::vector<stcsp::Edge>> edges_;
  std::vector<bool> accepting_;
  std::vector<std::size_t> component_;
  std::vector<std::size_t> distance_;  // to a cycle of accepting states
};

}  // namespace property
