// The *cone* begins with what the goals and the cost read, and takes in what the next values of its registers read. The
// other constraints fall into parts that share no input outside the cone. A part is harmless if, for all values of its
// registers and of the cone's inputs, some values of its own inputs keep it. All that another part reads joins the
// cone.
#include "reduce/bounds/relevance.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "normalise/specialise.hpp"
#include "reduce/bounds/actions.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kMostWorkOnHarmlessParts = 2'000'000;
constexpr int kMostConeRounds = 16;

class ConeFinder {
 public:
  ConeFinder(TransitionSystem& system, Range times, Budget& budget)
      : terms_(system.terms),
        registers_(system.registers.size()),
        step_(specialise(system, times, budget)),
        ticker_(budget),
        leaves_(terms_, budget),
        program_(terms_, registers_),
        in_cone_(registers_ + system.inputs.size()),
        visited_(terms_.size()) {
    for (const Register& held : system.registers) ranges_.push_back(held.range);
    ranges_[0] = times;
    ranges_.insert(ranges_.end(), system.inputs.begin(), system.inputs.end());
  }

  [[nodiscard]] bool in_cone(Slot slot) const { return in_cone_[slot]; }
  void add_register(Slot held) {
    in_cone_[held] = true;
    add(step_.next[held]);
  }
  void add_input(std::size_t input) { add(step_.inputs[input]); }

  // Returns false if it gives up.
  bool close() {
    for (int round = 0; round < kMostConeRounds; ++round) {
      if (std::all_of(in_cone_.begin(), in_cone_.begin() + static_cast<std::ptrdiff_t>(registers_), std::identity()))
        return false;
      std::vector<Term> harmful;
      for (const auto& [name, part] : outer_parts()) {
        if (!is_harmless(part)) harmful.insert(harmful.end(), part.begin(), part.end());
      }
      if (harmful.empty()) return true;
      for (const Term constraint : harmful) add(constraint);
    }
    return false;
  }

 private:
  void add(Term root) {
    for (std::vector<Term> pending{root}; !pending.empty(); ticker_.tick()) {
      const Term term = pending.back();
      pending.pop_back();
      if (visited_[number(term)]) continue;
      visited_[number(term)] = true;
      pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
      if (terms_.kind(term) == Kind::Register) pending.push_back(step_.next[terms_.index(term)]);
      if (terms_.kind(term) == Kind::Register || terms_.kind(term) == Kind::Input)
        in_cone_[slot_of(terms_, term, registers_)] = true;
    }
  }

  std::vector<Slot> slots_read(Term term) {
    std::vector<Slot> slots;
    for (const Kind kind : {Kind::Register, Kind::Input}) {
      for (const Term leaf : leaves_(term, kind)) slots.push_back(slot_of(terms_, leaf, registers_));
    }
    return slots;
  }

  std::map<Slot, std::vector<Term>> outer_parts() {
    std::vector<Slot> leaders(in_cone_.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader = [&](Slot slot) {
      while (leaders[slot] != slot) slot = leaders[slot] = leaders[leaders[slot]];
      return slot;
    };
    std::vector<std::pair<Slot, Term>> outer;
    for (const Term constraint : step_.constraints) {
      if (visited_[number(constraint)]) continue;
      std::vector<Slot> slots = slots_read(constraint);
      std::erase_if(slots, [&](Slot slot) { return in_cone_[slot]; });
      for (const Slot slot : slots) leaders[leader(slot)] = leader(slots[0]);
      if (!slots.empty()) outer.emplace_back(slots[0], constraint);
    }
    std::map<Slot, std::vector<Term>> parts;
    for (const auto& [slot, constraint] : outer) parts[leader(slot)].push_back(constraint);
    return parts;
  }

  bool is_harmless(const std::vector<Term>& part) {
    constexpr std::size_t kMostSlots = 64;
    if (program_.work > kMostWorkOnHarmlessParts) return false;
    std::vector<bool> known(in_cone_.size());
    given_.clear();
    own_.clear();
    for (const Term constraint : part) {
      for (const Slot slot : slots_read(constraint)) {
        if (!known[slot]) (slot < registers_ || in_cone_[slot] ? given_ : own_).push_back(slot);
        known[slot] = true;
      }
    }
    constraints_ = part.size();
    program_.compile(part, known);
    return given_.size() + own_.size() <= kMostSlots && holds(true, 0);
  }

  // For all values of the given slots from `place` on, or for some of the part's own inputs.
  bool holds(bool for_all, std::size_t place) {
    program_.run(ranges_);
    bool surely = true;
    for (std::size_t root = 0; root < constraints_; ++root) {
      if (program_.result(root).max == 0) return false;
      surely = surely && program_.result(root).min != 0;
    }
    if (surely || ++program_.work > kMostWorkOnHarmlessParts) return surely;
    const std::vector<Slot>& slots = for_all ? given_ : own_;
    while (place < slots.size() && is_single(ranges_[slots[place]])) ++place;
    if (place == slots.size()) return for_all && holds(false, 0);
    Range& range = ranges_[slots[place]];
    const Range whole = range;
    range.max = whole.min + static_cast<Value>(spread(whole) / 2);
    bool result = holds(for_all, place);
    range = {range.max + 1, whole.max};
    if (result == for_all) result = holds(for_all, place);
    range = whole;
    return result;
  }

  const Terms& terms_;
  std::size_t registers_;
  SpecialisedStep step_;
  Ticker ticker_;
  LeafFinder leaves_;
  RangeProgram program_;
  std::vector<bool> in_cone_;  // by slot
  std::vector<bool> visited_;  // by term: all that it reads is in the cone
  std::vector<Range> ranges_;  // by slot
  // Of the part at hand.
  std::vector<Slot> given_;
  std::vector<Slot> own_;
  std::size_t constraints_ = 0;
};

}  // namespace

std::shared_ptr<const Relevance> find_relevance(TransitionSystem& system, const Step& step,
                                                std::optional<std::size_t> cost_input, Budget& budget) {
  const Range times = projected_times(system, budget);
  ConeFinder cone(system, times, budget);
  for (Slot slot = 0; slot < system.registers.size(); ++slot) {
    const Register& held = system.registers[slot];
    if (slot == 0 || held.owes_until || held.counts_round || is_single(held.range)) cone.add_register(slot);
  }
  if (cost_input) cone.add_input(*cost_input);
  if (!cone.close()) return nullptr;
  Relevance relevance{step.field(0), times.min, std::vector<std::uint64_t>(step.key_words, ~std::uint64_t{0}), {}};
  for (Slot slot = 0; slot < system.registers.size(); ++slot) {
    if (cone.in_cone(slot)) continue;
    const BitField& field = step.field(slot);
    relevance.kept_bits[field.word] &= ~(field.mask << field.shift);
    relevance.ignored.push_back(slot);
  }
  return std::make_shared<const Relevance>(std::move(relevance));
}

}  // namespace stcsp::detail
