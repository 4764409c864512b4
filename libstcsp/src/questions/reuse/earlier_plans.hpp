// The plans that a call has handed out, which the next search must not find again.
//
// Their rows form a trie. Every other plan follows the trie for a while and then leaves it, after which it is free. So
// the next search starts from all the ways to leave the trie. Plans are told apart by their rows and not by their
// edges, so this also holds where one edge has many letters, or a step that guesses has many edges for one letter.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "questions/reuse/paths.hpp"

namespace stcsp::detail::reuse {

class EarlierPlans {
 public:
  // The rows of a plan up to and including its goal time, or with no goal those of the priced times.
  void add(std::span<const Letter> rows);
  // Adds paths to the tree, and returns those from which each plan is new. They cover every new plan from `starts`.
  std::vector<std::uint32_t> leave(std::vector<std::uint32_t> starts, PathTree& tree, const PathRules& rules,
                                   const QueryCall& call) const;

 private:
  struct Vertex {
    std::map<Letter, std::uint32_t> children;
    bool ends_plan = false;
  };
  class Walk;

  std::vector<Vertex> vertices_;
};

}  // namespace stcsp::detail::reuse
