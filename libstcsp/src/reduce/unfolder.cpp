#include "reduce/unfolder.hpp"

#include <algorithm>
#include <utility>

#include "explore/node_set.hpp"

namespace stcsp::detail {

Unfolder::Unfolder(const Dominance& dominance, const Step& step, const std::uint64_t* start,
                   std::optional<std::size_t> cost_input, Budget& budget)
    : dominance_(dominance),
      step_(step),
      cost_input_(cost_input),
      stepper_(make_stepper(step, budget)),
      key_(start, start + step.key_words) {}

void Unfolder::follow(const std::uint64_t* child, bool in_step) {
  const std::size_t words = step_.key_words;
  // A plug-in does not tell how it renames, so its keys are compared by their representatives.
  const bool proved = dominance_.unproved().empty();
  std::vector<std::uint64_t> wanted(child, child + words);
  dominance_.rename(wanted.data(), renaming_);
  if (!proved) dominance_.represent(wanted.data(), 1);

  const std::vector<std::uint64_t> parent = key_;
  std::vector<std::uint64_t> compared;
  std::optional<std::pair<Value, bool>> best;  // its cost, and whether it differs from `wanted`
  stepper_->expand(parent, [&](const Children& children) {
    edges_ += children.count;
    compared.assign(children.keys, children.keys + children.count * words);
    if (!proved) dominance_.represent(compared.data(), children.count);
    for (std::size_t at = 0; at < children.count; ++at) {
      const bool differs = !std::ranges::equal(wanted, std::span(compared).subspan(at * words, words));
      if (differs && (in_step || !dominance_.subsumes(&compared[at * words], wanted.data()))) continue;
      const std::uint64_t* const label = children.labels + at * step_.layout.words;
      const std::pair rank(cost_input_ ? step_.layout.variables[*cost_input_].min.read(label) : 0, differs);
      if (best && *best <= rank) continue;
      best = rank;
      key_.assign(children.keys + at * words, children.keys + (at + 1) * words);
      label_.assign(label, label + step_.layout.words);
    }
    return !best || cost_input_.has_value();
  });
  if (best) return;
  if (proved) fail_on_changed_children();
  throw InputError("the rule of the dominance plug-in `" + dominance_.unproved() +
                   "` is false: no run follows the nodes that it led to");
}

}  // namespace stcsp::detail
