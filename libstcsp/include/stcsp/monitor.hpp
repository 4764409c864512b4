/// @file
/// Watching a run as it happens, for a host that has each letter and wants to know where it stands.
///
///     stcsp::Monitor monitor(model);
///     for (const stcsp::Letter& letter : readings) {
///       if (!monitor.feed(letter)) break;  // monitor.time() is the time of that letter
///     }
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "stcsp/check.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/model.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

namespace detail {
class LetterStep;
class MonitorData;
}  // namespace detail

/// The state of one run of a model. It builds no automaton, so the model may be of any size.
///
/// A copy shares the compiled model and holds a few words, so copy it to backtrack. Threads may use different copies at
/// once. Calls that take Limits throw Stopped at one, and then change nothing.
class STCSP_API Monitor {
 public:
  /// Compiles the model, and stands before time 0. The limits of `options` hold for this call only.
  explicit Monitor(const Model& model, const CheckOptions& options = {});
  /// A copy. Moving copies too, so a monitor is always usable.
  Monitor(const Monitor& other) = default;
  /// Becomes a copy of `other`. It allocates nothing if this monitor once held as much.
  Monitor& operator=(const Monitor& other) = default;
  ~Monitor() = default;

  /// The variables of each letter.
  [[nodiscard]] const std::vector<Variable>& variables() const;

  /// Takes a value for each variable at the present time, and returns alive(). Once warm, it allocates nothing.
  /// Throws InputError for the wrong number of values.
  bool feed(std::span<const Value> letter, const Limits& limits = {});
  /// False once a letter was refused, and then no solution begins with the letters. A constraint that looks `k` steps
  /// ahead may be checked up to `k` letters late; can_continue() never lags.
  [[nodiscard]] bool alive() const { return !nodes_.empty(); }
  /// The number of letters that were taken and not refused.
  [[nodiscard]] std::uint64_t time() const { return time_; }
  /// Whether the run is alive and has been seen to meet every `until`.
  [[nodiscard]] bool goals_met() const;

  /// Whether some solution begins with the letters. It first tries to repeat the last one, and may have to search.
  [[nodiscard]] bool can_continue(const Limits& limits = {}) const;
  /// For each variable, its values in the letters that feed() would take next, as ascending ranges with gaps between.
  [[nodiscard]] std::vector<std::vector<Range>> next_values(const Limits& limits = {}) const;

  /// For the library's own use.
  Monitor(const Model& model, const Options& options, std::unique_ptr<detail::LetterStep> step);
  /// For the library's own use.
  [[nodiscard]] const detail::LetterStep& step() const;
  /// For the library's own use.
  [[nodiscard]] const std::vector<Value>& nodes() const { return nodes_; }

 private:
  std::shared_ptr<detail::MonitorData> data_;
  std::vector<Value> nodes_;
  Letter last_letter_;
  std::uint64_t time_ = 0;
};

}  // namespace stcsp
