// Each front is a linked list, the newest node first. A node is removed as soon as another subsumes it.
#include "fronts/fronts.hpp"
#include "fronts/grouped_fronts.hpp"

namespace stcsp::stores {
namespace {

class FrontList final : public GroupedFronts {
 public:
  FrontList(const NodeOrder& order, std::pmr::memory_resource* memory) : GroupedFronts(order, memory, 1, kMostEarned) {}

 private:
  static constexpr std::uint32_t kMostEarned = 2048;

  std::uint32_t next(std::uint32_t entry) { return static_cast<std::uint32_t>(*extra(entry)); }

  std::uint32_t find(std::uint32_t first, const ReachedNode& node, bool or_itself) override {
    while (first != kNone && !answers(first, node, or_itself)) first = next(first);
    return first;
  }

  std::uint32_t remove_subsumed(std::uint32_t& first, const ReachedNode& node) override {
    std::uint32_t removed = 0;
    for (std::uint32_t before = kNone, entry = first; entry != kNone;) {
      const std::uint32_t after = next(entry);
      const ReachedNode held = node_of(entry);
      if (node.no_worse_than(held) && order_.subsumes(node, held)) {
        if (before == kNone) {
          first = after;
        } else {
          *extra(before) = after;
        }
        free_entry(entry);
        ++removed;
      } else {
        before = entry;
      }
      entry = after;
    }
    return removed;
  }

  void add(std::uint32_t& first, const ReachedNode& node) override {
    const std::uint32_t entry = make_entry(node);
    *extra(entry) = first;
    first = entry;
  }
};

}  // namespace

std::unique_ptr<FrontStore> make_front_list(const NodeOrder& order, std::pmr::memory_resource* memory) {
  return std::make_unique<FrontList>(order, memory);
}

}  // namespace stcsp::stores
