#include "questions/verify/paths.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "engines/call.hpp"
#include "engines/engines.hpp"
#include "engines/explicit/lasso.hpp"
#include "engines/explicit/witness.hpp"
#include "questions/verify/enabled.hpp"
#include "questions/verify/failure_system.hpp"
#include "step/letter/scalar_step.hpp"
#include "support/grow.hpp"
#include "support/parallel.hpp"
#include "symbolic/circuit/gates.hpp"
#include "symbolic/circuit/step_terms.hpp"

namespace stcsp::detail {
namespace {

TransitionSystem failure_system(const ModelData& model, bool deadlock, bool aligned, const PassSelection& passes,
                                Budget& budget) {
  std::optional<TransitionSystem> system = stop_at_failure(strict_game(model, passes, budget), deadlock, budget);
  if (!system) throw UnsuitableEngine("the model has too many moves for this engine to look for a deadlock");
  if (aligned) system->goal_lag = 0;
  return std::move(*system);
}

std::optional<Path> path_to_goal(const FoundRun& run) {
  if (!run.trace) return std::nullopt;
  const std::size_t length = run.goal_time ? *run.goal_time + 1 : 0;
  Path path = run.trace->stem;
  while (path.size() < length && !run.trace->loop.empty()) {
    path.insert(path.end(), run.trace->loop.begin(), run.trace->loop.end());
  }
  path.resize(std::min(path.size(), length));
  return path;
}

// Breadth first on one thread, so the path depends on neither threads nor the store.
std::optional<Path> search_dead_end(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget) {
  constexpr std::size_t kBatch = 256;
  const std::size_t words = step.key_words;
  const std::size_t link_words = 1 + step.layout.words;
  LargeVector<std::uint64_t> keys;
  LargeVector<std::uint64_t> links;  // for each node, its parent's number and the label
  std::size_t count = 0;
  std::vector<bool> seen;
  std::vector<bool> has_child;
  std::size_t first = 0;
  const auto take = [&](const Children& children) {
    std::array<NodeId, kMaxChildren> ids{};
    nodes.find_or_add(worker_index(), children.keys, children.count, ids.data());
    seen.resize(nodes.id_bound());
    for (std::size_t child = 0; child < children.count; ++child) {
      has_child[children.parents[child]] = true;
      if (seen[ids[child]]) continue;
      seen[ids[child]] = true;
      append_within(keys, {children.keys + child * words, words}, budget);
      push_within(links, first + children.parents[child], budget);
      append_within(links, {children.labels + child * step.layout.words, step.layout.words}, budget);
      ++count;
    }
    statistics.edges += children.count;
    return true;
  };
  const std::uint32_t no_parent = 0;
  const std::vector<std::uint64_t> no_label(step.layout.words);
  has_child.resize(1);
  take({1, &no_parent, step.initial_key.data(), no_label.data()});

  const std::unique_ptr<Stepper> stepper = make_stepper(step, budget);
  for (std::vector<std::uint64_t> batch; first < count; first += has_child.size()) {
    has_child.assign(std::min(kBatch, count - first), false);
    batch.assign(keys.data() + first * words, keys.data() + (first + has_child.size()) * words);
    stepper->expand(batch, std::cref(take));
    statistics.expanded += has_child.size();
    budget.count_nodes(0, has_child.size());
    const auto childless = std::find(has_child.begin(), has_child.end(), false);
    if (childless == has_child.end()) continue;
    Path path;
    for (auto node = first + static_cast<std::size_t>(childless - has_child.begin()); node != 0;
         node = links[node * link_words]) {
      path.push_back(first_letter(step.layout, links.data() + node * link_words + 1));
    }
    std::ranges::reverse(path);
    return path;
  }
  return std::nullopt;
}

}  // namespace

Searches::Searches(Options given) : options(std::move(given)), budget(options.limits) {
  options.checkpoint_file = options.resume_file = "";
  options.needs_loop = true;
  options.bound = {};
  options.better_plan = {};
  options.dominance = {};
  budget.begin_phase("derive");
}

void Searches::add(const Statistics& search) {
  Statistics sums = search;
  for (const auto count :
       {&Statistics::nodes, &Statistics::expanded, &Statistics::edges, &Statistics::dominated, &Statistics::failures,
        &Statistics::bounded, &Statistics::subsumed, &Statistics::symmetric}) {
    sums.*count += statistics.*count;
  }
  sums.phases = std::move(statistics.phases);
  for (const PhaseTime& time : search.phases) {
    auto entry = std::ranges::find(sums.phases, time.phase, &PhaseTime::phase);
    if (entry == sums.phases.end()) entry = sums.phases.insert(entry, {time.phase});
    entry->seconds += time.seconds;
  }
  statistics = std::move(sums);
}

std::optional<Path> Searches::ask_engines(const ModelData& model, bool deadlock, bool shortest) {
  const auto make_system = [&](const PassSelection& passes, Budget& own) {
    return failure_system(model, deadlock, shortest, passes, own);
  };
  const RunQuestion question{model, make_system, shortest ? RaceRule::LeastWork : RaceRule::Elapsed, false};
  std::optional<Path> path;
  add(run_call(options, [&](Budget& own, Statistics& counts) {
    path = path_to_goal(find_run(question, options, own, counts));
  }));
  return path;
}

bool Searches::has_failure(const ModelData& model, bool deadlock) {
  return ask_engines(model, deadlock, false).has_value();
}

// To prove that there is none is often much easier than to go level by level.
std::optional<Path> Searches::shortest_failure(const ModelData& model, bool deadlock) {
  if (options.engine != Engine::Explicit && !has_failure(model, deadlock)) return std::nullopt;
  return ask_engines(model, deadlock, true);
}

bool Searches::can_state_deadlock(const ModelData& model) {
  return stop_at_failure(strict_game(model, {options.disabled_passes}, budget), true, budget).has_value();
}

bool Searches::never_gets_stuck(const ModelData& model) {
  TransitionSystem system = strict_game(model, {options.disabled_passes}, budget).system;
  return enabled_term(system.terms, specialise_step(system, {}, StepTimes::Later, budget).constraints, budget) ==
         Term::True;
}

std::optional<Path> Searches::shortest_dead_end(const ModelData& model) {
  require_explicit_engine(options, "a deadlock among this many moves");
  std::optional<Path> path;
  add(run_call(options, [&](Budget& own, Statistics& counts) {
    TransitionSystem system = strict_game(model, {options.disabled_passes}, own).system;
    const Step step = compile_with_causes(system, model, {}, own);
    own.begin_phase("explore");
    NodeSet nodes(step, options.store, worker_count(), own);
    path = search_dead_end(step, nodes, counts, own);
    nodes.describe(counts);
  }));
  return path;
}

Searches::Attempt Searches::try_shortest_failure(const ModelData& model, std::uint64_t most_edges) {
  if (most_edges == UINT64_MAX) return {true, shortest_failure(model, false)};
  std::optional<FoundRun> run;
  add(run_call(options, [&](Budget& own, Statistics& counts) {
    TransitionSystem system = failure_system(model, false, true, {options.disabled_passes}, own);
    const Step step = compile(system, {}, own);
    own.begin_phase("explore");
    NodeSet nodes(step, options.store, worker_count(), own);
    run = search_earliest_run(step, nodes, counts, own)->advance(most_edges);
  }));
  return run ? Attempt{true, path_to_goal(*run)} : Attempt{};
}

bool Searches::has_solution(const ModelData& model) {
  Options verdict_only = options;
  verdict_only.needs_loop = false;
  const Witness witness = exists(Model(std::make_shared<ModelData>(model)), verdict_only);
  add(witness.statistics);
  return witness.trace.has_value();
}

std::optional<Trace> Searches::find_solution(const ModelData& model, std::size_t width) {
  if (!has_solution(model)) return std::nullopt;
  Witness witness = plan(Model(std::make_shared<ModelData>(model)), options);
  add(witness.statistics);
  if (!witness.trace) return std::nullopt;
  for (Letter& letter : witness.trace->stem) letter.resize(width);
  for (Letter& letter : witness.trace->loop) letter.resize(width);
  shorten_stem(*witness.trace, 0);
  return std::move(witness.trace);
}

Replay::Replay(const ModelData& model, std::span<const Letter> path, Budget& budget) : budget_(budget) {
  GameSystem game = strict_game(model, {}, budget);
  system_ = std::move(game.system);
  system_.constraints.insert(system_.constraints.end(), game.assumptions.begin(), game.assumptions.end());
  for (const Register& held : system_.registers) node_.push_back(held.initial);
  const ScalarStep step(system_, budget);
  std::vector<Value> slots = step.fresh_slots();
  std::vector<Value> next(node_.size());
  for (; taken_ < path.size() && step.apply(node_, path[taken_], next.data(), slots.data()); ++taken_) {
    budget.poll();
    node_.swap(next);
  }
}

bool Replay::is_stuck() && {
  const Step step = compile(system_, {.labels = false}, budget_);
  return make_stepper(step, budget_)->expand(step.key_of(node_), [](const Children&) { return false; });
}

}  // namespace stcsp::detail
