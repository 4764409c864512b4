// Random graphs behind the step's interface, and their pruning done the plain way.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <random>
#include <utility>
#include <vector>

#include "step/step.hpp"

namespace stcsp::testing {

struct Shape {
  std::uint32_t nodes = 0;
  std::uint32_t most_children = 0;
  std::uint32_t accepting_percent = 0;  // the last nodes
  std::uint32_t reach = 0;              // how far ahead a child may lie
  std::uint32_t back_percent = 0;       // of the edges
  std::size_t key_words = 1;
};

// Node 0 is the first. The label of an edge is its source and its place among that node's edges.
class Graph {
 public:
  Graph(const Shape& shape, unsigned seed)
      : children(shape.nodes), first_accepting_(shape.nodes - shape.nodes * shape.accepting_percent / 100) {
    std::mt19937 random(seed);
    for (std::uint32_t node = 0; node < shape.nodes; ++node) {
      const std::uint32_t least = accepting(node) ? first_accepting_ : 0;
      for (auto left = node < 20 ? shape.most_children : random() % (shape.most_children + 1); left > 0; --left) {
        const auto distance = static_cast<std::uint32_t>(random() % shape.reach);
        const bool back = random() % 100 < shape.back_percent;
        const std::uint32_t child = back ? node - std::min(node - least, distance) : node + 1 + distance;
        if (child < shape.nodes) children[node].push_back(child);
      }
    }
    step.key_words = shape.key_words;
    step.key_bits = 64 * (shape.key_words - 1) + kLastWordBits;
    step.until_mask.resize(shape.key_words);
    step.round_mask.resize(shape.key_words);
    step.until_mask.back() = 1;
    step.initial_key = key(0);
    step.layout = detail::LabelLayout::for_any_box(variables);
  }

  [[nodiscard]] bool accepting(std::uint32_t node) const { return node >= first_accepting_; }

  [[nodiscard]] std::vector<std::uint64_t> key(std::uint32_t node) const {
    std::vector<std::uint64_t> words(step.key_words, ~std::uint64_t{node % 7});
    words.back() = std::uint64_t{node} << 1 | (accepting(node) ? 0 : 1);
    return words;
  }

  [[nodiscard]] std::vector<bool> reachable() const {
    std::vector<bool> seen(children.size());
    for (std::vector<std::uint32_t> open{0}; !open.empty();) {
      const std::uint32_t node = open.back();
      open.pop_back();
      if (!seen[node]) open.insert(open.end(), children[node].begin(), children[node].end());
      seen[node] = true;
    }
    return seen;
  }

  [[nodiscard]] std::vector<bool> live() const {
    std::vector<bool> marked = reachable();
    const std::vector<bool> seen = marked;
    const auto settle = [&](bool among_accepting) {
      for (bool changed = true; std::exchange(changed, false);) {
        for (auto node = static_cast<std::uint32_t>(children.size()); node-- > 0;) {
          if (!seen[node] || accepting(node) != among_accepting) continue;
          const bool hopeful = std::ranges::any_of(children[node], [&](std::uint32_t child) { return marked[child]; });
          changed |= hopeful != marked[node];
          marked[node] = hopeful;
        }
      }
    };
    settle(true);
    std::fill_n(marked.begin(), first_accepting_, false);
    settle(false);
    return marked;
  }

  const std::vector<Variable> variables{{"source", {0, 1 << 20}}, {"place", {0, 1 << 20}}};
  std::vector<std::vector<std::uint32_t>> children;
  detail::Step step;

 private:
  static constexpr std::size_t kLastWordBits = 21;

  std::uint32_t first_accepting_;
};

class GraphStepper final : public detail::Stepper {
 public:
  // `before` is called with each node that is about to be expanded.
  GraphStepper(const Graph& graph, std::function<void(std::uint32_t)> before)
      : graph_(graph), before_(std::move(before)) {}

  bool expand(std::span<const std::uint64_t> keys, const detail::ChildSink& sink) override {
    constexpr std::size_t kRun = 37;  // so that families straddle the runs
    const detail::Step& step = graph_.step;
    std::vector<std::uint32_t> parents;
    std::vector<std::uint64_t> child_keys;
    std::vector<std::uint64_t> labels;
    const auto hand_over = [&] {
      if (!parents.empty()) sink({parents.size(), parents.data(), child_keys.data(), labels.data()});
      parents.clear();
      child_keys.clear();
      labels.clear();
    };
    for (std::uint32_t parent = 0; parent < keys.size() / step.key_words; ++parent) {
      const auto node = static_cast<std::uint32_t>(keys[(parent + 1) * step.key_words - 1] >> 1);
      if (before_) before_(node);
      Value place = 0;
      for (const std::uint32_t child : graph_.children.at(node)) {
        parents.push_back(parent);
        for (const std::uint64_t word : graph_.key(child)) child_keys.push_back(word);
        labels.resize(labels.size() + step.layout.words);
        const std::vector<Range> box{{node, node}, {place, place}};
        step.layout.write(&labels[labels.size() - step.layout.words], box);
        ++place;
        if (parents.size() == kRun) hand_over();
      }
    }
    hand_over();
    return true;
  }

 private:
  const Graph& graph_;
  std::function<void(std::uint32_t)> before_;
};

}  // namespace stcsp::testing
