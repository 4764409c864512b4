#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "assemble/assemble.hpp"
#include "assemble/determinise.hpp"
#include "cluster/output.hpp"
#include "cluster/stages.hpp"
#include "engines/call.hpp"
#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"
#include "explore/node_set.hpp"
#include "stcsp/error.hpp"
#include "stcsp/mpi.hpp"
#include "support/machine.hpp"

namespace stcsp::cluster {
namespace {

struct RankReport {
  mpi::RankStatistics share;
  std::uint64_t expanded = 0;
  std::uint64_t failures = 0;
  double collision_chance = 0;
};

// This rank's part of the memory of its machine and of its cgroups.
std::uint64_t default_share_of_memory(RankGroup& group) {
  struct Placement {
    unsigned machine = 0;
    std::size_t count = 0;
    std::array<std::uint64_t, 32> cgroups{};
  };
  const std::vector<std::uint64_t> cgroups = detail::memory_cgroups();
  Placement own{group.machine()};
  own.count = std::min(cgroups.size(), own.cgroups.size());
  std::copy_n(cgroups.begin(), own.count, own.cgroups.begin());
  std::vector<std::vector<std::uint64_t>> neighbours;
  for (const Placement& rank : group.gather(own)) {
    if (rank.machine == own.machine) neighbours.emplace_back(rank.cgroups.data(), rank.cgroups.data() + rank.count);
  }
  return detail::shared_memory_limit(neighbours);
}

class ClusterRun {
 public:
  ClusterRun(RankGroup& group, const Model& model, const Options& options, const mpi::Job& job)
      : group_(group),
        model_(model),
        options_(options),
        job_(job),
        budget_(shared_limits()),
        messages_(group, budget_) {}

  void solve() {
    threads_ = detail::worker_count();
    prepare();
    const RankContext context{group_, messages_, *shard_, budget_};
    start(context);
    if (options_.checkpoint_file.empty()) return finish(context);
    group_.synchronise();
    try {
      group_.run([&] { finish(context); });
    } catch (const Stopped&) {
      const bool keeps_the_last = explored_ ? saved_whole_ && group_.is_root() : messages_.dropped_records();
      if (group_.sum(keeps_the_last ? 1 : 0) == 0) save(context);
      throw;
    }
  }

  Result report() {
    Statistics& all = result_.statistics;
    if (job_.by_rank != nullptr) job_.by_rank->clear();
    for (const RankReport& rank : group_.gather(own_report())) {
      if (job_.by_rank != nullptr) job_.by_rank->push_back(rank.share);
      all.nodes += rank.share.nodes;
      all.expanded += rank.expanded;
      all.edges += rank.share.edges;
      all.failures += rank.failures;
      all.threads += static_cast<unsigned>(rank.share.threads);
      all.store_bytes += rank.share.store_bytes;
      all.collision_chance += rank.collision_chance * (1 - all.collision_chance);
      all.peak_bytes = std::max(all.peak_bytes, rank.share.peak_bytes);
    }
    all.dominated = all.nodes == 0 ? 0 : all.edges - std::min(all.edges, all.nodes - 1);
    if (shard_ && !shard_->store().name().empty()) all.store = shard_->store().name();
    all.phases = budget_.phases();
    return std::move(result_);
  }

 private:
  // The budget's regular call of `progress` also lets a rank hear of another's failure during one long expansion.
  Limits shared_limits() {
    Limits limits = options_.limits;
    const std::uint64_t share = default_share_of_memory(group_);
    if (limits.memory_bytes == 0) limits.memory_bytes = share;
    limits.progress = [this](Progress progress) {
      messages_.check_other_ranks();
      if (!options_.limits.progress) return;
      progress.nodes = messages_.everywhere.nodes;
      progress.frontier = progress.nodes - std::min(progress.nodes, messages_.everywhere.expanded.load());
      options_.limits.progress(progress);
    };
    return limits;
  }

  void prepare() {
    const StoreType type = options_.store ? *options_.store : builtin_store("auto");
    const bool keeps_work = !options_.checkpoint_file.empty() || !options_.resume_file.empty();
    if (keeps_work && type.lossy)
      throw InputError("a checkpoint needs an exact store, and '" + type.name + "' is lossy");
    // The digest covers the labels, and a later run may want them.
    const bool labels = keeps_work || options_.build_automaton || !job_.outputs.empty();
    step_ =
        detail::prepare_step(model_.data(), {.passes = {options_.disabled_passes}}, {options_.prefix, labels}, budget_);
    // Nodes are expanded again, and must then have the same children, so the prefix counts.
    digest_ = {Partition::mix(detail::model_digest(model_.data()) + options_.prefix), detail::step_digest(step_)};
    if (group_.gather(digest_).front() != digest_) throw InputError("the model or an option is not that of rank 0");
    head_ = detail::automaton_head(model_.data(), step_);
    decide_on_gathering();
    result_.statistics.store = type.name;
    shard_ = std::make_unique<Shard>(
        step_, [this] { return detail::make_stepper(step_, budget_); }, type, group_, messages_.here, budget_);
  }

  void decide_on_gathering() {
    if (job_.verdict_only) return;
    const bool draws = std::ranges::find(job_.outputs, Format::Svg, &mpi::Output::format) != job_.outputs.end();
    gathers_ = options_.build_automaton || step_.guesses || draws;
    if (!gathers_ || options_.build_automaton || !group_.is_root() || !job_.notice) return;
    job_.notice(step_.guesses ? "the search guesses the value of an '@', and undoing that needs every state at once"
                              : "a picture needs every state at once");
  }

  void start(const RankContext& context) {
    if (options_.resume_file.empty()) return add_initial_node(context);
    budget_.begin_phase("resume");
    if (load_checkpoint(context, options_.resume_file, digest_)) return;
    if (group_.is_root() && options_.notice) options_.notice(detail::searching_again(options_.resume_file));
    add_initial_node(context);
  }

  void save(const RankContext& context) const { save_checkpoint(context, options_.checkpoint_file, digest_); }

  void finish(const RankContext& context) {
    const auto pause_after =
        options_.checkpoint_file.empty() ? std::nullopt : std::optional(options_.checkpoint_seconds);
    for (budget_.begin_phase("explore"); !explore(context, pause_after); budget_.begin_phase("explore")) {
      budget_.begin_phase("checkpoint");
      save(context);
    }
    explored_ = true;
    if (pause_after) {
      // The caller may still meet a limit while it minimises or writes, when the search is gone.
      budget_.begin_phase("checkpoint");
      save(context);
      saved_whole_ = true;
    }
    budget_.begin_phase("prune");
    result_.satisfiable = step_.recurring ? prune_recurring(context) : remove_dead_ends(context) != 0;
    if (job_.verdict_only) return;
    if (result_.satisfiable && !step_.recurring) flood(context);
    shard_->free_watchers();
    result_.statistics.states = count_live(context);
    result_.statistics.pruned = group_.sum(messages_.here.nodes) - result_.statistics.states;
    if (gathers_) return deliver_whole(context);
    deliver_in_pieces(context);
  }

  std::uint64_t count_transitions(const RankContext& context, States& states) const {
    if (result_.statistics.pruned == 0) return group_.sum(context.shard.edges);
    return states.for_each_round([](std::span<const detail::StateRun> /*runs*/) {});
  }

  void deliver_in_pieces(const RankContext& context) {
    std::uint64_t& transitions = result_.statistics.transitions;
    if (job_.outputs.empty() && result_.statistics.pruned == 0) {
      transitions = group_.sum(context.shard.edges);
      return;
    }
    budget_.begin_phase("assemble");
    States states(context, head_);
    if (job_.outputs.empty()) transitions = count_transitions(context, states);
    for (const mpi::Output& output : job_.outputs) {
      write(output, [&](std::ostream* out) {
        transitions = write_states(context, states, detail::notation_of(output.format).value(), out);
      });
    }
  }

  void deliver_whole(const RankContext& context) {
    budget_.begin_phase("assemble");
    States states(context, head_);
    detail::AutomatonData whole = gather_states(context, states, count_transitions(context, states));
    if (step_.guesses) {
      budget_.begin_phase("determinise");
      whole = detail::determinise(whole, budget_);
    }
    result_.statistics.states = group_.sum(whole.state_count());
    result_.statistics.transitions = group_.sum(whole.edge_count());
    const Automaton automaton(std::make_shared<const detail::AutomatonData>(std::move(whole)));
    for (const mpi::Output& output : job_.outputs) {
      write(output, [&](std::ostream* out) {
        if (out != nullptr) write_automaton(*out, automaton, output.format, options_.limits);
      });
    }
    if (options_.build_automaton) result_.automaton = automaton;
  }

  // The file appears only if every rank did its part.
  void write(const mpi::Output& output, const std::function<void(std::ostream*)>& content) {
    budget_.begin_phase("write");
    std::unique_ptr<OutputFile> file;
    if (group_.is_root()) file = std::make_unique<OutputFile>(output.path, options_.limits);
    content(file ? &file->stream() : nullptr);
    group_.synchronise();
    if (file) file->commit();
  }

  [[nodiscard]] RankReport own_report() const {
    RankReport report{{.nodes = messages_.here.nodes,
                       .sent_bytes = messages_.sent_bytes(),
                       .messages = messages_.sent_packets(),
                       .threads = threads_,
                       .peak_bytes = detail::peak_resident_bytes()},
                      messages_.here.expanded};
    if (!shard_) return report;
    report.share.edges = shard_->edges;
    report.share.store_bytes = shard_->store_bytes();
    report.failures = shard_->failures;
    report.collision_chance = detail::collision_chance_of(shard_->store(), options_.store && options_.store->lossy);
    return report;
  }

  RankGroup& group_;
  const Model& model_;
  const Options& options_;
  const mpi::Job& job_;
  detail::Budget budget_;
  MessageLoop messages_;
  detail::Step step_;
  detail::AutomatonData head_;
  std::unique_ptr<Shard> shard_;
  SearchDigest digest_;
  unsigned threads_ = 0;
  bool gathers_ = false;
  bool explored_ = false;
  bool saved_whole_ = false;
  Result result_;
};

}  // namespace
}  // namespace stcsp::cluster

namespace stcsp::mpi {

Result solve(MPI_Comm communicator, const Model& model, const Options& options, const Job& job) {
  cluster::RankGroup group(communicator);
  std::unique_ptr<cluster::ClusterRun> run;
  Result result;
  group.run([&] { run = std::make_unique<cluster::ClusterRun>(group, model, options, job); });
  try {
    // The call checks the options and makes the arena. The run has a budget of its own, which outlasts an error.
    group.run([&] { detail::run_call(options, [&](detail::Budget&, Statistics&) { run->solve(); }); });
  } catch (const Stopped& stop) {
    group.run([&] { result = run->report(); });
    throw Stopped(stop.reason(), stop.what(), std::move(result.statistics));
  }
  group.run([&] { result = run->report(); });
  return result;
}

void together(MPI_Comm communicator, const std::function<void()>& work) { cluster::RankGroup(communicator).run(work); }

}  // namespace stcsp::mpi
