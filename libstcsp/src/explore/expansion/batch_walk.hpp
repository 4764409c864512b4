// Walks the stepper's tree of batches from any batch on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "step/batch_guide.hpp"

namespace stcsp::detail {

// The way to a batch: at each depth, how many siblings come before. Empty for the beginning of an expansion.
using BatchPath = std::vector<std::uint64_t>;

// Moves `path` to the batch that comes next, which has this depth.
inline void move_on(BatchPath& path, std::size_t depth) {
  if (depth == path.size()) return path.push_back(0);
  path.resize(depth + 1);
  ++path.back();
}

using ChildTaker = std::function<void(const Children&)>;

class BatchWalk final : private BatchGuide {
 public:
  using BatchGuide::Order;
  using Visitor = std::function<Order(std::size_t depth, std::uint64_t work)>;

  BatchWalk(const Step& step, Budget& budget) : stepper_(make_guided_stepper(step, this, budget)) {}
  BatchWalk(const BatchWalk&) = delete;
  BatchWalk& operator=(const BatchWalk&) = delete;

  // Asks `visit` about the batch `from` and each later one. Returns false if it said to stop.
  bool run(std::span<const std::uint64_t> keys, std::span<const std::uint64_t> from, const Visitor& visit,
           const ChildTaker& take) {
    path_.clear();
    from_ = from;
    visit_ = &visit;
    return stepper_->expand(keys, [this, &take](const Children& children) {
      if (from_.empty()) take(children);
      return true;
    });
  }

  // The batch that was last asked about.
  [[nodiscard]] const BatchPath& path() const { return path_; }

 private:
  // On the way to `from_` only its ancestors are run again.
  Order before_batch(std::size_t depth, std::uint64_t work) override {
    move_on(path_, depth);
    if (!from_.empty()) {
      if (path_.back() < from_[depth]) return Order::Skip;
      if (depth + 1 < from_.size()) return Order::Run;
      from_ = {};
    }
    return (*visit_)(depth, work);
  }

  std::unique_ptr<Stepper> stepper_;
  BatchPath path_;
  std::span<const std::uint64_t> from_;  // until it is reached
  const Visitor* visit_ = nullptr;
};

}  // namespace stcsp::detail
