#include "reduce/symmetry/alike_parts.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "reduce/symmetry/proof.hpp"
#include "reduce/symmetry/term_graph.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSampleForPointers = 256;

const AlikeParts::Naming* naming_of(const AlikeParts& parts, std::size_t pointer) {
  for (const AlikeParts::Naming& naming : parts.namings) {
    if (std::ranges::binary_search(naming.registers, pointer)) return &naming;
  }
  return nullptr;
}

bool is_in_family(const AlikeParts& parts, std::size_t index) {
  return std::ranges::any_of(parts.registers,
                             [&](const auto& family) { return std::ranges::count(family, index) != 0; });
}

bool may_change(const AlikeParts& parts, std::size_t index) {
  return is_in_family(parts, index) || naming_of(parts, index) != nullptr;
}

// The values that an `enum` has to spare are alike too, but no node holds them.
bool changes_some_node(const AlikeParts& parts, const NodeSample& sample) {
  for (const AlikeParts::Naming& naming : parts.namings) {
    std::set<Value> names;
    for (const std::vector<Value>& family : naming.families) names.insert(family.begin(), family.end());
    for (const std::size_t pointer : naming.registers) {
      for (std::size_t node = 1; node < std::min(sample.size(), kSampleForPointers); ++node) {
        if (names.contains(sample.value(node, pointer))) return true;
      }
    }
  }
  return !parts.registers.empty();
}

// The most frequent value of a register with which the pointer always holds `reset`.
std::optional<AlikeParts::Idle> idle_condition(const AlikeParts& parts, std::size_t pointer, Value reset,
                                               const NodeSample& sample) {
  std::optional<AlikeParts::Idle> best;
  std::size_t most = 0;
  for (std::size_t index = 1; index < sample.step().fields().size(); ++index) {
    if (may_change(parts, index)) continue;
    std::map<Value, std::size_t> counts;
    std::set<Value> in_use;
    for (std::size_t node = 1; node < std::min(sample.size(), kSampleForPointers); ++node) {
      ++counts[sample.value(node, index)];
      if (sample.value(node, pointer) != reset) in_use.insert(sample.value(node, index));
    }
    for (const auto& [value, count] : counts) {
      if (in_use.contains(value) || count <= most) continue;
      best = {index, value};
      most = count;
    }
  }
  return best;
}

// The guess with idle pointers, and the guess without the parts that a pointer is reset to; or the guess itself.
std::vector<AlikeParts> variants(const AlikeParts& guess, const TermGraph& graph, const NodeSample& sample) {
  AlikeParts with_idle = guess;
  std::set<std::size_t, std::greater<>> special;
  for (const AlikeParts::Naming& naming : guess.namings) {
    for (const std::vector<Value>& family : naming.families) {
      for (std::size_t part = 0; part < guess.size; ++part) {
        if (!graph.is_reset(naming.sort, family[part])) continue;
        special.insert(part);
        for (const std::size_t pointer : naming.registers) {
          if (is_in_family(guess, pointer)) continue;
          if (const auto idle = idle_condition(guess, pointer, family[part], sample)) with_idle.idle[pointer] = *idle;
        }
      }
    }
  }
  std::vector<AlikeParts> found;
  if (!with_idle.idle.empty()) found.push_back(std::move(with_idle));
  AlikeParts fewer = guess;
  for (const std::size_t part : special) {
    const auto drop = [&](auto& families) {
      for (auto& family : families) family.erase(family.begin() + static_cast<std::ptrdiff_t>(part));
    };
    drop(fewer.registers);
    drop(fewer.inputs);
    for (AlikeParts::Naming& naming : fewer.namings) drop(naming.families);
    --fewer.size;
  }
  if (fewer.size > 1) found.push_back(std::move(fewer));
  return found;
}

// A trace is mapped back with one order of the parts for each set, which needs this.
bool commute(const AlikeParts& a, const AlikeParts& b, std::size_t registers) {
  using Entry = std::pair<std::size_t, Value>;  // a register with a value
  std::set<Value> names{0};
  for (const auto& [one, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    for (const auto& [pointer, idle] : one->idle) {
      if (is_in_family(*other, pointer) || may_change(*other, idle.index)) return false;
    }
    for (const AlikeParts::Naming& naming : one->namings) {
      for (const std::vector<Value>& family : naming.families) names.insert(family.begin(), family.end());
    }
  }
  const auto moved = [](const AlikeParts& parts, const Exchange& exchange, Entry entry) {
    if (const AlikeParts::Naming* naming = naming_of(parts, entry.first)) {
      entry.second = Exchange::image(exchange.names.at(naming->sort), entry.second);
    }
    return Entry(Exchange::image(exchange.registers, entry.first), entry.second);
  };
  for (const Exchange& x : generators(a)) {
    for (const Exchange& y : generators(b)) {
      for (std::size_t index = 0; index < registers; ++index) {
        for (const Value name : names) {
          if (moved(a, x, moved(b, y, {index, name})) != moved(b, y, moved(a, x, {index, name}))) return false;
          if (naming_of(a, index) == nullptr && naming_of(b, index) == nullptr) break;
        }
      }
    }
  }
  return true;
}

}  // namespace

Exchange::Exchange(const AlikeParts& parts, const PartOrder& order) {
  const auto add = [&](auto& map, const auto& families) {
    for (const auto& family : families) {
      for (std::size_t part = 0; part < parts.size; ++part) map[family[part]] = family[order[part]];
    }
  };
  add(registers, parts.registers);
  add(inputs, parts.inputs);
  for (const AlikeParts::Naming& naming : parts.namings) add(names[naming.sort], naming.families);
}

std::vector<Exchange> generators(const AlikeParts& parts) {
  PartOrder order(parts.size);
  std::iota(order.begin(), order.end(), 0);
  std::swap(order[0], order[1]);
  std::vector<Exchange> found{Exchange(parts, order)};
  std::iota(order.begin(), order.end(), 1);
  order.back() = 0;
  if (parts.size > 2) found.emplace_back(parts, order);
  return found;
}

Job find_alike_parts(const LaterStep& step, NodeSample& sample, std::vector<AlikeParts>& found, Budget& budget) {
  constexpr std::uint64_t kWorkPerOperand = 100;
  co_yield step.size* kWorkPerOperand;
  const Sorts sorts(step, budget);
  TermGraph graph(step, sorts, budget);
  co_yield graph.work();
  const std::vector<std::vector<TermGraph::Vertex>> cells = graph.cells();
  for (const std::vector<TermGraph::Vertex>& anchors : cells) {
    co_yield graph.work();
    const std::optional<AlikeParts> guess = graph.guess(anchors);
    if (!guess) continue;
    if (std::ranges::any_of(guess->namings, [](const auto& naming) { return !naming.registers.empty(); })) {
      for (Job job = sample.grow_to(kSampleForPointers); job.resume();) co_yield job.next_work();
    }
    if (!changes_some_node(*guess, sample)) continue;
    const std::vector<AlikeParts> tried = variants(*guess, graph, sample);
    for (const AlikeParts& parts : tried) {
      const auto fits = [&](const AlikeParts& earlier) { return commute(earlier, parts, step.registers()); };
      if (!std::ranges::all_of(found, fits)) continue;
      bool proved = false;
      for (Job job = prove_alike(step, sorts, parts, proved, budget); job.resume();) co_yield job.next_work();
      if (!proved) continue;
      found.push_back(parts);
      break;
    }
  }
}

}  // namespace stcsp::detail
