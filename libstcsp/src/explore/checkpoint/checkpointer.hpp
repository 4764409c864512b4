// Runs the search, and saves and resumes it as the options say. With no file named, it just runs the search.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "explore/search.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

class Checkpointer {
 public:
  // Throws InputError for a file that cannot be written, before any work is done.
  Checkpointer(const ModelData& model, const Options& options, Budget& budget);

  // A checkpoint always has labels, so that any later run can use it.
  [[nodiscard]] bool needs_labels() const { return saves() || resumes(); }
  // Runs `stages`. If they stop before explore(), it leaves a checkpoint that says to begin afresh.
  void guard(const std::function<void()>& stages);
  // The finished search. It is saved at intervals, at a stop, and when it is whole.
  std::unique_ptr<Search> explore(const Step& step, Statistics& statistics);

 private:
  [[nodiscard]] bool saves() const { return !options_.checkpoint_file.empty(); }
  [[nodiscard]] bool resumes() const { return !options_.resume_file.empty(); }
  [[nodiscard]] std::optional<Search::Clock::time_point> next_pause() const;
  void resume(const Step& step, Search& search);
  void save(const Step* step, const Search* search);

  const Options& options_;
  Budget& budget_;
  std::uint64_t digest_ = 0;
  std::optional<OutputFile> next_file_;  // opened ahead, so that a stop for want of memory needs little
};

}  // namespace stcsp::detail
