// Holds a FrontStore against a plain list of all the nodes that it has added.
#include <algorithm>
#include <array>
#include <memory_resource>
#include <random>

#include "fronts/fronts.hpp"
#include "reduce/subsumption/field_order.hpp"

namespace stcsp {
namespace {

struct HeldNode {
  std::array<std::uint64_t, 2> key{};
  Value cost = 0;
  std::uint64_t time = 0;

  [[nodiscard]] ReachedNode node() const { return {key.data(), cost, time}; }
  friend bool operator==(const HeldNode&, const HeldNode&) = default;
};

// The clock, and then up to 12 fields in two words.
DominanceRule random_rule(std::mt19937_64& random) {
  DominanceRule rule;
  rule.key_words = 2;
  rule.fields.resize(2 + random() % 12);
  for (std::uint32_t index = 1; index < rule.fields.size(); ++index) {
    const std::uint64_t mask = random() % 2 == 0 ? 1 : 7;
    const auto better = index < 3 ? static_cast<Better>(random() % 4) : random() % 2 == 0 ? Better::More : Better::Less;
    rule.fields[index] = {"", {-1, static_cast<Value>(mask) - 1}, index % 2, 3 * index, mask, better};
  }
  return rule;
}

std::string first_breach(FrontStore& store, const NodeOrder& order, std::mt19937_64& random) {
  constexpr int kNodes = 400;
  std::vector<HeldNode> added;
  for (int count = 0; count < kNodes; ++count) {
    HeldNode next{{}, static_cast<Value>(random() % 3) - 1, random() % 3};
    for (const KeyField& field : order.fields())
      field.write(next.key.data(), field.range.min + static_cast<Value>(random() & field.mask));
    if (!added.empty() && random() % 4 == 0) next.key = added[random() % added.size()].key;
    const auto subsumes = [&](const HeldNode& held) { return order.subsumes(held.node(), next.node()); };
    const auto repeats = [&](const HeldNode& held) { return held.key == next.key && subsumes(held); };
    if (store.subsumed(next.node()) &&
        std::ranges::none_of(added, [&](const HeldNode& held) { return held != next && subsumes(held); })) {
      return "subsumed() is true for a node that no other subsumes";
    }
    // The store must keep a copy.
    HeldNode lent = next;
    const bool inserted = store.insert(lent.node());
    lent.key.fill(0);
    if (!inserted && std::ranges::none_of(added, subsumes)) return "insert() refuses a node that no other subsumes";
    if (inserted && std::ranges::any_of(added, repeats)) return "insert() adds a key again that was reached no better";
    if (inserted) added.push_back(next);
  }
  return {};
}

}  // namespace

std::string check_front_store(const MakeFrontStore& make) {
  constexpr std::uint64_t kOrders = 24;
  for (std::uint64_t seed = 0; seed < kOrders; ++seed) {
    std::mt19937_64 random(seed);
    const detail::FieldOrder order(random_rule(random), 0);
    const std::unique_ptr<FrontStore> store = make(order, std::pmr::new_delete_resource());
    if (!store) return "it makes no store";
    if (std::string breach = first_breach(*store, order, random); !breach.empty()) return breach;
  }
  return {};
}

std::vector<DominanceType> builtin_dominance() {
  return {{"list", "Each front is a list; for one ordered field", {}, stores::make_front_list},
          {"tree", "Each front is a k-d tree; for several ordered fields", {}, stores::make_front_tree}};
}

}  // namespace stcsp
