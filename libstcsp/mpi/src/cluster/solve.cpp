#include <algorithm>
#include <memory>
#include <utility>

#include "api/call.hpp"
#include "assemble/assemble.hpp"
#include "assemble/determinise.hpp"
#include "cluster/output.hpp"
#include "cluster/stages.hpp"
#include "explore/checkpoint/digest.hpp"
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

class ClusterRun {
 public:
  ClusterRun(Team& team, const Model& model, const Options& options, const mpi::Job& job)
      : team_(team), model_(model), options_(options), job_(job), budget_(shared_limits()), post_(team, budget_) {}

  void solve() {
    threads_ = detail::worker_count();
    prepare();
    const Site site{team_, post_, *shard_, budget_};
    start(site);
    if (options_.checkpoint_file.empty()) return finish(site);
    team_.meet();
    try {
      team_.run([&] { finish(site); });
    } catch (const Stopped&) {
      const bool keeps_the_last = explored_ ? saved_whole_ && team_.leads() : post_.lost_mail();
      if (team_.sum(keeps_the_last ? 1 : 0) == 0) save(site);
      throw;
    }
  }

  Result report() {
    Statistics& all = result_.statistics;
    if (job_.by_rank != nullptr) job_.by_rank->clear();
    for (const RankReport& rank : team_.gather(own_report())) {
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
    const unsigned neighbours = team_.neighbours();
    if (limits.memory_bytes == 0) limits.memory_bytes = detail::default_memory_limit() / neighbours;
    limits.progress = [this](Progress progress) {
      post_.heed();
      if (!options_.limits.progress) return;
      progress.nodes = post_.everywhere.nodes;
      progress.frontier = progress.nodes - std::min(progress.nodes, post_.everywhere.expanded.load());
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
    digest_ = Partition::mix(detail::model_digest(model_.data()) + options_.prefix) ^ detail::step_digest(step_);
    if (team_.gather(digest_).front() != digest_) throw InputError("the model or an option is not that of rank 0");
    head_ = detail::automaton_head(model_.data(), step_);
    decide_on_gathering();
    result_.statistics.store = type.name;
    shard_ = std::make_unique<Shard>(
        step_, [this] { return detail::make_stepper(step_, budget_); }, type, team_, post_.here, budget_);
  }

  void decide_on_gathering() {
    if (job_.verdict_only) return;
    const bool draws = std::ranges::find(job_.outputs, Format::Svg, &mpi::Output::format) != job_.outputs.end();
    gathers_ = options_.build_automaton || step_.guesses || draws;
    if (!gathers_ || options_.build_automaton || !team_.leads() || !job_.notice) return;
    job_.notice(step_.guesses ? "the search guesses the value of an '@', and undoing that needs every state at once"
                              : "a picture needs every state at once");
  }

  void start(const Site& site) {
    if (options_.resume_file.empty()) return add_initial_node(site);
    budget_.begin_phase("resume");
    load_checkpoint(site, options_.resume_file, digest_);
  }

  void save(const Site& site) const { save_checkpoint(site, options_.checkpoint_file, digest_); }

  void finish(const Site& site) {
    const auto pause_after =
        options_.checkpoint_file.empty() ? std::nullopt : std::optional(options_.checkpoint_seconds);
    for (budget_.begin_phase("explore"); !explore(site, pause_after); budget_.begin_phase("explore")) {
      budget_.begin_phase("checkpoint");
      save(site);
    }
    explored_ = true;
    if (pause_after) {
      // The caller may still meet a limit while it minimises or writes, when the search is gone.
      budget_.begin_phase("checkpoint");
      save(site);
      saved_whole_ = true;
    }
    budget_.begin_phase("prune");
    result_.satisfiable = step_.recurring ? prune_recurring(site) : remove_dead_ends(site) != 0;
    if (job_.verdict_only) return;
    if (result_.satisfiable && !step_.recurring) flood(site);
    shard_->free_watchers();
    result_.statistics.states = count_live(site);
    result_.statistics.pruned = team_.sum(post_.here.nodes) - result_.statistics.states;
    if (gathers_) return deliver_whole(site);
    deliver_in_pieces(site);
  }

  std::uint64_t count_transitions(const Site& site, States& states) const {
    if (result_.statistics.pruned == 0) return team_.sum(site.shard.edges);
    return states.for_each_round([](std::span<const detail::StateRun> /*runs*/) {});
  }

  void deliver_in_pieces(const Site& site) {
    std::uint64_t& transitions = result_.statistics.transitions;
    if (job_.outputs.empty() && result_.statistics.pruned == 0) {
      transitions = team_.sum(site.shard.edges);
      return;
    }
    budget_.begin_phase("assemble");
    States states(site, head_);
    if (job_.outputs.empty()) transitions = count_transitions(site, states);
    for (const mpi::Output& output : job_.outputs) {
      write(output, [&](std::ostream* out) {
        transitions = write_states(site, states, detail::notation_of(output.format).value(), out);
      });
    }
  }

  void deliver_whole(const Site& site) {
    budget_.begin_phase("assemble");
    States states(site, head_);
    detail::AutomatonData whole = gather_states(site, states, count_transitions(site, states));
    if (step_.guesses) {
      budget_.begin_phase("determinise");
      whole = detail::determinise(whole, budget_);
    }
    result_.statistics.states = team_.sum(whole.state_count());
    result_.statistics.transitions = team_.sum(whole.edge_count());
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
    if (team_.leads()) file = std::make_unique<OutputFile>(output.path, options_.limits);
    content(file ? &file->stream() : nullptr);
    team_.meet();
    if (file) file->commit();
  }

  [[nodiscard]] RankReport own_report() const {
    RankReport report{{.nodes = post_.here.nodes,
                       .sent_bytes = post_.sent_bytes(),
                       .messages = post_.sent_packets(),
                       .threads = threads_,
                       .peak_bytes = detail::peak_resident_bytes()},
                      post_.here.expanded};
    if (!shard_) return report;
    report.share.edges = shard_->edges;
    report.share.store_bytes = shard_->store_bytes();
    report.failures = shard_->failures;
    report.collision_chance = shard_->store().collision_chance();
    return report;
  }

  Team& team_;
  const Model& model_;
  const Options& options_;
  const mpi::Job& job_;
  detail::Budget budget_;
  Post post_;
  detail::Step step_;
  detail::AutomatonData head_;
  std::unique_ptr<Shard> shard_;
  std::uint64_t digest_ = 0;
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
  cluster::Team team(communicator);
  std::unique_ptr<cluster::ClusterRun> run;
  Result result;
  team.run([&] { run = std::make_unique<cluster::ClusterRun>(team, model, options, job); });
  try {
    // The call checks the options and makes the arena. The run has a budget of its own, which outlasts an error.
    team.run([&] { detail::run_call(options, [&](detail::Budget&, Statistics&) { run->solve(); }); });
  } catch (const Stopped& stop) {
    team.run([&] { result = run->report(); });
    throw Stopped(stop.reason(), stop.what(), std::move(result.statistics));
  }
  team.run([&] { result = run->report(); });
  return result;
}

void together(MPI_Comm communicator, const std::function<void()>& work) { cluster::Team(communicator).run(work); }

}  // namespace stcsp::mpi
