// A node is a state. An automaton has no dead end, so every state can go on.
#include "automaton/queries/edge_index.hpp"
#include "questions/monitor/acceptor.hpp"

namespace stcsp::detail {
namespace {

class AutomatonAcceptor final : public Acceptor {
 public:
  AutomatonAcceptor(const Automaton& automaton, const std::vector<bool>& unobserved, Budget& budget)
      : Acceptor(automaton.variables(), unobserved),
        automaton_(automaton),
        budget_(budget),
        index_(automaton.data(), budget) {
    for (std::size_t variable = 0; variable < unobserved_.size(); ++variable) {
      if (!unobserved_[variable]) observed_.push_back(variable);
    }
  }

  [[nodiscard]] std::size_t width() const override { return 1; }

  [[nodiscard]] NodeList initial() const override {
    const std::optional<StateId> state = automaton_.initial();
    return state ? NodeList{*state} : NodeList();
  }

  [[nodiscard]] bool accepting(std::span<const Value> node) const override {
    return automaton_.accepting(static_cast<StateId>(node[0]));
  }

  [[nodiscard]] bool has_recurring_goals() const override { return automaton_.data().recurring; }

  void advance(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next, std::span<Range>) override {
    next.clear();
    letter_.assign(letter.begin(), letter.end());
    for (const Value node : nodes) add_successors(static_cast<StateId>(node), next);
    sorter_.make_set(next, 1, budget_);
  }

  std::optional<bool> can_go_on(std::span<const Value> nodes, std::span<const Value>, Effort) override {
    return !nodes.empty();
  }

 private:
  void add_successors(StateId state, NodeList& next) {
    if (observed_.size() == letter_.size()) {
      if (const std::optional<StateId> target = index_.after(state, letter_)) next.push_back(*target);
      return;
    }
    budget_.poll();
    const AutomatonData& data = automaton_.data();
    for (std::size_t edge = data.first_edge[state]; edge < data.first_edge[state + 1]; ++edge) {
      const auto fits = [&](std::size_t variable) { return data.range(edge, variable).contains(letter_[variable]); };
      if (std::ranges::all_of(observed_, fits)) next.push_back(data.targets[edge]);
    }
  }

  const Automaton& automaton_;
  Budget& budget_;
  EdgeIndex index_;
  std::vector<std::size_t> observed_;
  Letter letter_;
  NodeSorter sorter_;
};

}  // namespace

std::unique_ptr<Acceptor> make_acceptor(const Automaton& automaton, const std::vector<bool>& unobserved,
                                        Budget& budget) {
  return std::make_unique<AutomatonAcceptor>(automaton, unobserved, budget);
}

}  // namespace stcsp::detail
