// The stages of a solve, each on its own and on one thread.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "assemble/assemble.hpp"
#include "explore/node_expander.hpp"
#include "explore/search.hpp"
#include "gen/families.hpp"
#include "prune/prune.hpp"
#include "stcsp/model.hpp"

namespace {

using namespace stcsp;
using namespace stcsp::detail;

struct Family {
  const char* name;
  void (*write)(std::ostream&);
};

constexpr Family kFamilies[] = {
    {"flags", [](std::ostream& out) { gen::write_flags(out, 16, {}); }},
    {"hanoi", [](std::ostream& out) { gen::write_hanoi(out, 11, {}); }},
    {"river", [](std::ostream& out) { gen::write_river(out, 2000, 8, {}); }},
    {"grid", [](std::ostream& out) { gen::write_paths(out, gen::random_journey(100, 0.8, 1), false, {}); }},
    {"invaders", [](std::ostream& out) { gen::write_invaders(out, 4, 6, false); }},
    {"tiles", [](std::ostream& out) { gen::write_tiles(out, 2, 4, {}); }},
};

// A model, and what each stage needs of those before it.
class Stages {
 public:
  Stages(const Family& family, bool labels) : labels_(labels) {
    std::ostringstream text;
    family.write(text);
    text_ = text.str();
    model_ = parse_model(text_);
    step_ = compiled();
  }

  void time_parse(benchmark::State& state) {
    while (state.KeepRunning()) benchmark::DoNotOptimize(parse_model(text_));
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(text_.size()));
  }

  void time_compile(benchmark::State& state) {
    while (state.KeepRunning()) benchmark::DoNotOptimize(compiled());
  }

  void time_step(benchmark::State& state) {
    const std::vector<std::uint64_t> keys = all_keys();
    const std::unique_ptr<Stepper> stepper = make_stepper(step_, budget_);
    std::size_t edges = 0;
    const ChildSink count = [&](const Children& children) {
      edges += children.count;
      return true;
    };
    const std::size_t batch = 256 * step_.key_words;
    while (state.KeepRunning()) {
      for (std::size_t start = 0; start < keys.size(); start += batch) {
        stepper->expand(std::span(keys).subspan(start, std::min(batch, keys.size() - start)), count);
      }
    }
    state.SetItemsProcessed(static_cast<std::int64_t>(edges));
  }

  void time_explore(benchmark::State& state) {
    while (state.KeepRunning()) explore();
    report_edges(state);
  }

  void time_prune(benchmark::State& state) {
    const SearchGraph graph = searched_graph();
    while (state.KeepRunning()) benchmark::DoNotOptimize(prune(graph, budget_));
    report_edges(state);
  }

  void time_assemble(benchmark::State& state) {
    while (state.KeepRunning()) {
      state.PauseTiming();
      SearchGraph graph = searched_graph();
      const Buffer<NodeStatus> statuses = prune(graph, budget_);
      state.ResumeTiming();
      benchmark::DoNotOptimize(
          Assembly(graph, statuses, kRootNode, automaton_head(model_.data(), step_), budget_).into_automaton());
    }
    report_edges(state);
  }

 private:
  Step compiled() { return compile(normalise(model_.data(), {}, budget_), {.labels = labels_}, budget_); }

  void explore() {
    search_.emplace(step_, std::nullopt, budget_);
    search_->start();
    search_->run(std::nullopt);
    search_->describe(statistics_);
  }

  SearchGraph searched_graph() {
    explore();
    return std::move(*search_).into_graph();
  }

  // In breadth-first order.
  std::vector<std::uint64_t> all_keys() {
    NodeSet nodes(step_, std::nullopt, 1, budget_);
    nodes.restore(step_.initial_key.data(), &kRootNode, 1);
    NodeExpander expander(step_, nodes, 0, budget_);
    Frontier frontier(step_.key_words);
    frontier.push(kRootNode, step_.initial_key.data());
    std::vector<std::uint64_t> keys;
    for (NodeBatch batch; frontier.size() != 0; expander.expand(batch, frontier)) {
      frontier.pop(batch);
      keys.insert(keys.end(), batch.keys.begin(), batch.keys.end());
    }
    return keys;
  }

  void report_edges(benchmark::State& state) const {
    state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(statistics_.edges));
  }

  bool labels_;
  Statistics statistics_;
  Budget budget_;
  std::string text_;
  Model model_;
  Step step_;
  std::optional<Search> search_;
};

struct Timer {
  const char* name;
  void (Stages::*time)(benchmark::State&);
  bool labels = true;
};

constexpr Timer kTimers[] = {
    {"parse", &Stages::time_parse},     {"compile", &Stages::time_compile},
    {"step", &Stages::time_step},       {"step_unlabelled", &Stages::time_step, false},
    {"explore", &Stages::time_explore}, {"explore_unlabelled", &Stages::time_explore, false},
    {"prune", &Stages::time_prune},     {"assemble", &Stages::time_assemble},
};

}  // namespace

int main(int argc, char** argv) {
  for (const Family& family : kFamilies) {
    for (const Timer& timer : kTimers) {
      const auto run = [&](benchmark::State& state) { (Stages(family, timer.labels).*timer.time)(state); };
      benchmark::RegisterBenchmark((std::string(timer.name) + "/" + family.name).c_str(), run)
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  in_arena(1, [] { benchmark::RunSpecifiedBenchmarks(); });
  benchmark::Shutdown();
}
