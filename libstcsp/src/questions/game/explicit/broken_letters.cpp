// The step is fast on a conjunction, so it lists the letters that keep the assumptions. The rest are cut out of the box
// of all letters.
#include "questions/game/explicit/broken_letters.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "automaton/box_cutter.hpp"
#include "normalise/terms/walk.hpp"
#include "questions/game/explicit/game_graph.hpp"

namespace stcsp::detail {

AssumptionStep::AssumptionStep(GameSystem game, const std::vector<Variable>& variables, Roles roles,
                               bool controller_first, Budget& budget)
    : budget_(budget), controller_first_(controller_first), registers_{0} {
  if (controller_first) std::swap(roles.inputs, roles.outputs);
  first_variables_ = roles.inputs.size();
  order_ = std::move(roles.inputs);
  order_.insert(order_.end(), roles.outputs.begin(), roles.outputs.end());
  declared_ = declared_box(variables, order_);

  TransitionSystem& system = game.system;
  system.constraints = std::move(game.assumptions);
  for (const Term leaf : LeafFinder(system.terms, budget)(system.terms.all(system.constraints), Kind::Register)) {
    registers_.push_back(system.terms.index(leaf));
  }
  // With no next value to tell them apart, the letters stay in few boxes.
  for (Register& held : std::span(system.registers).subspan(1)) held.next = system.terms.constant(held.initial);
  step_ = compile(system, {}, budget);
}

void AssumptionStep::project(const Step& whole, const std::uint64_t* node, std::span<std::uint64_t> key) const {
  std::ranges::fill(key, 0);
  for (const std::size_t index : registers_) {
    step_.field(index).write(key.data(), whole.field(index).read(node));
  }
}

std::vector<BrokenLetters> AssumptionStep::find(std::span<const std::uint64_t> keys) const {
  std::vector<BrokenLetters> broken(keys.size() / step_.key_words);
  for (BrokenLetters& letters : broken) letters.boxes.reset(order_.size());
  make_stepper(step_, budget_)->expand(keys, [&](const Children& children) {
    budget_.spend(kWorkToCutABox * children.count);
    for (std::size_t child = 0; child < children.count; ++child) {
      Boxes& kept = broken[children.parents[child]].boxes;
      kept.make_room(budget_);
      const std::span<Range> box = kept.add();
      for (std::size_t at = 0; at < box.size(); ++at) {
        box[at] = step_.layout.read(children.labels + child * step_.layout.words, order_[at]);
      }
    }
    return true;
  });
  for (BrokenLetters& letters : broken) letters = complement(std::move(letters.boxes));
  return broken;
}

BrokenLetters AssumptionStep::complement(Boxes kept) const {
  constexpr StateId kByInputs = 0;
  constexpr StateId kByController = 1;
  const std::size_t kept_count = kept.size();
  BoxCutter cutter(budget_);

  // The first moves after which no letter keeps the assumptions.
  Boxes first_moves;
  first_moves.reset(first_variables_);
  for (std::size_t box = 0; box < kept_count; ++box) {
    std::ranges::copy(kept[box].first(first_variables_), first_moves.add().begin());
  }
  std::ranges::copy(std::span(declared_).first(first_variables_), first_moves.add().begin());
  cutter.cut(first_moves,
             [&](std::span<const BoxId> boxes) { return std::ranges::min(boxes) < kept_count ? kNoState : 0; });
  for (std::size_t piece = 0; piece < cutter.tags().size(); ++piece) {
    const std::span<Range> box = kept.add();
    std::ranges::copy(declared_, box.begin());
    std::ranges::copy(cutter.pieces()[piece], box.begin());
  }

  const std::size_t every_letter = kept.size();
  std::ranges::copy(declared_, kept.add().begin());
  cutter.cut(kept, [&](std::span<const BoxId> boxes) {
    const BoxId least = std::ranges::min(boxes);
    if (least < kept_count) return kNoState;
    const bool by_first = least != every_letter;
    return kept_count != 0 && by_first == controller_first_ ? kByController : kByInputs;
  });
  BrokenLetters broken;
  broken.boxes.reset(order_.size());
  for (std::size_t piece = 0; piece < cutter.tags().size(); ++piece) {
    broken.boxes.make_room(budget_);
    const std::span<Range> box = broken.boxes.add();
    for (std::size_t at = 0; at < box.size(); ++at) box[order_[at]] = cutter.pieces()[piece][at];
    broken.by_controller.push_back(cutter.tags()[piece] == kByController);
  }
  return broken;
}

}  // namespace stcsp::detail
