// The search for all nodes within the memory limit.
//
// It begins with the edges at hand, which is fastest and takes some 70 bytes a node or more. At each pause it works out
// what the later stages would need for the nodes so far. Once that is a fair part of the memory, and the nodes still to
// come may not fit, it begins again as an ordered search, which takes about 13. Choosing early keeps the loss small.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "explore/search.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

struct LaterStages {
  std::span<const Variable> variables;  // none if the step has no labels, and the states are only counted
  bool hold_automaton = false;
};

class PlannedSearch final : public FullSearch {
 public:
  PlannedSearch(const Step& step, const LaterStages& later, const Options& options, Budget& budget);

  void start() override;
  bool run(std::optional<Clock::time_point> pause) override;

  [[nodiscard]] const NodeSet& nodes() const override { return current().nodes(); }
  void describe(Statistics& statistics) const override {
    if (fast_ || ordered_) current().describe(statistics);
  }
  [[nodiscard]] SearchGraph into_graph() && override { return std::move(current()).into_graph(); }

 private:
  [[nodiscard]] FullSearch& current() const { return fast_ ? *fast_ : *ordered_; }
  [[nodiscard]] bool may_go_on(bool finished) const;
  void start_ordered(std::size_t fast_store_share);

  const Step& step_;
  LaterStages later_;
  const Options& options_;
  Budget& budget_;
  std::uint64_t nodes_before_;
  std::uint64_t expanded_before_;
  std::unique_ptr<Search> fast_;
  std::unique_ptr<FullSearch> ordered_;
};

}  // namespace stcsp::detail
