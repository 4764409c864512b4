// Turns a chain of representatives into a true run, edge by edge. The run stays at least as well placed as the chain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "reduce/dominance.hpp"

namespace stcsp::detail {

class Unfolder {
 public:
  // The run and the chain both begin at `start`.
  Unfolder(const Dominance& dominance, const Step& step, const std::uint64_t* start,
           std::optional<std::size_t> cost_input, Budget& budget);

  // `child` is a child of the chain's last node, and its representative comes next. With `in_step`, the run has kept
  // to nodes that are alike to the chain's, and goes on so. Throws InputError if a plug-in's rule proves false.
  void follow(const std::uint64_t* child, bool in_step);

  // The end of the run, and the label of its last edge.
  [[nodiscard]] const std::vector<std::uint64_t>& key() const { return key_; }
  [[nodiscard]] const std::uint64_t* label() const { return label_.data(); }
  [[nodiscard]] std::uint64_t edges_seen() const { return edges_; }

 private:
  const Dominance& dominance_;
  const Step& step_;
  std::optional<std::size_t> cost_input_;
  std::unique_ptr<Stepper> stepper_;
  Renaming renaming_;
  std::vector<std::uint64_t> key_;
  std::vector<std::uint64_t> label_;
  std::uint64_t edges_ = 0;
};

}  // namespace stcsp::detail
