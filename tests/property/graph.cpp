#include "graph.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <utility>

namespace property {
namespace {

using Arcs = std::vector<std::vector<std::size_t>>;
using Box = std::vector<stcsp::Range>;

constexpr std::size_t kNever = std::numeric_limits<std::size_t>::max();

Arcs reversed(const Arcs& arcs) {
  Arcs back(arcs.size());
  for (std::size_t from = 0; from < arcs.size(); ++from) {
    for (const std::size_t to : arcs[from]) back[to].push_back(from);
  }
  return back;
}

// Breadth first from `queue`, through the vertices that `marks` has no mark for. Each gets its parent's plus `step`.
void flood(const Arcs& arcs, std::vector<std::size_t> queue, std::size_t step, std::vector<std::size_t>& marks) {
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const std::size_t to : arcs[queue[head]]) {
      if (marks[to] != kNever) continue;
      marks[to] = marks[queue[head]] + step;
      queue.push_back(to);
    }
  }
}

std::vector<std::size_t> finishing_order(const Arcs& arcs) {
  std::vector<std::size_t> order;
  std::vector<std::size_t> tried(arcs.size(), kNever);
  for (std::size_t root = 0; root < arcs.size(); ++root) {
    if (tried[root] != kNever) continue;
    tried[root] = 0;
    for (std::vector<std::size_t> path{root}; !path.empty();) {
      const std::size_t top = path.back();
      if (tried[top] == arcs[top].size()) {
        order.push_back(top);
        path.pop_back();
      } else if (const std::size_t to = arcs[top][tried[top]++]; tried[to] == kNever) {
        tried[to] = 0;
        path.push_back(to);
      }
    }
  }
  return order;
}

// Kosaraju's algorithm: equal numbers for vertices that reach each other.
std::vector<std::size_t> components(const Arcs& arcs) {
  const Arcs back = reversed(arcs);
  std::vector<std::size_t> component(arcs.size(), kNever);
  for (std::vector<std::size_t> order = finishing_order(arcs); !order.empty(); order.pop_back()) {
    if (component[order.back()] != kNever) continue;
    component[order.back()] = order.back();
    flood(back, {order.back()}, 0, component);
  }
  return component;
}

std::vector<std::size_t> vertices_on_cycles(const Arcs& arcs) {
  const std::vector<std::size_t> component = components(arcs);
  std::vector<std::size_t> cyclic;
  for (std::size_t from = 0; from < arcs.size(); ++from) {
    const auto stays = [&](std::size_t to) { return component[to] == component[from]; };
    if (std::ranges::any_of(arcs[from], stays)) cyclic.push_back(from);
  }
  return cyclic;
}

Arcs arcs_of(const std::vector<std::vector<stcsp::Edge>>& edges) {
  Arcs arcs(edges.size());
  for (std::size_t from = 0; from < edges.size(); ++from) {
    for (const stcsp::Edge& edge : edges[from]) arcs[from].push_back(edge.to);
  }
  return arcs;
}

// A graph whose vertices are pairs, numbered as they are found.
struct Product {
  using Pair = std::pair<std::size_t, std::size_t>;

  explicit Product(Pair start) : pairs{start}, numbers{{start, 0}}, arcs(1) {}

  void add_arc(std::size_t from, Pair to) {
    const auto [place, added] = numbers.emplace(to, pairs.size());
    if (added) {
      pairs.push_back(to);
      arcs.emplace_back();
    }
    arcs[from].push_back(place->second);
  }

  std::vector<Pair> pairs;
  std::map<Pair, std::size_t> numbers;
  Arcs arcs;
};

bool overlap(const Box& a, const Box& b) {
  for (std::size_t index = 0; index < a.size(); ++index) {
    if (a[index].max < b[index].min || b[index].max < a[index].min) return false;
  }
  return true;
}

// The number of letters in both of two boxes that overlap, modulo a large prime.
constexpr __int128 kPrime = 4611686018427387847;
__int128 shared_letters(const Box& a, const Box& b) {
  __int128 count = 1;
  for (std::size_t index = 0; index < a.size(); ++index) {
    const __int128 top = std::min(a[index].max, b[index].max);
    count *= top - std::max(a[index].min, b[index].min) + 1;
    if (count >= kPrime) count %= kPrime;
  }
  return count;
}

bool reads(const stcsp::Edge& edge, const std::vector<Int>& row) {
  for (std::size_t index = 0; index < row.size(); ++index) {
    if (!edge.values[index].contains(row[index])) return false;
  }
  return true;
}

// Mistakes gather at the ends of a range.
std::vector<Int> letter_in(const Box& box, Random& random) {
  std::vector<Int> row;
  for (const auto& [min, max] : box) row.push_back(random.one_of({min, max, random.between(min, max)}));
  return row;
}

}  // namespace

Graph::Graph(const stcsp::Automaton& automaton)
    : variables_(automaton.variables()), initial_(automaton.initial()), weak_(!automaton.has_recurring_goals()) {
  for (stcsp::StateId state = 0; state < automaton.state_count(); ++state) {
    edges_.push_back(automaton.edges(state));
    accepting_.push_back(automaton.accepting(state));
  }
  const Arcs arcs = arcs_of(edges_);
  component_ = components(arcs);
  std::vector<std::size_t> goals = vertices_on_cycles(arcs);
  std::erase_if(goals, [&](std::size_t state) { return !accepting_[state]; });
  distance_.assign(size(), kNever);
  for (const std::size_t goal : goals) distance_[goal] = 0;
  flood(reversed(arcs), goals, 1, distance_);
}

std::string Graph::text() const {
  std::string result = initial_ ? "initial " + std::to_string(*initial_) + "\n" : "empty\n";
  for (std::size_t state = 0; state < size(); ++state) {
    result += std::to_string(state) + (accepting_[state] ? " accepting:" : ":");
    for (const stcsp::Edge& edge : edges_[state]) {
      result += " (";
      for (const auto& [min, max] : edge.values) {
        result += std::to_string(min) + (min == max ? "" : ".." + std::to_string(max)) + " ";
      }
      result += "to " + std::to_string(edge.to) + ")";
    }
    result += "\n";
  }
  return result;
}

std::optional<std::string> Graph::broken_promise() const {
  if (!initial_) return size() == 0 ? std::nullopt : std::optional("there are states, but no initial one");
  std::vector<std::size_t> depth(size(), kNever);
  depth.at(*initial_) = 0;
  flood(arcs_of(edges_), {*initial_}, 1, depth);
  for (std::size_t state = 0; state < size(); ++state) {
    const auto fault = [&](const char* what) { return "state " + std::to_string(state) + " " + what; };
    if (depth[state] == kNever) return fault("is unreachable");
    if (distance_[state] == kNever) return fault("is a dead end");
    if (weak_ && accepting_[state] != accepting_[component_[state]]) return fault("is on a cycle of mixed acceptance");
    for (const stcsp::Edge& edge : edges_[state]) {
      if (edge.values.size() != variables_.size()) return fault("has an edge of the wrong width");
      for (std::size_t index = 0; index < variables_.size(); ++index) {
        const auto [min, max] = edge.values[index];
        const stcsp::Range declared = variables_[index].range;
        if (min > max || min < declared.min || max > declared.max) return fault("has an edge with a bad range");
      }
      for (const stcsp::Edge* earlier = edges_[state].data(); earlier != &edge; ++earlier) {
        if (overlap(earlier->values, edge.values)) return fault("has edges that overlap");
      }
    }
  }
  return std::nullopt;
}

bool Graph::accepts(const Lasso& lasso) const {
  if (!initial_) return false;
  std::size_t state = *initial_;
  std::vector<std::size_t> at_loop_start;
  std::size_t last_accepting_round = 0;  // of the lasso's loop, from 1
  for (std::size_t time = 0;; time = time + 1 == lasso.rows.size() ? lasso.loop_start : time + 1) {
    if (time == lasso.loop_start) {
      const auto rounds_before =
          static_cast<std::size_t>(std::ranges::find(at_loop_start, state) - at_loop_start.begin());
      if (rounds_before < at_loop_start.size()) return last_accepting_round > rounds_before;
      at_loop_start.push_back(state);
    }
    if (accepting_[state]) last_accepting_round = at_loop_start.size();
    const auto edge = std::ranges::find_if(edges_[state], [&](const auto& e) { return reads(e, lasso.rows[time]); });
    if (edge == edges_[state].end()) return false;
    state = edge->to;
  }
}

bool Graph::accepts_some_extension(const Lasso& lasso) const {
  if (!initial_) return false;
  Product product({*initial_, 0});
  for (std::size_t vertex = 0; vertex < product.pairs.size(); ++vertex) {
    const auto [state, time] = product.pairs[vertex];
    const std::size_t later = time + 1 == lasso.rows.size() ? lasso.loop_start : time + 1;
    for (const stcsp::Edge& edge : edges_[state]) {
      if (reads(edge, lasso.rows[time])) product.add_arc(vertex, {edge.to, later});
    }
  }
  return std::ranges::any_of(vertices_on_cycles(product.arcs),
                             [&](std::size_t vertex) -> bool { return accepting_[product.pairs[vertex].first]; });
}

// With no dead ends, two states are equivalent if they always read the same letters and agree on every joint cycle.
bool Graph::equivalent(std::size_t state, const Graph& other, std::size_t other_state) const {
  Product product({state, other_state});
  for (std::size_t vertex = 0; vertex < product.pairs.size(); ++vertex) {
    const auto [mine, theirs] = product.pairs[vertex];
    __int128 unshared = 0;
    for (const stcsp::Edge& b : other.edges_[theirs]) unshared += shared_letters(b.values, b.values);
    for (const stcsp::Edge& a : edges_[mine]) {
      unshared += shared_letters(a.values, a.values);
      for (const stcsp::Edge& b : other.edges_[theirs]) {
        if (!overlap(a.values, b.values)) continue;
        unshared -= 2 * shared_letters(a.values, b.values);
        product.add_arc(vertex, {a.to, b.to});
      }
    }
    if (unshared % kPrime != 0) return false;
  }
  return std::ranges::all_of(vertices_on_cycles(product.arcs), [&](std::size_t vertex) {
    return accepting_[product.pairs[vertex].first] == other.accepting_[product.pairs[vertex].second];
  });
}

bool Graph::same_language(const Graph& other) const {
  if (!initial_ || !other.initial_) return !initial_ && !other.initial_;
  return equivalent(*initial_, other, *other.initial_);
}

bool Graph::has_equivalent_states() const {
  for (std::size_t state = 0; state < size(); ++state) {
    for (std::size_t earlier = 0; earlier < state; ++earlier) {
      if (equivalent(earlier, *this, state)) return true;
    }
  }
  return false;
}

Lasso Graph::walk(Random& random, bool to_accepting) const {
  Lasso lasso;
  std::size_t state = initial_.value_or(0);
  const auto take = [&](auto allowed) {
    const std::vector<stcsp::Edge>& edges = edges_[state];
    std::size_t index = random.below(edges.size());
    while (!allowed(edges[index].to)) index = (index + 1) % edges.size();
    lasso.rows.push_back(letter_in(edges[index].values, random));
    state = edges[index].to;
  };
  for (std::size_t left = random.below(8); left > 0; --left) take([](std::size_t) { return true; });
  while (to_accepting && distance_[state] > 0) take([&](std::size_t to) { return distance_[to] < distance_[state]; });
  std::map<std::size_t, std::size_t> visited;
  while (visited.emplace(state, lasso.rows.size()).second) {
    take([&](std::size_t to) { return !to_accepting || component_[to] == component_[state]; });
  }
  lasso.loop_start = visited[state];
  return lasso;
}

}  // namespace property
