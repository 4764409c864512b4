#include "harness/table.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <sstream>
#include <stdexcept>

#include "automaton/builder.hpp"

namespace stcsp::testing {
namespace {

constexpr Value kLeast = std::numeric_limits<Value>::min();
constexpr Value kGreatest = std::numeric_limits<Value>::max();
constexpr Value kStretch = 1'000'000'007;

// The pairs of states that two tables reach in step. The second of a pair may be kNowhere.
struct Pairs {
  Pairs(const Table& left, int left_state, const Table& right, int right_state)
      : table(left.variables), states{{left_state, right_state}} {
    for (std::size_t at = 0; at < states.size(); ++at) {
      const auto [one, other] = states[at];
      table.accepting.push_back(left.accepting[one]);
      table.next.emplace_back(left.letters.size(), kNowhere);
      for (std::size_t letter = 0; letter < left.letters.size(); ++letter) {
        const std::pair target(left.next[one][letter], other == kNowhere ? kNowhere : right.next[other][letter]);
        if (target.first == kNowhere) continue;
        table.next[at][letter] = static_cast<int>(std::find(states.begin(), states.end(), target) - states.begin());
        if (table.next[at][letter] == std::ssize(states)) states.push_back(target);
      }
    }
  }

  Table table;
  std::vector<std::pair<int, int>> states;
};

void make_weak(Table& table) {
  const auto paths = table.paths();
  for (int state = 0; state < table.size(); ++state) {
    for (int earlier = 0; earlier < state; ++earlier) {
      if (paths[state][earlier] && paths[earlier][state]) table.accepting[state] = table.accepting[earlier];
    }
  }
}

// Grows a box around a letter at random, within the letters that have its target, and takes its letters out of `row`.
Edge take_box(Random& random, const Table& table, std::vector<int>& row, std::size_t seed) {
  Edge edge{static_cast<StateId>(row[seed])};
  for (const Value value : table.letters[seed]) edge.values.push_back({value, value});
  for (std::size_t tries = edge.values.empty() ? 0 : random.below(8); tries != 0; --tries) {
    std::vector<Range> wider = edge.values;
    const std::size_t variable = random.below(wider.size());
    const Range declared = table.variables[variable].range;
    wider[variable] = {std::max(declared.min, wider[variable].min - random.between(0, 1)),
                       std::min(declared.max, wider[variable].max + random.between(0, 1))};
    bool fits = true;
    for (std::size_t at = 0; fits && at < row.size(); ++at) {
      fits = row[at] == row[seed] || !box_holds(wider, table.letters[at]);
    }
    if (fits) edge.values = wider;
  }
  for (std::size_t at = 0; at < row.size(); ++at) {
    if (row[at] != kNowhere && box_holds(edge.values, table.letters[at])) row[at] = kNowhere;
  }
  return edge;
}

Range stretch(Range range, Range declared) {
  return {range.min == declared.min ? kLeast : (range.min - declared.min) * kStretch,
          range.max == declared.max ? kGreatest : (range.max - declared.min + 1) * kStretch - 1};
}

}  // namespace

bool box_holds(const std::vector<Range>& box, const Letter& letter) {
  for (std::size_t at = 0; at < box.size(); ++at) {
    if (!box[at].contains(letter[at])) return false;
  }
  return true;
}

Table::Table(std::vector<Variable> declared) : variables(std::move(declared)), letters(1) {
  for (const Variable& variable : variables) {
    for (const Letter& shorter : std::exchange(letters, {})) {
      for (Value value = variable.range.min; value <= variable.range.max; ++value) {
        letters.emplace_back(shorter).push_back(value);
      }
    }
  }
}

Table::Table(const Automaton& automaton) : Table(automaton.variables()) {
  if (automaton.initial().value_or(0) != 0) throw std::logic_error("state 0 is not the initial one");
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    accepting.push_back(automaton.accepting(state));
    std::vector<int>& row = next.emplace_back(letters.size(), kNowhere);
    for (const Edge& edge : automaton.edges(state)) {
      for (std::size_t at = 0; at < letters.size(); ++at) {
        if (!box_holds(edge.values, letters[at])) continue;
        if (std::exchange(row[at], static_cast<int>(edge.to)) != kNowhere) throw std::logic_error("edges overlap");
      }
    }
  }
}

int Table::after(int state, const Letter& letter) const {
  const auto found = std::find(letters.begin(), letters.end(), letter);
  return state == kNowhere || found == letters.end() ? kNowhere : next[state][found - letters.begin()];
}

bool Table::accepts(const Trace& lasso) const {
  int state = start();
  for (const Letter& letter : lasso.stem) state = after(state, letter);
  for (int lap = 0; lap <= size(); ++lap) {
    for (const Letter& letter : lasso.loop) state = after(state, letter);
  }
  return !lasso.loop.empty() && state != kNowhere && accepting[state];
}

std::vector<std::vector<bool>> Table::paths() const {
  std::vector<std::vector<bool>> result;
  for (int from = 0; from < size(); ++from) {
    std::vector<char> seen(next.size());
    for (std::vector<int> open{from}; !open.empty();) {
      const int state = open.back();
      open.pop_back();
      for (const int target : next[state]) {
        if (target != kNowhere && std::exchange(seen[target], 1) == 0) open.push_back(target);
      }
    }
    result.emplace_back(seen.begin(), seen.end());
  }
  return result;
}

bool Table::is_weak() const {
  Table weak = *this;
  make_weak(weak);
  return weak.accepting == accepting;
}

Table Table::trimmed() const {
  const auto path = paths();
  std::map<int, int> numbers;
  for (int state = 0; state < size(); ++state) {
    for (int goal = 0; goal < size() && (state == 0 || path[0][state]); ++goal) {
      if (path[state][goal] && path[goal][goal] && accepting[goal]) numbers.emplace(state, numbers.size());
    }
  }
  Table result(variables);
  for (const auto& [state, number] : numbers) {
    result.accepting.push_back(accepting[state]);
    for (int& target : result.next.emplace_back(next[state])) target = numbers.contains(target) ? numbers[target] : -1;
  }
  return result;
}

std::vector<Variable> random_variables(Random& random) {
  std::vector<Variable> variables;
  for (const int width : random.one_of<std::vector<int>>(
           {{}, {2}, {3}, {7}, {2, 2}, {2, 3}, {3, 3}, {4, 4}, {3, 1, 2}, {2, 2, 2}, {3, 2, 3}})) {
    const Value least = random.between(-3, 2);
    variables.push_back({std::string(1, static_cast<char>('a' + variables.size())), {least, least + width - 1}});
  }
  return variables;
}

std::vector<Range> random_box(Random& random, const std::vector<Variable>& variables) {
  std::vector<Range> box;
  for (const auto& [name, range] : variables) {
    const Value one = random.between(range.min, range.max);
    const Value other = random.between(range.min, range.max);
    box.push_back(random.percent(30) ? range : Range{std::min(one, other), std::max(one, other)});
  }
  return box;
}

// Most edges lead onwards, so that there are several components.
Table random_graph(Random& random, const std::vector<Variable>& variables, bool weak) {
  Table table(variables);
  const auto states = static_cast<int>(random.between(1, 7));
  for (int state = 0; state < states; ++state) {
    const auto target = [&] { return static_cast<int>(random.between(random.percent(85) ? state : 0, states - 1)); };
    table.accepting.push_back(random.percent(55));
    std::vector<int>& row = table.next.emplace_back(table.letters.size(), random.percent(65) ? target() : kNowhere);
    for (std::size_t boxes = random.below(5); boxes != 0; --boxes) {
      const std::vector<Range> box = random_box(random, variables);
      const int painted = random.percent(12) ? kNowhere : target();
      for (std::size_t at = 0; at < row.size(); ++at) row[at] = box_holds(box, table.letters[at]) ? painted : row[at];
    }
  }
  if (weak) make_weak(table);
  return table;
}

Table random_table(Random& random, const std::vector<Variable>& variables) {
  while (true) {
    Table table = random_graph(random, variables, true).trimmed();
    if (table.size() > (random.percent(85) ? 2 : 0)) return table;
  }
}

Table unfolded(Random& random, const Table& table) {
  if (table.size() == 0) return table;
  Table other = random_graph(random, table.variables, false);
  Table result = Pairs(table, 0, other, 0).table;
  const auto paths = result.paths();
  for (int state = 0; state < result.size(); ++state) {
    if (!paths[state][state]) result.accepting[state] = random.percent(50);
  }
  return result;
}

Table mutated(Random& random, Table table) {
  const std::size_t state = random.below(table.next.size());
  if (random.percent(50)) {
    table.next[state][random.below(table.letters.size())] = static_cast<int>(random.between(-1, table.size() - 1));
  } else {
    table.accepting[state] = !table.accepting[state];
  }
  make_weak(table);
  return table.trimmed();
}

Automaton to_automaton(Random& random, const Table& table, bool stretched) {
  std::vector<Row> states;
  std::vector<std::size_t> seeds(table.letters.size());
  std::iota(seeds.begin(), seeds.end(), 0);
  for (int state = 0; state < table.size(); ++state) {
    states.push_back({table.accepting[state]});
    std::vector<int> row = table.next[state];
    random.shuffle(seeds);
    for (const std::size_t seed : seeds) {
      if (row[seed] == kNowhere) continue;
      std::vector<Range>& box = states.back().edges.emplace_back(take_box(random, table, row, seed)).values;
      for (std::size_t at = 0; stretched && at < box.size(); ++at)
        box[at] = stretch(box[at], table.variables[at].range);
    }
  }
  std::vector<Variable> variables = table.variables;
  for (Variable& variable : variables) variable.range = stretched ? Range{kLeast, kGreatest} : variable.range;
  return automaton_of(variables, states);
}

Trace shrunk(const Table& table, Trace trace) {
  for (std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
    for (Letter& letter : *part) {
      for (std::size_t at = 0; at < letter.size(); ++at) {
        const Range declared = table.variables[at].range;
        letter[at] = std::clamp(declared.min + letter[at] / kStretch, declared.min, declared.max);
      }
    }
  }
  return trace;
}

bool includes(const Table& large, int large_state, const Table& small, int small_state) {
  if (small_state == kNowhere) return true;
  const Pairs pairs(small, small_state, large, large_state);
  const auto paths = pairs.table.paths();
  for (int pair = 0; pair < pairs.table.size(); ++pair) {
    const int other = pairs.states[pair].second;
    if (paths[pair][pair] && pairs.table.accepting[pair] && (other == kNowhere || !large.accepting[other]))
      return false;
  }
  return true;
}

std::string text_of(const Automaton& automaton, Format format) {
  std::ostringstream out;
  write_automaton(out, automaton, format);
  return out.str();
}

Automaton from_json(const std::string& text) {
  std::istringstream in(text);
  return read_automaton(in, "a.json");
}

Automaton automaton_of(const std::vector<Variable>& variables, const std::vector<Row>& states) {
  detail::Budget budget;
  detail::AutomatonCollector builder(variables, budget);
  for (const Row& state : states) {
    for (const Edge& edge : state.edges) builder.add_edge(edge.to, edge.values);
    builder.end_state(state.accepting);
  }
  return Automaton(std::make_shared<const detail::AutomatonData>(std::move(builder).finish(0)));
}

}  // namespace stcsp::testing
