#include <algorithm>
#include <optional>

#include "reduce/subsumption/field_order.hpp"
#include "reduce/subsumption/orders.hpp"

namespace stcsp::detail {
namespace {

using KeyList = std::vector<std::uint64_t>;

bool answers_each(const KeyList& better, const KeyList& worse, const FieldOrder& order, Budget& budget) {
  constexpr std::uint64_t kWorkPerComparison = 8;
  const std::size_t words = order.key_words();
  for (std::size_t asked = 0; asked < worse.size(); asked += words) {
    // The same inputs mostly serve, and they come at about the same place.
    std::size_t tried = 0;
    while (tried < better.size() && !order.subsumes({&better[(asked + tried) % better.size()]}, {&worse[asked]})) {
      tried += words;
    }
    budget.spend((tried + words) * kWorkPerComparison);
    if (tried == better.size()) return false;
  }
  return true;
}

// Returns whether it dropped a claim.
bool refute_at(const std::uint64_t* key, const FieldOrder& order, const Claims& proved, Claims& claims,
               NodeSample& sample, Budget& budget) {
  const std::optional<KeyList> worse = sample.children(key);
  bool dropped = false;
  for (std::size_t index = 0; worse && index < claims.size(); ++index) {
    const KeyField& field = order.fields()[index];
    for (const Better claim : {Better::More, Better::Less}) {
      const Value value = field.read(key);
      if (!includes(without(claims[index], proved[index]), claim)) continue;
      if (value == (claim == Better::More ? field.range.max : field.range.min)) continue;
      KeyList changed(key, key + order.key_words());
      field.write(changed.data(), claim == Better::More ? value + 1 : value - 1);
      const std::optional<KeyList> better = sample.children(changed.data());
      if (!better || answers_each(*better, *worse, order, budget)) continue;
      claims[index] = without(claims[index], claim);
      dropped = true;
    }
  }
  return dropped;
}

}  // namespace

Job refute_on_sample(const LaterStep& step, const Claims& proved, Claims& claims, NodeSample& sample, Budget& budget) {
  constexpr std::uint64_t kWorkPerRegister = 4000;
  constexpr unsigned kNodesWithoutSuccess = 12;
  std::uint64_t random = 0;
  for (unsigned failures = 0; failures < kNodesWithoutSuccess && claims != proved; ++failures) {
    co_yield step.registers() * kWorkPerRegister;
    DominanceRule rule;
    rule.key_words = sample.step().key_words;
    rule.fields = key_fields(*step.system, sample.step(), claims);
    const FieldOrder order(std::move(rule), step.first_time);
    random = stirred(random, 0);
    const std::uint64_t* const key = sample.key(random % sample.size());
    if (order.applies_to(key) && refute_at(key, order, proved, claims, sample, budget)) failures = 0;
  }
}

}  // namespace stcsp::detail
