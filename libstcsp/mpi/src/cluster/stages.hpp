// The stages of a distributed search. Every rank calls each of them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cluster/post.hpp"
#include "cluster/shard.hpp"
#include "cluster/team.hpp"
#include "support/budget.hpp"

namespace stcsp::cluster {

// What one rank works with.
struct Site {
  Team& team;
  Post& post;
  Shard& shard;
  detail::Budget& budget;
};

void add_initial_node(const Site& site);
// Expands the frontiers until all are empty, and then returns true; or pauses after `seconds`.
bool explore(const Site& site, std::optional<double> seconds);

// Finds the fate of the accepting nodes, and returns how many live on all ranks.
std::uint64_t remove_dead_ends(const Site& site);
// Makes Live every node that can reach a Live one.
void flood(const Site& site);
// For a model with recurring goals, both in turn until nothing changes. Returns whether any lives.
bool prune_recurring(const Site& site);

// `digest` stands for the model and the options that shape its nodes. Rank 0 alone touches the file.
void save_checkpoint(const Site& site, const std::string& path, std::uint64_t digest);
void load_checkpoint(const Site& site, const std::string& path, std::uint64_t digest);

}  // namespace stcsp::cluster
