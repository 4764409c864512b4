// All solutions: the stages in order, with checkpoints.
#include "stcsp/solve.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <memory>
#include <system_error>
#include <utility>

#include "api/call.hpp"
#include "assemble/assemble.hpp"
#include "assemble/determinise.hpp"
#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

class FullSolve {
 public:
  FullSolve(const ModelData& model, const Options& options, Budget& budget, Statistics& statistics)
      : model_(model),
        options_(options),
        budget_(budget),
        statistics_(statistics),
        saves_(!options.checkpoint_file.empty()) {}

  void run(Result& result) {
    check_options();
    try {
      explore();
      conclude(result);
    } catch (const Stopped&) {
      leave_checkpoint();
      throw;
    } catch (const std::bad_alloc&) {
      leave_checkpoint();
      throw;
    }
  }

 private:
  void check_options() {
    if (options_.store && options_.store->lossy && (saves_ || !options_.resume_file.empty())) {
      throw InputError("a checkpoint needs an exact store, and `" + options_.store->name + "` is lossy");
    }
    if (saves_ || !options_.resume_file.empty()) digest_ = model_digest(model_);
    if (!saves_) return;
    if (!(options_.checkpoint_seconds >= 0)) throw InputError("the time between checkpoints must not be negative");
    // Opened now, so that a bad path is reported early and a stop for want of memory needs little.
    next_checkpoint_.emplace(options_.checkpoint_file);
  }

  void explore() {
    // A checkpoint always has labels, so that any later run can use it.
    const bool labels = options_.build_automaton || saves_ || !options_.resume_file.empty();
    step_ = prepare_step(model_, {}, {options_.prefix, labels}, budget_);
    budget_.begin_phase("explore");
    auto search = std::make_unique<Search>(step_, options_.store, budget_);
    if (options_.resume_file.empty()) {
      search->start();
    } else {
      resume(*search);
    }
    search_ = std::move(search);
    while (!search_->run(next_pause())) {
      budget_.begin_phase("checkpoint");
      save();
      next_checkpoint_.emplace(options_.checkpoint_file);
      budget_.begin_phase("explore");
    }
    search_->describe(statistics_);
    explored_ = true;
    if (!saves_) return;
    // The caller may still meet a limit while it minimises or writes, when the search is gone.
    budget_.begin_phase("checkpoint");
    save();
  }

  [[nodiscard]] std::optional<Search::Clock::time_point> next_pause() const {
    constexpr double kLongestInterval = 1e9;
    if (!saves_) return std::nullopt;
    const std::chrono::duration<double> interval(std::min(options_.checkpoint_seconds, kLongestInterval));
    return Search::Clock::now() + std::chrono::duration_cast<Search::Clock::duration>(interval);
  }

  void resume(Search& search) {
    const std::string& path = options_.resume_file;
    std::error_code error;
    const bool regular = std::filesystem::is_regular_file(path, error);
    if (!error && !regular) throw InputError("the checkpoint " + path + " is not a regular file");
    std::ifstream file(path, std::ios::binary);
    if (!file) throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
    read_checkpoint(file, path, digest_, step_, search, budget_);
  }

  void conclude(Result& result) {
    budget_.begin_phase("prune");
    const SearchGraph graph = search_->index_edges();
    const Buffer<Fate> fates = prune(graph, budget_);
    result.satisfiable = fates[kRootNode] == Fate::Kept;

    budget_.begin_phase("assemble");
    AutomatonSize size;
    if (options_.build_automaton || step_.guesses) {
      AutomatonData automaton = assemble(graph, fates, kRootNode, model_.variables, step_.layout, budget_);
      statistics_.pruned = budget_.nodes() - automaton.state_count();
      search_->forget_edges();
      if (step_.guesses && result.satisfiable) automaton = determinise(automaton, budget_);
      size = {automaton.state_count(), automaton.edge_count()};
      if (options_.build_automaton)
        result.automaton = Automaton(std::make_shared<const AutomatonData>(std::move(automaton)));
    } else {
      size = measure(graph, fates, budget_);
      statistics_.pruned = budget_.nodes() - size.states;
      search_->forget_edges();
    }
    statistics_.states = size.states;
    statistics_.transitions = size.edges;
  }

  void save() {
    if (!next_checkpoint_) return;
    OutputFile file = std::move(*next_checkpoint_);
    next_checkpoint_.reset();
    write_checkpoint(file.stream(), digest_, &step_, search_.get());
    file.commit();
  }

  // A search that has not begun must not replace the work of one that had.
  void leave_checkpoint() {
    if (search_ && !explored_) search_->describe(statistics_);
    std::error_code error;
    if (saves_ &&
        (search_ || (options_.resume_file.empty() && !std::filesystem::exists(options_.checkpoint_file, error))))
      save();
  }

  const ModelData& model_;
  const Options& options_;
  Budget& budget_;
  Statistics& statistics_;
  bool saves_;
  bool explored_ = false;
  std::uint64_t digest_ = 0;
  Step step_;
  std::unique_ptr<Search> search_;
  std::optional<OutputFile> next_checkpoint_;
};

}  // namespace
}  // namespace detail

Result solve(const Model& model, const Options& options) {
  Result result;
  result.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    detail::FullSolve(model.data(), options, budget, statistics).run(result);
  });
  return result;
}

}  // namespace stcsp
