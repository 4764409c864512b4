// `a <= b @ 50` can wait 50 steps and remember every `a` since, or guess `b @ 50` and remember that.
#include <unordered_map>

#include "normalise/formulas.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class Guesser {
 public:
  Guesser(Formulas& formulas, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), budget_(budget), leaves_(terms_, budget) {}

  // The formulas are checked together.
  void improve(std::initializer_list<Term*> together) {
    Extent extent{.latest = 0, .anchor = 0};
    for (const Term* formula : together) extent.include(formulas_.extent(*formula));
    if (extent.anchor <= extent.latest) return;
    double stream_bits = 0;
    double guessed_bits = 0;
    std::vector<Term> far;
    for (const Term* formula : together) {
      stream_bits += bits_of(*formula, Kind::Stream);
      add_far_parts(*formula, extent.latest, far);
    }
    for (const Term part : far) guessed_bits += bits_for(terms_.range(part));
    if (static_cast<double>(extent.anchor - extent.latest) * stream_bits <=
        std::max(guessed_bits, budget_.threshold(kCheapBits)))
      return;
    Rewriter guessed(terms_, budget_, nullptr, Kind::Anchor);
    for (const Term part : far) guessed.define(part, guess_for(part));
    for (Term* formula : together) *formula = guessed(*formula);
  }

  std::vector<Term> checks;

 private:
  double bits_of(Term term, Kind kind) {
    double bits = 0;
    for (const Term leaf : leaves_(term, kind)) bits += bits_for(terms_.range(leaf));
    return bits;
  }

  // The constant parts that are known only after `time`, each as large as makes it no wider than its leaves.
  void add_far_parts(Term root, Value time, std::vector<Term>& far) {
    visit_once({&root, 1}, [&](Term term) {
      budget_.poll();
      if (formulas_.extent(term).anchor <= time) return kNoTerms;
      if (recurs(terms_, term) || bits_for(terms_.range(term)) > bits_of(term, Kind::Anchor))
        return terms_.operands(term);
      far.push_back(term);
      return kNoTerms;
    });
  }

  Term guess_for(Term value) {
    const auto [entry, added] = guesses_.try_emplace(value);
    if (added) {
      formulas_.streams.push_back(terms_.range(value));
      entry->second = formulas_.anchor(formulas_.streams.size() - 1, 0);
      checks.push_back(terms_.eq(entry->second, value));
    }
    return entry->second;
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  std::unordered_map<Term, Term> guesses_;
};

}  // namespace

void guess_far_values(Formulas& formulas, Budget& budget) {
  Guesser guesser(formulas, budget);
  for (Term& formula : formulas.always) guesser.improve({&formula});
  for (Until& until : formulas.untils) guesser.improve({&until.holds, &until.goal});
  // A wrong guess fails within a fixed time, so no cycle of the subset construction holds more than one node.
  for (Response& response : formulas.responses) guesser.improve({&response.trigger, &response.goal});
  formulas.always.insert(formulas.always.end(), guesser.checks.begin(), guesser.checks.end());
}

}  // namespace stcsp::detail
