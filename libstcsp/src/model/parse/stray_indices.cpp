#include "model/parse/stray_indices.hpp"

#include <algorithm>
#include <utility>

#include "model/warnings.hpp"

namespace stcsp::detail {
namespace {

// The two low bits of a note; the others number the stray index.
enum Harm : std::uint32_t { kHarmless, kGuarded, kNeverTrue, kNeverDefined };

Harm harm_of(std::uint32_t note) { return static_cast<Harm>(note & 3); }

Harm harm_after(Op op, std::size_t position, Harm harm) {
  if (op == Op::First || op == Op::Next || op == Op::At) return harm;
  if (op == Op::And) return std::min(harm, kNeverTrue);
  const bool skippable = op == Op::Or || op == Op::Fby || ((op == Op::If || op == Op::Select) && position > 0);
  return harm == kNeverDefined && !skippable ? kNeverDefined : std::min(harm, kGuarded);
}

}  // namespace

std::uint32_t StrayIndices::add(Place place, std::string cause, bool may_refuse) {
  strays_.push_back({place, std::move(cause)});
  return static_cast<std::uint32_t>(strays_.size() - 1) << 2 | (may_refuse ? kNeverDefined : kGuarded);
}

std::uint32_t StrayIndices::carried(Op op, std::span<const Folded> operands) {
  std::uint32_t worst = 0;
  for (std::size_t position = 0; position < operands.size(); ++position) {
    const std::uint32_t note = operands[position].note;
    if (note == 0) continue;
    const Harm harm = harm_after(op, position, harm_of(note));
    if (harm > harm_of(worst)) worst = (note & ~3U) | harm;
  }
  return worst;
}

void StrayIndices::report(ModelData& model, const Folded& term, bool needed) {
  if (term.note == 0) return;
  if (needed && harm_of(term.note) >= kNeverTrue) refuse(model, term);
  const Stray& stray = strays_[term.note >> 2];
  if (warned_offsets_.insert(stray.place.offset).second) {
    warn(model, stray.place, stray.cause + "; the element is undefined");
  }
}

void StrayIndices::refuse(const ModelData& model, const Folded& term) const {
  const Stray& stray = strays_[term.note >> 2];
  model.sources.fail(stray.place, stray.cause);
}

}  // namespace stcsp::detail
