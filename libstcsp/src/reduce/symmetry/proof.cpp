#include "reduce/symmetry/proof.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "reduce/step_circuit.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkPerImageOperand = 60;

using NameMap = std::map<Value, Value>;
using ArrayNumbers = std::map<std::vector<Value>, std::uint32_t>;

// The value of each term at the exchanged node and inputs, as a term over the original ones.
class StepImage {
 public:
  StepImage(const LaterStep& step, const Sorts& sorts, const AlikeParts& parts, const Exchange& exchange,
            ArrayNumbers& arrays, Budget& budget)
      : step_(step),
        terms_(step.terms()),
        sorts_(sorts),
        parts_(parts),
        exchange_(exchange),
        arrays_(arrays),
        images_(terms_.size()) {
    for (const auto& [from, to] : exchange.registers) sources_[step.leaf(to)] = step.leaf(from);
    for (const auto& [from, to] : exchange.inputs) sources_[step.inputs[to]] = step.inputs[from];
    for (const auto& [sort, names] : exchange.names) {
      for (const auto& [from, to] : names) old_names_[sort][to] = from;
    }
    Ticker ticker(budget);
    for (const Term term : step.used) {
      ticker.tick();
      images_[number(term)] = derive(term);
    }
    budget.spend(step.size * kWorkPerImageOperand);
  }

  Term operator()(Term term) { return value_of(images_[number(term)], sorts_.of(term)); }

  // Whether register `index` gets the value that its source gets in `plain`, renamed.
  Term agrees_on_next(std::size_t index, StepImage& plain) {
    const std::size_t target = Exchange::image(exchange_.registers, index);
    const std::uint32_t sort = sorts_.of(step_.leaf(index));
    const Term before = plain(step_.next[index]);
    const Term after = step_.next[target];
    if (!exchange_.names.contains(sort)) return terms_.eq(before, (*this)(after));
    if (const auto idle = parts_.idle.find(index); idle != parts_.idle.end()) {
      return terms_.eq(unless_idle(before, sort, plain(step_.next[idle->second.index]), idle->second), (*this)(after));
    }
    if (can_strip(after)) return terms_.eq(before, stripped(after, sort));
    return terms_.eq(value_of({before, true}, sort), (*this)(after));
  }

 private:
  // If `renamed`, the value is the new name for that of `term`.
  struct Image {
    Term term = Term::False;
    bool renamed = false;
  };

  Term lookup(std::vector<Value> values, Term place) {
    const auto [entry, added] = arrays_.try_emplace(std::move(values));
    if (added) entry->second = terms_.add_array(entry->first);
    return terms_.lookup(entry->second, place);
  }

  Term value_of(Image image, std::uint32_t sort) {
    if (!image.renamed) return image.term;
    std::vector<Value> names;
    const Range range = terms_.range(image.term);
    for (Value name = range.min; name <= range.max; ++name)
      names.push_back(Exchange::image(exchange_.names.at(sort), name));
    return lookup(std::move(names), terms_.add(image.term, -range.min));
  }

  Term unless_idle(Term pointer, std::uint32_t sort, Term watched, AlikeParts::Idle idle) {
    return terms_.choose(terms_.eq(watched, terms_.constant(idle.value)), pointer, value_of({pointer, true}, sort));
  }

  [[nodiscard]] bool can_strip(Term term) const { return terms_.is_constant(term) || images_[number(term)].renamed; }
  // The term whose value, renamed, is the image's.
  Term stripped(Term term, std::uint32_t sort) {
    if (!terms_.is_constant(term)) return images_[number(term)].term;
    return terms_.constant(Exchange::image(old_names_[sort], terms_.value(term)));
  }

  Image derive_leaf(Term leaf) {
    const Term source = Exchange::image(sources_, leaf);
    const std::uint32_t sort = sorts_.of(leaf);
    if (!exchange_.names.contains(sort)) return {source};
    const auto idle = parts_.idle.find(terms_.index(leaf));
    if (terms_.kind(leaf) == Kind::Input || idle == parts_.idle.end()) return {source, true};
    return {unless_idle(source, sort, step_.leaf(idle->second.index), idle->second)};
  }

  Image derive(Term term) {
    const Kind kind = terms_.kind(term);
    const std::span<const Term> parts = terms_.operands(term);
    if (parts.empty()) return derive_leaf(term);
    const std::size_t first = sorts_.first_name(term);
    const std::uint32_t sort = sorts_.of_names(term);
    // A renaming keeps equality, and passes through a choice.
    const bool strips = exchange_.names.contains(sort) &&
                        std::ranges::all_of(parts.subspan(first), [&](Term part) { return can_strip(part); });
    const Term index = kind == Kind::Le && terms_.is_constant(parts[0]) ? parts[1] : parts[0];
    const bool by_name = first > 0 && sorts_.of(index) != Sorts::kNone;
    TermList operands;
    for (std::size_t place = 0; place < parts.size(); ++place) {
      const bool kept = by_name && parts[place] == index && place < first;
      operands.push_back(kept                       ? index
                         : strips && place >= first ? stripped(parts[place], sort)
                                                    : (*this)(parts[place]));
    }
    const bool renamed = strips && first > 0;
    if (by_name) return {by_cases(term, index, operands), renamed};
    if (kind == Kind::Lookup) return {lookup(terms_.arrays[terms_.index(term)].values, operands[0])};
    return {terms_.rebuild(term, span_of(operands)), renamed};
  }

  // A function of a name takes its cases in another order.
  Term by_cases(Term term, Term index, const TermList& operands) {
    const Image image = images_[number(index)];
    const Range range = terms_.range(image.term);
    const Kind kind = terms_.kind(term);
    TermList cases{terms_.add(image.term, -range.min)};
    for (Value old = range.min; old <= range.max; ++old) {
      const Value name = image.renamed ? Exchange::image(exchange_.names.at(sorts_.of(index)), old) : old;
      if (kind == Kind::Select) {
        cases.push_back(operands[1 + static_cast<std::size_t>(std::clamp<Value>(name, 0, std::ssize(operands) - 2))]);
      } else {
        TermList filled = operands;
        std::ranges::replace(filled, index, terms_.constant(name));
        cases.push_back(terms_.rebuild(term, span_of(filled)));
      }
    }
    const std::span<const Term> results = span_of(cases).subspan(1);
    if (!std::ranges::all_of(results, [&](Term part) { return terms_.is_constant(part); })) {
      return terms_.select(span_of(cases));
    }
    std::vector<Value> values;
    for (const Term result : results) values.push_back(terms_.value(result));
    return lookup(std::move(values), cases[0]);
  }

  const LaterStep& step_;
  Terms& terms_;
  const Sorts& sorts_;
  const AlikeParts& parts_;
  const Exchange& exchange_;
  ArrayNumbers& arrays_;
  std::map<Term, Term> sources_;
  std::map<std::uint32_t, NameMap> old_names_;
  std::vector<Image> images_;
};

// Whether the exchange maps nodes to nodes, accepting ones to accepting ones, and inputs to inputs.
bool keeps_leaves(const LaterStep& step, const Sorts& sorts, const Exchange& exchange) {
  const Terms& terms = step.terms();
  const auto renamed_sort = [&](Term leaf) {
    return exchange.names.contains(sorts.of(leaf)) ? sorts.of(leaf) : Sorts::kNone;
  };
  const auto fits = [&](Term from, Term to) {
    const Range range = terms.range(from);
    if (range != terms.range(to) || renamed_sort(from) != renamed_sort(to)) return false;
    return renamed_sort(from) == Sorts::kNone ||
           std::ranges::all_of(exchange.names.at(sorts.of(from)),
                               [&](auto names) { return range.contains(names.first) == range.contains(names.second); });
  };
  for (std::size_t index = 0; index < step.registers(); ++index) {
    const std::size_t target = Exchange::image(exchange.registers, index);
    const Register& from = step.system->registers[index];
    const Register& to = step.system->registers[target];
    if (from.owes_until != to.owes_until || ((index == 0 || from.counts_round) && index != target)) return false;
    if (!fits(step.leaf(index), step.leaf(target))) return false;
  }
  for (std::size_t input = 0; input < step.inputs.size(); ++input) {
    const std::size_t target = Exchange::image(exchange.inputs, input);
    if (step.opposed[input] != step.opposed[target]) return false;
    if (step.is_open(terms, input) && !fits(step.inputs[input], step.inputs[target])) return false;
  }
  return true;
}

// What is left to show, where the constraints hold.
Term remaining_claim(const LaterStep& step, StepImage& plain, StepImage& image) {
  Terms& terms = step.terms();
  std::set<Term> known;
  for (const Term constraint : step.constraints) known.insert(plain(constraint));
  TermList claims{terms.eq(plain(step.cost), image(step.cost))};
  for (const Term constraint : step.constraints) {
    if (!known.contains(image(constraint))) claims.push_back(image(constraint));
  }
  for (std::size_t index = 0; index < step.registers(); ++index) claims.push_back(image.agrees_on_next(index, plain));
  return terms.all(span_of(claims));
}

}  // namespace

// An exchange is a bijection of finite order. So if it maps edges to edges, its inverse does too.
Job prove_alike(const LaterStep& step, const Sorts& sorts, const AlikeParts& parts, bool& proved, Budget& budget) {
  proved = false;
  const std::vector<Exchange> exchanges = generators(parts);
  const Exchange identity = Exchange(AlikeParts(), PartOrder());
  ArrayNumbers arrays;
  co_yield 2 * step.size* kWorkPerImageOperand;
  StepImage plain(step, sorts, parts, identity, arrays, budget);
  std::vector<Term> claims;
  for (const Exchange& exchange : exchanges) {
    if (!keeps_leaves(step, sorts, exchange)) co_return;
    co_yield step.size* kWorkPerImageOperand;
    StepImage image(step, sorts, parts, exchange, arrays, budget);
    const Term claim = remaining_claim(step, plain, image);
    if (claim != Term::True) claims.push_back(claim);
  }
  if (!claims.empty()) {
    if (!StepCircuit::can_encode(step)) co_return;
    co_yield StepCircuit::work_for(step);
    StepCircuit circuit(step, 1, budget);
    for (const Term claim : claims) {
      SatAnswer answer = SatAnswer::Unknown;
      const Wires refuted(1, ~circuit.encoder.truth(claim));
      for (Job job = circuit.solve(refuted, answer); job.resume();) co_yield job.next_work();
      if (answer != SatAnswer::No) co_return;
    }
  }
  proved = true;
}

}  // namespace stcsp::detail
