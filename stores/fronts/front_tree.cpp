// Each front is a k-d tree. An entry has a corner: the best value of each field among the entries below it. A search
// skips each subtree whose corner does not cover the node. A new node takes the place of an entry on its way down that
// it subsumes; other subsumed entries stay.
#include "fronts/fronts.hpp"
#include "fronts/grouped_fronts.hpp"

namespace stcsp::stores {
namespace {

class FrontTree final : public GroupedFronts {
 public:
  FrontTree(const NodeOrder& order, std::pmr::memory_resource* memory)
      : GroupedFronts(order, memory, kLinks + order.key_words(), kMostEarned), pending_(memory) {
    for (const KeyField& field : order.fields()) {
      if (field.better == Better::More || field.better == Better::Less) ordered_.push_back(&field);
    }
  }

 private:
  static constexpr std::uint32_t kMostEarned = 32'000;
  // An entry's extra words: its two children, the field that parts them plus 1, and then the corner.
  static constexpr std::size_t kLinks = 2;

  std::uint32_t child(std::uint32_t entry, unsigned side) {
    return static_cast<std::uint32_t>(*extra(entry) >> 32 * side);
  }
  std::uint64_t* corner(std::uint32_t entry) { return extra(entry) + kLinks; }

  std::uint32_t find(std::uint32_t first, const ReachedNode& node, bool or_itself) override {
    for (pending_.assign(1, first); !pending_.empty();) {
      const std::uint32_t entry = pending_.back();
      pending_.pop_back();
      if (entry == kNone || !order_.covers(corner(entry), node.key)) continue;
      if (answers(entry, node, or_itself)) return entry;
      pending_.push_back(child(entry, 0));
      pending_.push_back(child(entry, 1));
    }
    return kNone;
  }

  // The first node that passes an entry picks its field: the next one, after the parent's, in which the two differ.
  // Side 1 has the nodes that are better in it, and for two values those that equal a good entry.
  unsigned side_for(std::uint32_t entry, const ReachedNode& node, std::size_t& field) {
    if (ordered_.empty()) return 0;
    const std::uint64_t* const held = node_of(entry).key;
    std::uint64_t& chosen = extra(entry)[1];
    for (std::size_t tried = 0; chosen == 0; ++tried) {
      field = (field + 1) % ordered_.size();
      if (tried == ordered_.size() || ordered_[field]->read(held) != ordered_[field]->read(node.key))
        chosen = field + 1;
    }
    field = chosen - 1;
    const KeyField& parting = *ordered_[field];
    const Value value = parting.read(node.key);
    const bool higher = value > parting.read(held) || value == parting.range.max;
    return higher == (parting.better == Better::More) ? 1 : 0;
  }

  std::uint32_t remove_subsumed(std::uint32_t& first, const ReachedNode& node) override {
    replaced_ = kNone;
    std::size_t field = 0;
    for (std::uint32_t entry = first; entry != kNone; entry = child(entry, side_for(entry, node, field))) {
      if (!order_.subsumes(node, node_of(entry))) continue;
      replaced_ = entry;
      return 1;
    }
    return 0;
  }

  void add(std::uint32_t& first, const ReachedNode& node) override {
    std::size_t field = 0;
    std::uint32_t parent = kNone;
    unsigned side = 0;
    for (std::uint32_t entry = first; entry != kNone; entry = child(parent = entry, side)) {
      order_.widen(corner(entry), node.key);
      if (entry == replaced_) return overwrite(entry, node);
      side = side_for(entry, node, field);
    }
    const std::uint32_t entry = make_entry(node);
    std::copy_n(node.key, words_, corner(entry));
    if (parent == kNone) {
      first = entry;
    } else {
      *extra(parent) |= std::uint64_t{entry} << 32 * side;
    }
  }

  std::vector<const KeyField*> ordered_;
  std::pmr::vector<std::uint32_t> pending_;
  std::uint32_t replaced_ = kNone;  // what remove_subsumed() left for add() to overwrite
};

}  // namespace

std::unique_ptr<FrontStore> make_front_tree(const NodeOrder& order, std::pmr::memory_resource* memory) {
  return std::make_unique<FrontTree>(order, memory);
}

}  // namespace stcsp::stores
