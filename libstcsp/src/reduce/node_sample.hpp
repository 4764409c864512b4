// The first nodes of a breadth-first search. They refute false guesses cheaply, and show what a true one would spare.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_set>
#include <vector>

#include "explore/expansion/expansion_driver.hpp"
#include "reduce/job.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

class NodeSample {
 public:
  NodeSample(const Step& step, Budget& budget);

  // Until it has that many nodes, or all.
  Job grow_to(std::size_t nodes);
  [[nodiscard]] bool whole() const { return expanded_ == size(); }
  [[nodiscard]] std::size_t size() const { return times_.size(); }
  [[nodiscard]] const std::uint64_t* key(std::size_t node) const { return &keys_[node * step_.key_words]; }
  [[nodiscard]] Value value(std::size_t node, std::size_t index) const { return step_.field(index).read(key(node)); }
  [[nodiscard]] std::uint64_t time(std::size_t node) const { return times_[node]; }
  [[nodiscard]] const Step& step() const { return step_; }

  // The keys of the children of any node, unless they are many or hard to find.
  std::optional<std::vector<std::uint64_t>> children(const std::uint64_t* key);

 private:
  const Step& step_;
  Budget& budget_;
  ExpansionDriver driver_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> times_;
  std::unordered_set<std::uint64_t> hashes_;  // a collision only makes the sample smaller
  std::size_t expanded_ = 0;
  std::vector<std::uint64_t> batch_;  // the keys that are being expanded
  BatchPath position_;
};

}  // namespace stcsp::detail
