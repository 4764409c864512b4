#include "explore/checkpoint/checkpointer.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <new>
#include <system_error>
#include <utility>

#include "explore/checkpoint/digest.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// Calls `on_stop` if `work` meets a limit, and passes the exception on.
void with_stop_handler(const std::function<void()>& work, const std::function<void()>& on_stop) {
  try {
    work();
  } catch (const Stopped&) {
    on_stop();
    throw;
  } catch (const std::bad_alloc&) {
    on_stop();
    throw;
  }
}

}  // namespace

Checkpointer::Checkpointer(const ModelData& model, const Options& options, Budget& budget)
    : model_(model), options_(options), budget_(budget) {
  if (!is_used()) return;
  if (options.store && options.store->lossy) {
    throw InputError("a checkpoint needs an exact store, and `" + options.store->name + "` is lossy");
  }
  digests_.model_digest = model_digest(model);
  if (!saves()) return;
  if (!(options.checkpoint_seconds >= 0)) throw InputError("the time between checkpoints must not be negative");
  first_file_.emplace(options.checkpoint_file);
}

void Checkpointer::guard(const std::function<void()>& stages) {
  with_stop_handler(stages, [this] {
    // A search that has not begun must not replace the work of one that had.
    std::error_code error;
    if (!resumes() && !std::filesystem::exists(options_.checkpoint_file, error)) save(nullptr);
  });
}

std::unique_ptr<FullSearch> Checkpointer::explore(const Step& step, Statistics& statistics) {
  budget_.begin_phase("explore");
  digests_.step_digest = step_digest(step);
  auto search =
      std::make_unique<OrderedSearch>(step, OrderedSearch::Setup{model_.variables, options_.store, saves()}, budget_);
  if (resumes()) {
    resume(step, *search);
  } else {
    search->start();
  }
  const auto run = [&] {
    while (!search->run(next_pause())) {
      budget_.begin_phase("checkpoint");
      save(search.get());
      budget_.begin_phase("explore");
    }
    // The caller may still meet a limit while it minimises or writes, when the search is gone.
    if (saves()) budget_.begin_phase("checkpoint");
  };
  const auto conclude = [&] {
    search->describe(statistics);
    save(search.get());
  };
  with_stop_handler(run, conclude);
  conclude();
  return search;
}

std::optional<FullSearch::Clock::time_point> Checkpointer::next_pause() const {
  constexpr double kLongestInterval = 1e9;
  if (!saves()) return std::nullopt;
  const std::chrono::duration<double> interval(std::min(options_.checkpoint_seconds, kLongestInterval));
  return FullSearch::Clock::now() + std::chrono::duration_cast<FullSearch::Clock::duration>(interval);
}

void Checkpointer::resume(const Step& step, OrderedSearch& search) {
  const std::string& path = options_.resume_file;
  std::error_code error;
  const bool regular = std::filesystem::is_regular_file(path, error);
  if (!error && !regular) throw InputError("the checkpoint " + path + " is not a regular file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  const Resumption resumption = read_checkpoint({file, path, digests_.model_digest, step}, search, budget_);
  if (std::filesystem::equivalent(path, options_.checkpoint_file, error)) {
    mark_ = resumption.mark;
    replaces_edges_ = resumption.had_edges;
  }
  if (!resumption.notice.empty() && options_.notice) options_.notice(resumption.notice);
}

void Checkpointer::save(OrderedSearch* search) {
  if (!saves()) return;
  if (replaces_edges_ && search != nullptr && search->catches_up()) {
    if (options_.notice) {
      options_.notice(
          "the checkpoint " + options_.checkpoint_file +
          " is not replaced, as the search has not caught up with it; save to another file to go on from here");
    }
    return;
  }
  const std::optional<SavedSearch> saved = search != nullptr ? std::optional(search->save()) : std::nullopt;
  if (saved && mark_ && extend_checkpoint(options_.checkpoint_file, *mark_, *saved)) return;
  OutputFile file = first_file_ ? std::move(*first_file_) : OutputFile(options_.checkpoint_file);
  first_file_.reset();
  const CheckpointMark mark = write_checkpoint(file.stream(), digests_, saved ? &*saved : nullptr);
  file.commit();
  mark_ = mark;
}

}  // namespace stcsp::detail
