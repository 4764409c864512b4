#include "questions/reuse/earlier_plans.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::detail::reuse {
namespace {

bool label_has(const LabelLayout& layout, const std::uint64_t* label, const Letter& letter) {
  for (std::size_t variable = 0; variable < letter.size(); ++variable) {
    if (!layout.read(label, variable).contains(letter[variable])) return false;
  }
  return true;
}

struct PricedLetter {
  Letter letter;
  Value price = 0;
};

// The cheapest letter of a label that is none of `taken`, which are ascending and allowed letters of that label. It
// shares its first values with one of them, has a new value for the next variable, and the cheapest for the others.
std::optional<PricedLetter> cheapest_other_letter(const QueryCall& call, const Conditions::Moment& moment,
                                                  const std::uint64_t* label, std::span<const Letter* const> taken) {
  const LabelLayout& layout = call.graph.step().layout;
  const auto price_of = [&](std::size_t variable, Value value) {
    return call.conditions.choose(moment, variable, {value, value}).value_or(Conditions::Choice()).price;
  };
  const Letter cheapest = call.conditions.letter(moment, label);
  std::optional<PricedLetter> best;
  std::vector<Value> values;
  for (std::size_t place = 0; place < taken.size(); ++place) {
    const Letter& known = *taken[place];
    const auto shared_with = [&](const Letter* other) {
      return static_cast<std::size_t>(std::ranges::mismatch(known, *other).in1 - known.begin());
    };
    const std::size_t first_new = place == 0 ? 0 : shared_with(taken[place - 1]) + 1;
    Value price = call.conditions.price(moment, label).value_or(0);
    for (std::size_t variable = 0; variable < known.size(); ++variable) {
      price = add_costs(price, scale_cost(price_of(variable, cheapest[variable]), -1));
      if (variable >= first_new) {
        values.assign(1, known[variable]);
        for (std::size_t later = place + 1; later < taken.size() && shared_with(taken[later]) >= variable; ++later) {
          values.push_back((*taken[later])[variable]);
        }
        const auto choice = call.conditions.choose(moment, variable, layout.read(label, variable), values);
        if (choice && (!best || add_costs(price, choice->price) < best->price)) {
          best = {cheapest, price + choice->price};
          *std::copy_n(known.begin(), variable, best->letter.begin()) = choice->value;
        }
      }
      price = add_costs(price, price_of(variable, known[variable]));
    }
  }
  return best;
}

}  // namespace

class EarlierPlans::Walk {
 public:
  Walk(const std::vector<Vertex>& vertices, PathTree& tree, const PathRules& rules, const QueryCall& call)
      : vertices_(vertices), tree_(tree), rules_(rules), call_(call), on_trie_(vertices.size()) {}

  // A vertex comes after its parent.
  std::vector<std::uint32_t> run(std::span<const std::uint32_t> starts) {
    for (const std::uint32_t start : starts) {
      if (tree_.paths[start].phase == 0) {
        on_trie_[0].push_back(start);
      } else if (!vertices_[0].ends_plan) {
        exits_.push_back(start);
      }
    }
    for (std::size_t vertex = 0; vertex < vertices_.size(); ++vertex) {
      call_.budget.poll();
      if (!rules_.has_goal && vertices_[vertex].ends_plan) continue;
      for (const std::uint32_t path : on_trie_[vertex]) {
        rules_.for_each_next_phase(0, [&](std::uint32_t phase) { extend(vertices_[vertex], path, phase); });
      }
    }
    return std::move(exits_);
  }

 private:
  void extend(const Vertex& vertex, std::uint32_t parent, std::uint32_t phase) {
    const Path from = tree_.paths[parent];
    const Conditions::Moment moment = call_.conditions.at(from.length, phase == 0);
    Ticker ticker(call_.budget);
    for (const KeptEdge& edge : call_.expanded(from.node).edges(rules_.sees_goal(phase))) {
      ticker.tick();
      const std::uint64_t* label = call_.graph.label(edge.label);
      const std::optional<Value> least = call_.conditions.price(moment, label);
      if (!least) continue;
      const Value cost = add_costs(from.cost, rules_.cost(call_.graph, edge.label, from.length, phase));
      const Path next{cost, from.length + 1, edge.to, parent, edge.label, phase};
      taken_.clear();
      for (const auto& [letter, child] : vertex.children) {
        if (!label_has(call_.graph.step().layout, label, letter)) continue;
        if (phase == 0) follow(child, with_letter(next, {letter, price_of(moment, letter)}));
        if (phase == 0 || vertices_[child].ends_plan) taken_.push_back(&letter);
      }
      if (taken_.empty()) {
        exits_.push_back(tree_.add(next, call_.budget));
        tree_.paths.back().cost = add_costs(cost, *least);
      } else if (std::optional<PricedLetter> other = cheapest_other_letter(call_, moment, label, taken_)) {
        exits_.push_back(tree_.add(with_letter(next, std::move(*other)), call_.budget));
      }
    }
  }

  [[nodiscard]] Value price_of(const Conditions::Moment& moment, const Letter& letter) const {
    Value sum = 0;
    for (std::size_t variable = 0; variable < letter.size(); ++variable) {
      const auto choice = call_.conditions.choose(moment, variable, {letter[variable], letter[variable]});
      sum = add_costs(sum, choice.value_or(Conditions::Choice()).price);
    }
    return sum;
  }

  Path with_letter(Path path, PricedLetter priced) {
    path.cost = add_costs(path.cost, priced.price);
    path.letter = static_cast<std::uint32_t>(tree_.letters.size());
    tree_.letters.push_back(std::move(priced.letter));
    return path;
  }

  void follow(std::uint32_t child, const Path& path) {
    std::vector<std::uint32_t>& known = on_trie_[child];
    const auto same = std::ranges::find(known, path.node, [&](std::uint32_t other) { return tree_.paths[other].node; });
    if (same == known.end()) {
      known.push_back(tree_.add(path, call_.budget));
    } else if (path.cost < tree_.paths[*same].cost) {
      tree_.paths[*same] = path;
    }
  }

  const std::vector<Vertex>& vertices_;
  PathTree& tree_;
  const PathRules& rules_;
  const QueryCall& call_;
  std::vector<std::vector<std::uint32_t>> on_trie_;  // for each vertex, the paths that read its rows
  std::vector<std::uint32_t> exits_;
  std::vector<const Letter*> taken_;
};

void EarlierPlans::add(std::span<const Letter> rows) {
  if (vertices_.empty()) vertices_.emplace_back();
  std::uint32_t vertex = 0;
  for (const Letter& row : rows) {
    vertex = vertices_[vertex].children.try_emplace(row, static_cast<std::uint32_t>(vertices_.size())).first->second;
    if (vertex == vertices_.size()) vertices_.emplace_back();
  }
  vertices_[vertex].ends_plan = true;
}

std::vector<std::uint32_t> EarlierPlans::leave(std::vector<std::uint32_t> starts, PathTree& tree,
                                               const PathRules& rules, const QueryCall& call) const {
  if (vertices_.empty()) return starts;
  return Walk(vertices_, tree, rules, call).run(starts);
}

}  // namespace stcsp::detail::reuse
