// Runs the search, and saves and resumes it as the options say.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "explore/checkpoint/checkpoint.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

class Checkpointer {
 public:
  // Throws InputError for a file that cannot be written, before any work is done.
  Checkpointer(const ModelData& model, const Options& options, Budget& budget);

  // If so, the step must have labels, so that any later run can use the checkpoint.
  [[nodiscard]] bool is_used() const { return saves() || resumes(); }
  // Runs `stages`. If they stop before explore(), it leaves a checkpoint that says to begin afresh.
  void guard(const std::function<void()>& stages);
  // The finished search. It is saved at intervals, at a stop, and when it is whole.
  std::unique_ptr<FullSearch> explore(const Step& step, Statistics& statistics);

 private:
  [[nodiscard]] bool saves() const { return !options_.checkpoint_file.empty(); }
  [[nodiscard]] bool resumes() const { return !options_.resume_file.empty(); }
  [[nodiscard]] std::optional<FullSearch::Clock::time_point> next_pause() const;
  void resume(const Step& step, OrderedSearch& search);
  void save(OrderedSearch* search);

  const ModelData& model_;
  const Options& options_;
  Budget& budget_;
  CheckpointHeader digests_;
  std::optional<OutputFile> first_file_;  // opened ahead, so that a path that cannot be written is refused at once
  std::optional<CheckpointMark> mark_;    // of the file that was last read or written
  bool replaces_edges_ = false;           // of a file in an older format
};

}  // namespace stcsp::detail
