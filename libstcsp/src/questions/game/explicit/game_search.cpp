// A breadth-first search, each level in parallel. Its edges are the letters that keep both the assumptions and the
// constraints. The letters that break an assumption are added afterwards, as edges to two more states.
#include "questions/game/explicit/game_search.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>
#include <utility>

#include "automaton/list_table.hpp"
#include "explore/node_set.hpp"
#include "normalise/terms/walk.hpp"
#include "questions/game/explicit/broken_letters.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kGameNodesPerBatch = 256;
constexpr std::uint64_t kWorkOfAGameEdge = 25;

struct GameNodes {
  std::vector<NodeId> ids;
  std::vector<std::uint64_t> keys;
};

// Some nodes and their edges.
struct GameBatch {
  GameNodes nodes;
  std::vector<std::size_t> first_edge;
  std::vector<NodeId> targets;
  std::vector<std::uint64_t> labels;
};

class SearchedGame final : public GameGraph {
 public:
  SearchedGame(GameSystem game, const std::vector<Variable>& declared, Budget& budget) : budget_(budget) {
    variables = declared;
    LeafFinder leaves(game.system.terms, budget);
    for (const std::vector<Term>* conditions : {&game.recurring_assumptions, &game.recurring_guarantees}) {
      for (const Term condition : *conditions) {
        condition_registers_.push_back(game.system.terms.index(leaves(condition, Kind::Register).front()));
      }
    }
    assumption_count_ = game.recurring_assumptions.size();
    game.system.constraints.insert(game.system.constraints.end(), game.assumptions.begin(), game.assumptions.end());
    step_ = compile(std::move(game.system), {}, budget);
  }

  void search(const std::optional<StoreType>& store, Statistics& statistics) {
    NodeSet found(step_, store, worker_count(), budget_);
    GameNodes level{{kRootNode}, step_.initial_key};
    std::uint32_t place = 0;
    found.find_or_add(worker_index(), level.keys.data(), 1, level.ids.data(), &place);
    initial = level.ids.front();
    std::vector<std::unique_ptr<Stepper>> steppers(worker_count());
    while (!level.ids.empty()) {
      found.describe(statistics);
      const std::size_t first = batches_.size();
      std::vector<GameNodes> children((level.ids.size() + kGameNodesPerBatch - 1) / kGameNodesPerBatch);
      batches_.resize(first + children.size());
      parallel_for(level.ids.size(), kGameNodesPerBatch, budget_, [&](std::size_t begin, std::size_t end) {
        std::unique_ptr<Stepper>& stepper = steppers[worker_index()];
        if (!stepper) stepper = make_stepper(step_, budget_);
        GameBatch batch{
            .nodes = {{level.ids.data() + begin, level.ids.data() + end},
                      {level.keys.data() + begin * step_.key_words, level.keys.data() + end * step_.key_words}}};
        children[begin / kGameNodesPerBatch] = expand(batch, *stepper, found);
        batches_[first + begin / kGameNodesPerBatch] = std::move(batch);
      });
      level = {};
      for (std::size_t index = 0; index < children.size(); ++index) {
        statistics.edges += batches_[first + index].targets.size();
        append(level.ids, children[index].ids);
        append(level.keys, children[index].keys);
      }
    }
    found.describe(statistics);
    inputs_broke = next_state_id(found.id_bound());
    controller_broke = next_state_id(inputs_broke + 1);
    size = std::size_t{controller_broke} + 1;
    index_states();
  }

  void add_broken_letters(const AssumptionStep& assumed) {
    constexpr std::size_t kKeysPerTask = 64;
    ListTable<std::uint64_t> distinct(budget_);
    std::vector<std::uint64_t> key(assumed.key_words());
    for (const GameBatch& batch : batches_) {
      budget_.poll();
      for (std::size_t at = 0; at < batch.nodes.ids.size(); ++at) {
        assumed.project(step_, batch.nodes.keys.data() + at * step_.key_words, key);
        places_[batch.nodes.ids[at]].broken = distinct.number(key);
      }
    }
    broken_.resize(distinct.size());
    parallel_for(distinct.size(), kKeysPerTask, budget_, [&](std::size_t begin, std::size_t end) {
      std::vector<std::uint64_t> keys;
      for (std::size_t at = begin; at < end; ++at) keys.insert(keys.end(), distinct[at].begin(), distinct[at].end());
      std::ranges::move(assumed.find(keys), broken_.data() + begin);
    });
  }

  void load_targets(StateId state, std::vector<StateId>& targets) const override {
    targets.assign(state >= inputs_broke ? 1 : 0, state);
    const Place& place = places_[state];
    if (place.batch == nullptr) return;
    const NodeId* const all = place.batch->targets.data();
    targets.assign(all + place.batch->first_edge[place.index], all + place.batch->first_edge[place.index + 1]);
    for (const bool by_controller : broken_[place.broken].by_controller) {
      targets.push_back(by_controller ? controller_broke : inputs_broke);
    }
  }

  void load_labels(StateId state, std::span<const std::size_t> wanted, Boxes& labels) const override {
    labels.reset(wanted.size());
    const auto add = [&](const auto& range_of) { std::ranges::transform(wanted, labels.add().begin(), range_of); };
    if (state >= inputs_broke) add([&](std::size_t variable) { return variables[variable].range; });
    const Place& place = places_[state];
    if (place.batch == nullptr) return;
    const GameBatch& batch = *place.batch;
    for (std::size_t edge = batch.first_edge[place.index]; edge < batch.first_edge[place.index + 1]; ++edge) {
      const std::uint64_t* const label = batch.labels.data() + edge * step_.layout.words;
      add([&](std::size_t variable) { return step_.layout.read(label, variable); });
    }
    const Boxes& broken = broken_[place.broken].boxes;
    for (std::size_t box = 0; box < broken.size(); ++box) {
      add([&](std::size_t variable) { return broken[box][variable]; });
    }
  }

 private:
  struct Place {
    const GameBatch* batch;  // none for an id that no node has
    std::uint32_t index;
    StateId broken;
  };

  template <class Item>
  void append(std::vector<Item>& all, const std::vector<Item>& more) {
    reserve_more(all, more.size(), budget_);
    all.insert(all.end(), more.begin(), more.end());
  }

  // Returns the children that are new.
  GameNodes expand(GameBatch& batch, Stepper& stepper, NodeSet& found) {
    GameNodes fresh;
    batch.first_edge.resize(batch.nodes.ids.size() + 1);
    std::array<std::uint32_t, kMaxChildren> new_places{};
    stepper.expand(batch.nodes.keys, [&](const Children& children) {
      budget_.spend(kWorkOfAGameEdge * children.count);
      const std::size_t label_words = children.count * step_.layout.words;
      reserve_more(batch.targets, children.count, budget_);
      reserve_more(batch.labels, label_words, budget_);
      batch.labels.insert(batch.labels.end(), children.labels, children.labels + label_words);
      batch.targets.resize(batch.targets.size() + children.count);
      NodeId* const ids = batch.targets.data() + (batch.targets.size() - children.count);
      const std::size_t added =
          found.find_or_add(worker_index(), children.keys, children.count, ids, new_places.data());
      reserve_more(fresh.keys, added * step_.key_words, budget_);
      for (const std::uint32_t child : std::span(new_places).first(added)) {
        const std::uint64_t* const key = children.keys + child * step_.key_words;
        fresh.ids.push_back(ids[child]);
        fresh.keys.insert(fresh.keys.end(), key, key + step_.key_words);
      }
      for (const std::uint32_t parent : std::span(children.parents, children.count)) ++batch.first_edge[parent + 1];
      return true;
    });
    std::partial_sum(batch.first_edge.begin(), batch.first_edge.end(), batch.first_edge.begin());
    budget_.count_nodes(0, batch.nodes.ids.size());
    return fresh;
  }

  // With no recurring guarantee, one that always holds stands in.
  void index_states() {
    places_ = {size, budget_};
    const std::size_t conditions = condition_registers_.size();
    for (std::size_t index = 0; index < std::max(conditions, assumption_count_ + 1); ++index) {
      Buffer<std::uint8_t>& states = conditions_.emplace_back(size, budget_);
      (index < assumption_count_ ? assumptions : guarantees).emplace_back(states);
      if (index == conditions) std::ranges::fill(states, 1);
      if (index >= assumption_count_) states[inputs_broke] = states[controller_broke] = 1;
    }
    parallel_for(batches_.size(), 16, budget_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t number = begin; number < end; ++number) {
        const GameNodes& nodes = batches_[number].nodes;
        for (std::uint32_t at = 0; at < nodes.ids.size(); ++at) {
          places_[nodes.ids[at]] = {&batches_[number], at, 0};
          for (std::size_t index = 0; index < conditions; ++index) {
            const BitField& field = step_.field(condition_registers_[index]);
            conditions_[index][nodes.ids[at]] = field.read(nodes.keys.data() + at * step_.key_words) == 0 ? 1 : 0;
          }
        }
      }
    });
  }

  Budget& budget_;
  Step step_;
  // Each recurring condition says that one register is 0. Those of the assumptions come first.
  std::vector<std::size_t> condition_registers_;
  std::size_t assumption_count_ = 0;
  std::vector<Buffer<std::uint8_t>> conditions_;
  std::deque<GameBatch> batches_;
  Buffer<Place> places_;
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
  graph->search(store, statistics);
  graph->add_broken_letters(assumptions);
  return graph;
}

}  // namespace stcsp::detail
