#include "symbolic/circuit/compared_words.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kNarrowestComparedWord = 5;
constexpr std::size_t kFewestComparedBits = 16;

// The wide words that make up a number.
struct Operands {
  std::vector<std::uint32_t> words;  // in order
  std::size_t bits = 0;              // that count at once, so of one branch only

  void add(const Operands& other, bool as_alternative) {
    std::vector<std::uint32_t> all;
    std::ranges::set_union(words, other.words, std::back_inserter(all));
    const bool disjoint = all.size() == words.size() + other.words.size();
    bits = disjoint && !as_alternative ? bits + other.bits : std::max(bits, other.bits);
    words = std::move(all);
  }
};

Operands word_alone(std::size_t word, Range range) {
  if (bits_for(range) < kNarrowestComparedWord) return {};
  return {{static_cast<std::uint32_t>(word)}, bits_for(range)};
}

}  // namespace

std::vector<std::vector<std::uint32_t>> find_compared_words(const Terms& terms, const StepTerms& step, Budget& budget) {
  std::vector<std::vector<std::uint32_t>> lists;
  const auto compare = [&](const Operands& operands) {
    if (operands.words.size() > 1 && operands.bits >= kFewestComparedBits) lists.push_back(operands.words);
  };
  Recurrence<Term, Operands> results(budget);
  const auto operands_of = [&](Term term) -> Operands {
    const Kind kind = terms.kind(term);
    if (kind == Kind::Register) return word_alone(terms.index(term), terms.range(term));
    if (kind == Kind::Input) return word_alone(step.next.size() + terms.index(term), terms.range(term));
    Operands all;
    const bool selects = kind == Kind::If || kind == Kind::Select || kind == Kind::Lookup;
    bool is_selector = selects;
    for (const Term part : terms.operands(term)) {
      const Operands found = results.ask(part);
      if (!std::exchange(is_selector, false)) all.add(found, selects);
    }
    if (results.waiting() || !terms.is_boolean(term)) return all;
    compare(all);
    return {};
  };
  for (const std::vector<Term>* checks : {&step.constraints, &step.others}) {
    for (const Term check : *checks) results.solve(check, operands_of);
  }
  for (std::size_t index = 0; index < step.next.size(); ++index) {
    Operands next = results.solve(step.next[index], operands_of);
    next.add(word_alone(index, terms.range(step.next[index])), false);
    compare(next);
  }
  return lists;
}

}  // namespace stcsp::detail
