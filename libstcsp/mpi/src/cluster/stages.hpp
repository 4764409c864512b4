// The stages of a distributed search. Every rank calls each of them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cluster/message_loop.hpp"
#include "cluster/rank_group.hpp"
#include "cluster/shard.hpp"
#include "support/budget.hpp"

namespace stcsp::cluster {

// What one rank works with.
struct RankContext {
  RankGroup& group;
  MessageLoop& messages;
  Shard& shard;
  detail::Budget& budget;
};

void add_initial_node(const RankContext& context);
// Expands the frontiers until all are empty, and then returns true; or pauses after `seconds`.
bool explore(const RankContext& context, std::optional<double> seconds);

// Finds the status of the accepting nodes, and returns how many live on all ranks.
std::uint64_t remove_dead_ends(const RankContext& context);
// Makes Live every node that can reach a Live one.
void flood(const RankContext& context);
// For a model with recurring goals, both in turn until nothing changes. Returns whether any lives.
bool prune_recurring(const RankContext& context);

struct SearchDigest {
  std::uint64_t model = 0;  // with the options that change its nodes
  std::uint64_t step = 0;   // how the nodes are encoded

  friend bool operator==(const SearchDigest&, const SearchDigest&) = default;
};

// Rank 0 alone touches the file.
void save_checkpoint(const RankContext& context, const std::string& path, SearchDigest digest);
// Returns false, and loads nothing, if the file's nodes are encoded otherwise. Throws InputError for another model.
bool load_checkpoint(const RankContext& context, const std::string& path, SearchDigest digest);

}  // namespace stcsp::cluster
