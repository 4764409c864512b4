#include "explore/checkpoint/checkpointer.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <new>
#include <system_error>
#include <utility>

#include "explore/checkpoint/checkpoint.hpp"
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
    : options_(options), budget_(budget) {
  if (!needs_labels()) return;
  if (options.store && options.store->lossy) {
    throw InputError("a checkpoint needs an exact store, and `" + options.store->name + "` is lossy");
  }
  digest_ = model_digest(model);
  if (!saves()) return;
  if (!(options.checkpoint_seconds >= 0)) throw InputError("the time between checkpoints must not be negative");
  next_file_.emplace(options.checkpoint_file);
}

void Checkpointer::guard(const std::function<void()>& stages) {
  with_stop_handler(stages, [this] {
    // A search that has not begun must not replace the work of one that had.
    std::error_code error;
    if (!resumes() && !std::filesystem::exists(options_.checkpoint_file, error)) save(nullptr, nullptr);
  });
}

std::unique_ptr<Search> Checkpointer::explore(const Step& step, Statistics& statistics) {
  budget_.begin_phase("explore");
  auto search = std::make_unique<Search>(step, options_.store, budget_);
  if (resumes()) {
    resume(step, *search);
  } else {
    search->start();
  }
  const auto run = [&] {
    while (!search->run(next_pause())) {
      budget_.begin_phase("checkpoint");
      save(&step, search.get());
      next_file_.emplace(options_.checkpoint_file);
      budget_.begin_phase("explore");
    }
    // The caller may still meet a limit while it minimises or writes, when the search is gone.
    if (saves()) budget_.begin_phase("checkpoint");
  };
  const auto conclude = [&] {
    search->describe(statistics);
    save(&step, search.get());
  };
  with_stop_handler(run, conclude);
  conclude();
  return search;
}

std::optional<Search::Clock::time_point> Checkpointer::next_pause() const {
  constexpr double kLongestInterval = 1e9;
  if (!saves()) return std::nullopt;
  const std::chrono::duration<double> interval(std::min(options_.checkpoint_seconds, kLongestInterval));
  return Search::Clock::now() + std::chrono::duration_cast<Search::Clock::duration>(interval);
}

void Checkpointer::resume(const Step& step, Search& search) {
  const std::string& path = options_.resume_file;
  std::error_code error;
  const bool regular = std::filesystem::is_regular_file(path, error);
  if (!error && !regular) throw InputError("the checkpoint " + path + " is not a regular file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  if (!read_checkpoint(file, path, digest_, step, search, budget_) && options_.notice) {
    options_.notice(searching_again(path));
  }
}

void Checkpointer::save(const Step* step, const Search* search) {
  if (!next_file_) return;
  OutputFile file = std::move(*next_file_);
  next_file_.reset();
  write_checkpoint(file.stream(), digest_, step, search);
  file.commit();
}

}  // namespace stcsp::detail
