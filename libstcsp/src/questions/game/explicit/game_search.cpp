// The search for all nodes gives the edges that keep both the assumptions and the constraints. The letters that break
// an assumption are added afterwards, as edges to two more states.
#include "questions/game/explicit/game_search.hpp"

#include <algorithm>
#include <utility>

#include "automaton/list_table.hpp"
#include "explore/search.hpp"
#include "normalise/terms/walk.hpp"
#include "questions/game/explicit/broken_letters.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

class SearchedGame final : public GameGraph {
 public:
  SearchedGame(GameSystem game, const std::vector<Variable>& declared, Budget& budget)
      : budget_(budget), loaded_(worker_count()) {
    variables = declared;
    LeafFinder leaves(game.system.terms, budget);
    for (const std::vector<Term>* conditions : {&game.recurring_assumptions, &game.recurring_guarantees}) {
      for (const Term condition : *conditions) {
        std::vector<std::size_t>& read = condition_registers_.emplace_back();
        for (const Term leaf : leaves(condition, Kind::Register)) read.push_back(game.system.terms.index(leaf));
      }
    }
    assumption_count_ = game.recurring_assumptions.size();
    game.system.constraints.insert(game.system.constraints.end(), game.assumptions.begin(), game.assumptions.end());
    if (game.cost) add_cost_variable(game.system, *game.cost);
    step_ = compile(game.system, {}, budget);
  }

  // The keys are read back from the store, which a lossy one cannot do.
  void search(const AssumptionStep& assumed, const std::optional<StoreType>& store, Statistics& statistics) {
    Search search(step_, store && store->lossy ? std::nullopt : store, budget_);
    search.start();
    search.run(std::nullopt);
    search.describe(statistics);
    inputs_broke = next_state_id(search.nodes().id_bound());
    controller_broke = next_state_id(inputs_broke + 1);
    size = std::size_t{controller_broke} + 1;
    read_keys(search.nodes().store(), assumed);
    graph_.emplace(std::move(search).into_graph());
  }

  void load_targets(StateId state, std::vector<StateId>& targets) const override {
    targets.assign(state >= inputs_broke ? 1 : 0, state);
    if (!is_node(state)) return;
    for (const std::uint64_t target : edges_of(state).targets) targets.push_back(static_cast<StateId>(target));
    for (const bool by_controller : broken_[broken_of_[state]].by_controller) {
      targets.push_back(by_controller ? controller_broke : inputs_broke);
    }
  }

  void load_labels(StateId state, std::span<const std::size_t> wanted, Boxes& labels) const override {
    labels.reset(wanted.size());
    const auto add = [&](const auto& range_of) { std::ranges::transform(wanted, labels.add().begin(), range_of); };
    if (state >= inputs_broke) add([&](std::size_t variable) { return variables[variable].range; });
    if (!is_node(state)) return;
    const StateRun& edges = edges_of(state);
    for (std::size_t edge = 0; edge < edges.targets.size(); ++edge) {
      add([&](std::size_t variable) { return edges.range(edge, variable); });
    }
    const Boxes& broken = broken_[broken_of_[state]].boxes;
    for (std::size_t box = 0; box < broken.size(); ++box) {
      add([&](std::size_t variable) { return broken[box][variable]; });
    }
  }

  // A letter that breaks an assumption has no cost. It is the last that a controller picks, and never its worst case.
  void load_costs(StateId state, std::vector<Value>& costs) const override {
    costs.assign(state >= inputs_broke ? 1 : 0, 0);
    if (!is_node(state)) return;
    const StateRun& edges = edges_of(state);
    for (std::size_t edge = 0; edge < edges.targets.size(); ++edge)
      costs.push_back(edges.range(edge, variables.size()).min);
    for (const bool by_controller : broken_[broken_of_[state]].by_controller) {
      costs.push_back(by_controller ? kAnyValue.max : kAnyValue.min);
    }
  }

 private:
  // The step then writes the cost into each label, and no node holds it.
  void add_cost_variable(TransitionSystem& system, Term cost) {
    const Range range = system.terms.range(cost);
    system.constraints.push_back(system.terms.eq(system.terms.leaf(Kind::Input, system.declared++, 0, range), cost));
    system.inputs.push_back(range);
    system.pinned.push_back(false);
    priced = true;
  }

  [[nodiscard]] bool is_node(StateId state) const {
    return graph_ && state < inputs_broke && graph_->kind(state) != NodeKind::Unused;
  }

  const StateRun& edges_of(NodeId node) const {
    StateRun& run = loaded_[worker_index()];
    if (graph_ && (run.layout == nullptr || run.first_number != node)) {
      run.layout = &step_.layout;
      run.first_number = node;
      graph_->load({&node, 1}, run, budget_);
    }
    return run;
  }

  // With no recurring guarantee, one that always holds stands in.
  void read_keys(const Store& store, const AssumptionStep& assumed) {
    const std::size_t conditions = condition_registers_.size();
    for (std::size_t index = 0; index < std::max(conditions, assumption_count_ + 1); ++index) {
      Buffer<std::uint8_t>& states = conditions_.emplace_back(size, budget_);
      (index < assumption_count_ ? assumptions : guarantees).emplace_back(states);
      if (index == conditions) std::ranges::fill(states, 1);
      if (index >= assumption_count_) states[inputs_broke] = states[controller_broke] = 1;
    }
    broken_of_ = {size, budget_};
    ListTable<std::uint64_t> distinct(budget_);
    std::vector<std::uint64_t> read(assumed.key_words());
    Ticker ticker(budget_);
    store.for_each([&](const std::uint64_t* key, NodeId node) {
      ticker.tick();
      for (std::size_t index = 0; index < conditions; ++index) {
        const auto is_zero = [&](std::size_t held) { return step_.field(held).read(key) == 0; };
        conditions_[index][node] = std::ranges::all_of(condition_registers_[index], is_zero) ? 1 : 0;
      }
      assumed.project(step_, key, read);
      broken_of_[node] = distinct.number(read);
    });
    constexpr std::size_t kKeysPerTask = 64;
    broken_.resize(distinct.size());
    parallel_for(distinct.size(), kKeysPerTask, budget_, [&](std::size_t begin, std::size_t end) {
      std::ranges::move(assumed.find({distinct[begin].data(), (end - begin) * read.size()}), broken_.data() + begin);
    });
  }

  Budget& budget_;
  Step step_;
  // Each recurring condition says that some registers are 0. Those of the assumptions come first.
  std::vector<std::vector<std::size_t>> condition_registers_;
  std::size_t assumption_count_ = 0;
  std::vector<Buffer<std::uint8_t>> conditions_;
  std::optional<SearchGraph> graph_;
  mutable std::vector<StateRun> loaded_;  // for each worker, the edges that it read last
  Buffer<StateId> broken_of_;             // for each node, its place in `broken_`
  std::vector<BrokenLetters> broken_;
};

}  // namespace

std::unique_ptr<GameGraph> explore_game(const std::function<GameSystem()>& make_system,
                                        const std::vector<Variable>& variables, const Game& game,
                                        const std::optional<StoreType>& store, Statistics& statistics, Budget& budget) {
  budget.begin_phase("normalise");
  GameSystem whole = make_system();
  GameSystem assumed = make_system();
  budget.begin_phase("compile");
  auto graph = std::make_unique<SearchedGame>(std::move(whole), variables, budget);
  const AssumptionStep assumptions(std::move(assumed), variables, assign_roles(variables, game), game.simultaneous,
                                   budget);
  budget.begin_phase("explore");
  graph->search(assumptions, store, statistics);
  return graph;
}

}  // namespace stcsp::detail
