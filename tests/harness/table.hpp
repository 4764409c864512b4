// Small automata with every letter spelled out, and answers about them by brute force.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "stcsp/automaton.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::testing {

using property::Random;

inline constexpr int kNowhere = -1;

// State 0 is the initial one.
struct Table {
  std::vector<Variable> variables;
  std::vector<Letter> letters;         // in lexicographic order
  std::vector<std::vector<int>> next;  // by state and letter; may be kNowhere
  std::vector<bool> accepting;

  explicit Table(std::vector<Variable> declared);
  // Throws if two edges overlap.
  explicit Table(const Automaton& automaton);

  [[nodiscard]] int size() const { return static_cast<int>(next.size()); }
  [[nodiscard]] int start() const { return next.empty() ? kNowhere : 0; }
  [[nodiscard]] int after(int state, const Letter& letter) const;
  [[nodiscard]] bool accepts(const Trace& lasso) const;
  // Whether a path of at least one step leads from one state to another.
  [[nodiscard]] std::vector<std::vector<bool>> paths() const;
  [[nodiscard]] bool is_weak() const;
  // Without the states that are out of reach or lead to no solution.
  [[nodiscard]] Table trimmed() const;
};

bool box_holds(const std::vector<Range>& box, const Letter& letter);

std::vector<Variable> random_variables(Random& random);
std::vector<Range> random_box(Random& random, const std::vector<Variable>& variables);
// May have dead ends, and unless `weak` is set, cycles that are only partly accepting.
Table random_graph(Random& random, const std::vector<Variable>& variables, bool weak);
// Keeps every promise, and has a solution.
Table random_table(Random& random, const std::vector<Variable>& variables);
// The same solutions with more states.
Table unfolded(Random& random, const Table& table);
// After one small change, which may or may not change the solutions.
Table mutated(Random& random, Table table);

// The letters are gathered into random boxes, in random order. With `stretched`, each value stands for a range,
// and together these fill all 64 bits.
Automaton to_automaton(Random& random, const Table& table, bool stretched = false);
// Undoes the stretching.
Trace shrunk(const Table& table, Trace trace);

// Whether all that `small` accepts from its state, `large` accepts from its own.
bool includes(const Table& large, int large_state, const Table& small, int small_state);

std::string text_of(const Automaton& automaton, Format format = Format::Json);
Automaton from_json(const std::string& text);

struct Row {
  bool accepting = false;
  std::vector<Edge> edges;
};
// Unchecked. State 0 is the initial one.
Automaton automaton_of(const std::vector<Variable>& variables, const std::vector<Row>& states);

}  // namespace stcsp::testing
