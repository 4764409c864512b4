// The live nodes as the states of an automaton. They exist a few at a time, on the ranks that own them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "automaton/state_run.hpp"
#include "cluster/stages.hpp"
#include "support/pages.hpp"

namespace stcsp::cluster {

// The states are numbered in rounds: some of each rank's in turn, then the next of each. So all ranks can work
// on a round at once, and its runs of states follow one another.
class States {
 public:
  // Once every node has its status. The labels and keys of a run have about `run_values` numbers.
  // `head` has the variables and the layout of the labels, and must outlive this.
  States(const RankContext& context, const detail::AutomatonData& head,
         std::uint64_t run_values = std::uint64_t{1} << 17);

  [[nodiscard]] const detail::AutomatonData& head() const { return head_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t initial() const { return initial_; }

  // Calls `visit` on every rank for each round, with that rank's runs in order. Returns the number of all edges.
  std::uint64_t for_each_round(const std::function<void(std::span<const detail::StateRun>)>& visit);

 private:
  struct PendingRun;

  [[nodiscard]] std::uint64_t number_at(std::uint64_t place) const {
    return round_starts_[place / round_states_] + place % round_states_;
  }
  void expand_run(std::span<const NodeId> nodes, PendingRun& pending) const;
  WordsByRank ask(std::vector<PendingRun>& pending_runs) const;
  [[nodiscard]] WordsByRank answer(const WordsByRank& questions) const;

  RankContext context_;
  const detail::AutomatonData& head_;
  detail::Buffer<NodeId> live_;
  detail::Buffer<std::uint32_t> places_;  // for each node, its place in `live_` plus one
  std::uint64_t count_ = 0;
  std::uint64_t initial_ = 0;
  std::uint64_t run_states_ = 1;
  std::uint64_t round_states_ = 1;
  std::vector<std::uint64_t> round_starts_;  // the number of this rank's first state in each round
};

// Over all ranks.
std::uint64_t count_live(const RankContext& context);

}  // namespace stcsp::cluster
