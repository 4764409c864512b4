#include "questions/game/antichain/antichain_search.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "automaton/list_table.hpp"
#include "questions/game/explicit/choices.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::size_t> kAntichainBatch{"game.antichain_batch", 64, 2};
constexpr std::uint64_t kWorkOfAComparison = 4;

// The edges of a batch of nodes, as a graph in which each edge leads to its own number.
class ExpandedBatch final : public GameGraph {
 public:
  ExpandedBatch(const Step& step, const std::vector<Variable>& declared, Budget& budget)
      : step_(step), budget_(budget), stepper_(make_stepper(step, budget)) {
    variables = declared;
  }

  void expand(std::span<const std::uint64_t> parents) {
    keys.clear();
    labels_.clear();
    first_edge.assign(parents.size() / step_.key_words + 1, 0);
    stepper_->expand(parents, [&](const Children& children) {
      budget_.spend(kWorkToCutABox * children.count);
      append_within(keys, {children.keys, children.count * step_.key_words}, budget_);
      append_within(labels_, {children.labels, children.count * step_.layout.words}, budget_);
      for (const std::uint32_t parent : std::span(children.parents, children.count)) ++first_edge[parent + 1];
      return true;
    });
    for (std::size_t parent = 1; parent < first_edge.size(); ++parent) first_edge[parent] += first_edge[parent - 1];
  }

  void load_targets(StateId parent, std::vector<StateId>& targets) const override {
    targets.clear();
    for (StateId edge = first_edge[parent]; edge < first_edge[parent + 1]; ++edge) targets.push_back(edge);
  }

  void load_labels(StateId parent, std::span<const std::size_t> places, Boxes& labels) const override {
    labels.reset(places.size());
    for (std::size_t edge = first_edge[parent]; edge < first_edge[parent + 1]; ++edge) {
      budget_.poll();
      labels.make_room(budget_);
      const std::uint64_t* const label = labels_.data() + edge * step_.layout.words;
      std::ranges::transform(places, labels.add().begin(),
                             [&](std::size_t place) { return step_.layout.read(label, place); });
    }
  }

  std::vector<StateId> first_edge;
  std::vector<std::uint64_t> keys;  // of each edge's child

 private:
  const Step& step_;
  Budget& budget_;
  std::unique_ptr<Stepper> stepper_;
  std::vector<std::uint64_t> labels_;
};

class AntichainSearch {
 public:
  AntichainSearch(const Step& step, const Dominance& dominance, const GameQuestion& question, Budget& budget,
                  Statistics& statistics)
      : step_(step),
        dominance_(dominance),
        controller_first_(question.game.simultaneous),
        budget_(budget),
        statistics_(statistics),
        batch_(step, question.model.variables, budget),
        choices_(batch_, question.roles, controller_first_, budget),
        keys_(budget),
        group_numbers_(budget) {}

  std::optional<std::vector<std::uint64_t>> run() {
    hope_for(step_.initial_key.data());
    std::vector<StateId> taken;
    std::vector<std::uint64_t> keys;
    while (!waiting_.empty() && !nodes_.front().lost) {
      taken.clear();
      keys.clear();
      while (!waiting_.empty() && taken.size() < budget_.threshold(kAntichainBatch)) {
        const StateId node = waiting_.back();
        waiting_.pop_back();
        nodes_[node].waits = false;
        if (!needs_moves(node)) continue;
        taken.push_back(node);
        keys.insert(keys.end(), keys_[node].begin(), keys_[node].end());
      }
      if (!taken.empty()) look_at(taken, keys);
    }
    if (nodes_.front().lost) return std::nullopt;
    keys.clear();
    for (StateId node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].hoped_for) append_within(keys, keys_[node], budget_);
    }
    return keys;
  }

 private:
  struct Node {
    StateId group = 0;
    StateId last_reliance = kNoState;
    bool hoped_for = false;  // it is in its group's antichain, and else lost or relying on a worse node
    bool lost = false;
    bool waits = false;
  };
  // A list of the nodes that count on one node being won.
  struct Reliance {
    StateId node;
    StateId earlier;
  };
  struct Group {
    std::vector<StateId> hoped_for;
    std::vector<StateId> lost;
  };

  [[nodiscard]] const std::uint64_t* key_of(StateId node) const { return keys_[node].data(); }
  [[nodiscard]] const std::uint64_t* child(StateId edge) const { return &batch_.keys[edge * step_.key_words]; }

  StateId group_of(const std::uint64_t* key) {
    const std::uint64_t hash = dominance_.group(key);
    const StateId group = group_numbers_.number({&hash, 1});
    extend_within(groups_, std::size_t{group} + 1, budget_);
    return group;
  }

  // The one that is found moves to the front, where the next question, which is often alike, finds it at once.
  template <class Test>
  StateId find_among(std::vector<StateId>& nodes, const Test& test) {
    const auto found = std::ranges::find_if(nodes, [&](StateId node) { return test(key_of(node)); });
    work_ += kWorkOfAComparison * static_cast<std::uint64_t>(found - nodes.begin());
    if (found == nodes.end()) return kNoState;
    std::iter_swap(nodes.begin(), found);
    return nodes.front();
  }

  bool is_lost(const std::uint64_t* key, StateId group) {
    return find_among(groups_[group].lost, [&](const auto* lost) { return dominance_.subsumes(lost, key); }) !=
           kNoState;
  }

  // A hoped-for node that `key` subsumes, or kNoState.
  StateId worse_than(const std::uint64_t* key, StateId group) {
    return find_among(groups_[group].hoped_for, [&](const auto* worse) { return dominance_.subsumes(key, worse); });
  }

  void rely(StateId node, StateId on) {
    StateId& last = nodes_[on].last_reliance;
    if (last != kNoState && reliances_[last].node == node) return;
    push_within(reliances_, {node, std::exchange(last, next_state_id(reliances_.size()))}, budget_);
  }

  void look_again(StateId node) {
    if (nodes_[node].lost || std::exchange(nodes_[node].waits, true)) return;
    push_within(waiting_, node, budget_);
  }

  // The node must subsume no hoped-for one. Those that subsume it now rely on it.
  void add_to_antichain(StateId node) {
    std::vector<StateId>& front = groups_[nodes_[node].group].hoped_for;
    work_ += kWorkOfAComparison * front.size();
    std::erase_if(front, [&](StateId better) {
      if (!dominance_.subsumes(key_of(better), key_of(node))) return false;
      nodes_[better].hoped_for = false;
      rely(better, node);
      return true;
    });
    front.push_back(node);
    nodes_[node].hoped_for = true;
  }

  // Returns a hoped-for node that `key` subsumes, which may be new. The key must not be known to be lost.
  StateId hope_for(const std::uint64_t* key) {
    const StateId group = group_of(key);
    if (const StateId worse = worse_than(key, group); worse != kNoState) {
      statistics_.subsumed += std::equal(key, key + step_.key_words, key_of(worse)) ? 0 : 1;
      return worse;
    }
    const StateId node = keys_.number({key, step_.key_words});
    if (node == nodes_.size()) {
      push_within(nodes_, {group}, budget_);
      budget_.count_nodes(1, 0);
      statistics_.nodes = nodes_.size();
    }
    add_to_antichain(node);
    look_again(node);
    return node;
  }

  void lose(StateId node) {
    Group& group = groups_[nodes_[node].group];
    nodes_[node].lost = true;
    ++statistics_.failures;
    if (std::exchange(nodes_[node].hoped_for, false)) std::erase(group.hoped_for, node);
    if (!is_lost(key_of(node), nodes_[node].group)) {
      std::erase_if(group.lost, [&](StateId worse) { return dominance_.subsumes(key_of(node), key_of(worse)); });
      group.lost.push_back(node);
    }
    for (StateId at = nodes_[node].last_reliance; at != kNoState; at = reliances_[at].earlier) {
      look_again(reliances_[at].node);
    }
  }

  // Settles the node by comparison with others, or else makes sure that it is in the antichain and returns true.
  bool needs_moves(StateId node) {
    budget_.poll();
    if (nodes_[node].lost) return false;
    if (is_lost(key_of(node), nodes_[node].group)) {
      lose(node);
    } else if (!nodes_[node].hoped_for) {
      const StateId worse = worse_than(key_of(node), nodes_[node].group);
      worse != kNoState ? rely(node, worse) : add_to_antichain(node);
    }
    return nodes_[node].hoped_for;
  }

  void look_at(std::span<const StateId> nodes, std::span<const std::uint64_t> keys) {
    batch_.expand(keys);
    statistics_.symmetric += dominance_.represent(batch_.keys.data(), batch_.first_edge.back());
    statistics_.edges += batch_.first_edge.back();
    statistics_.expanded += nodes.size();
    budget_.count_nodes(0, nodes.size());
    for (StateId place = 0; place < nodes.size(); ++place) {
      if (needs_moves(nodes[place]) && !pick_moves(nodes[place], place)) lose(nodes[place]);
    }
    budget_.spend(std::exchange(work_, 0));
  }

  // How good it is to move to a child: first whether it is not lost, then whether it needs no new node.
  using Prospect = std::pair<int, double>;
  static constexpr Prospect kHopeless{0, 0};

  Prospect prospect_of(const std::uint64_t* key) {
    const StateId group = group_of(key);
    if (is_lost(key, group)) return kHopeless;
    return {worse_than(key, group) != kNoState ? 2 : 1, dominance_.promise(key)};
  }

  // Returns false if the node is lost.
  bool pick_moves(StateId node, StateId place) {
    const ListTable<StateId>& choices = choices_.of(place);
    const StateId first = batch_.first_edge[place];
    prospects_.clear();
    for (StateId edge = first; choices.size() != 0 && edge < batch_.first_edge[place + 1]; ++edge) {
      prospects_.push_back(prospect_of(child(edge)));
    }
    const auto prospect = [&](StateId edge) { return prospects_[edge - first]; };
    picked_.clear();
    Prospect best = kHopeless;
    for (std::size_t choice = 0; choice < choices.size(); ++choice) {
      const std::span<const StateId> edges = choices[choice];
      if (!controller_first_) {
        picked_.push_back(std::ranges::max(edges, {}, prospect));
      } else if (const Prospect worst = prospect(std::ranges::min(edges, {}, prospect)); worst > best) {
        best = worst;
        picked_.assign(edges.begin(), edges.end());
      }
    }
    if (picked_.empty() || prospect(std::ranges::min(picked_, {}, prospect)) == kHopeless) return false;
    std::ranges::stable_sort(picked_, {}, prospect);
    for (const StateId edge : picked_) rely(node, hope_for(child(edge)));
    return true;
  }

  const Step& step_;
  const Dominance& dominance_;
  bool controller_first_;
  Budget& budget_;
  Statistics& statistics_;
  ExpandedBatch batch_;
  ChoiceFinder choices_;
  ListTable<std::uint64_t> keys_;  // by node; the start is node 0
  ListTable<std::uint64_t> group_numbers_;
  std::vector<Node> nodes_;
  std::vector<Group> groups_;
  std::vector<Reliance> reliances_;
  std::vector<StateId> waiting_;
  std::vector<Prospect> prospects_;
  std::vector<StateId> picked_;
  std::uint64_t work_ = 0;
};

}  // namespace

std::optional<std::vector<std::uint64_t>> find_winning_antichain(const Step& step, const Dominance& dominance,
                                                                 const GameQuestion& question, Budget& budget,
                                                                 Statistics& statistics) {
  budget.begin_phase("antichain");
  return AntichainSearch(step, dominance, question, budget, statistics).run();
}

}  // namespace stcsp::detail
