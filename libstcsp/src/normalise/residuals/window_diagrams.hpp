// From formulas over a window of times to their decision diagrams.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "normalise/residuals/alphabet.hpp"
#include "normalise/residuals/diagrams.hpp"
#include "normalise/timeline.hpp"

namespace stcsp::detail {

// The leaves of a formula's diagram are constant terms.
constexpr Diagrams::Node leaf_of(Term constant) { return Diagrams::leaf(number(constant)); }
constexpr Term constant_of(Diagrams::Node leaf) { return Term{Diagrams::payload(leaf)}; }

// The formulas read streams only, at offsets from 0 to a bound that keeps the diagrams shallow.
class WindowDiagrams {
 public:
  WindowDiagrams(Terms& terms, Timeline& timeline, WindowEffort& effort, Budget& budget)
      : terms_(terms), timeline_(timeline), effort_(effort), results_(budget) {}

  // The largest parts that read one time only, moved to offset 0.
  std::vector<Term> atoms_of(std::span<const Term> formulas);
  // Every call has the same alphabet, which knows the atoms of `formula`, and the same diagrams.
  Diagrams::Node diagram_of(Term formula, const Alphabet& alphabet, Diagrams& diagrams);

 private:
  // A term as an operator on operands, of which those from one time are joined where the operator allows it.
  struct Shape {
    Kind kind = Kind::Constant;
    std::vector<Term> operands;
  };

  bool reads_one_time(Term term) { return timeline_.extent(term).span() == 0; }
  Term atom_of(Term term) { return timeline_.shifted(term, -timeline_.extent(term).latest); }
  const Shape& shape_of(Term term);
  Diagrams::Node fold(Kind kind, std::span<const Diagrams::Node> operands, Diagrams& diagrams);
  Diagrams::Node apply(Term term, std::span<const Diagrams::Node> operands, Diagrams& diagrams);

  Terms& terms_;
  Timeline& timeline_;
  WindowEffort& effort_;
  std::unordered_map<Term, Shape> shapes_;
  Recurrence<Term, Diagrams::Node> results_;
};

}  // namespace stcsp::detail
