// Building the graph.
#include "reduce/symmetry/term_graph.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

std::uint64_t as_word(Value value) { return static_cast<std::uint64_t>(value); }
std::uint64_t colour_of(Range range) { return stirred(as_word(range.min), as_word(range.max)); }

bool is_associative(Kind kind) { return kind == Kind::And || kind == Kind::Or || kind == Kind::Add; }
bool is_commutative(Kind kind) {
  return is_associative(kind) || kind == Kind::Eq || kind == Kind::Ne || kind == Kind::Min || kind == Kind::Max ||
         kind == Kind::Multiply || kind == Kind::AllDifferent;
}

// A long sum or connective is nested in the order in which it was written. Its inner terms get no vertex.
std::vector<bool> inner_terms(const LaterStep& step) {
  const Terms& terms = step.terms();
  std::vector<bool> inner(terms.size());
  std::vector<bool> seen(terms.size());
  for (const Term term : step.used) {
    for (const Term part : terms.operands(term)) {
      inner[number(part)] =
          !seen[number(part)] && is_associative(terms.kind(term)) && terms.kind(part) == terms.kind(term);
      seen[number(part)] = true;
    }
  }
  for (const Term root : step.constraints) inner[number(root)] = false;
  for (const Term root : step.next) inner[number(root)] = false;
  inner[number(step.cost)] = false;
  return inner;
}

std::uint64_t content_colour(const Terms& terms, Term term) {
  std::uint64_t colour = 0;
  if (terms.kind(term) == Kind::Lookup) {
    for (const Value value : terms.arrays[terms.index(term)].values) colour = stirred(colour, as_word(value));
  } else if (terms.kind(term) == Kind::Table) {
    for (const Range cell : terms.tables[terms.index(term)].cells) colour = stirred(colour, colour_of(cell));
  } else {
    colour = terms.index(term);
  }
  return colour;
}

}  // namespace

TermGraph::TermGraph(const LaterStep& step, const Sorts& sorts, Budget& budget)
    : step_(step),
      terms_(step.terms()),
      sorts_(sorts),
      budget_(budget),
      chosen_(sorts.size()),
      vertices_(terms_.size()) {
  add_leaves();
  const std::vector<bool> inner = inner_terms(step);
  Ticker ticker(budget);
  for (const Term term : step.used) {
    ticker.tick();
    if (!terms_.operands(term).empty() && !inner[number(term)]) add_operator(term, inner);
  }
  const auto add_root = [&](std::uint64_t colour, Term term, std::uint32_t sort) {
    link_operand(colour, term, sort, 1, true);
    end_vertex(colour);
  };
  for (const Term constraint : step.constraints) add_root(1, constraint, Sorts::kNone);
  add_root(2, step.cost, Sorts::kNone);
  for (std::size_t index = 0; index < step.registers(); ++index) {
    const Term leaf = step.leaf(index);
    if (terms_.is_constant(leaf)) continue;
    edges_.push_back({vertices_[number(leaf)], 0});
    add_root(3, step.next[index], sorts.of(leaf));
  }
  guessed_.resize(leaves_.size());
  budget.spend(work());
}

TermGraph::Vertex TermGraph::end_vertex(std::uint64_t colour) {
  ends_.push_back(edges_.size());
  colours_.push_back(colour);
  return static_cast<Vertex>(ends_.size() - 1);
}

TermGraph::Vertex TermGraph::value_vertex(std::uint32_t sort, Value value) const {
  return first_values_[sort] + static_cast<Vertex>(value - sorts_.range(sort).min);
}

void TermGraph::add_leaves() {
  for (std::uint32_t sort = 0; sort < sorts_.size(); ++sort) {
    first_values_.push_back(static_cast<Vertex>(leaves_.size()));
    for (Value value = sorts_.range(sort).min; value <= sorts_.range(sort).max; ++value) {
      leaves_.push_back({Kind::Constant, sort, value});
      end_vertex(0);
    }
  }
  const auto add_leaf = [&](Term leaf, std::uint64_t role) {
    const Range range = terms_.range(leaf);
    if (const std::uint32_t sort = sorts_.of(leaf); sort != Sorts::kNone) {
      for (Value value = range.min; value <= range.max; ++value) edges_.push_back({value_vertex(sort, value), 0});
      if (terms_.kind(leaf) == Kind::Input) chosen_[sort] = true;
    }
    leaves_.push_back({terms_.kind(leaf), terms_.index(leaf), 0});
    vertices_[number(leaf)] = end_vertex(stirred(colour_of(range), role));
  };
  for (std::size_t index = 0; index < step_.registers(); ++index) {
    const Register& held = step_.system->registers[index];
    const Term leaf = step_.leaf(index);
    if (!terms_.is_constant(leaf)) add_leaf(leaf, index == 0 ? 0 : held.owes_until ? 1 : held.counts_round ? 2 : 3);
  }
  for (const Term term : step_.used) {
    if (terms_.kind(term) == Kind::Input) add_leaf(term, step_.opposed[terms_.index(term)] ? 4 : 5);
  }
}

// `sort` is that of the operand's place.
void TermGraph::link_operand(std::uint64_t& colour, Term operand, std::uint32_t sort, std::uint64_t label,
                             bool assigned) {
  const Value value = terms_.value(operand);
  if (!terms_.is_constant(operand)) {
    edges_.push_back({vertices_[number(operand)], static_cast<std::uint32_t>(label)});
  } else if (sort == Sorts::kNone || !sorts_.range(sort).contains(value)) {
    colour += stirred(label, as_word(value));
  } else if (assigned && chosen_[sort] && value == sorts_.range(sort).min) {
    resets_.emplace(sort, value);
  } else {
    edges_.push_back({value_vertex(sort, value), static_cast<std::uint32_t>(label)});
  }
}

void TermGraph::add_operator(Term term, const std::vector<bool>& inner) {
  const Kind kind = terms_.kind(term);
  const std::span<const Term> parts = terms_.operands(term);
  std::uint64_t colour = stirred(7, static_cast<std::uint64_t>(kind));
  const Term index = kind == Kind::Le && terms_.is_constant(parts[0]) ? parts[1] : parts[0];
  const std::uint32_t index_sort = sorts_.first_name(term) > 0 ? sorts_.of(index) : Sorts::kNone;
  if (index_sort == Sorts::kNone) {
    colour = stirred(colour, content_colour(terms_, term));
    const std::uint32_t sort = sorts_.of_names(term);
    for (std::vector<Term> pending{term}; !pending.empty();) {
      const std::span<const Term> operands = terms_.operands(pending.back());
      pending.pop_back();
      for (std::size_t place = 0; place < operands.size(); ++place) {
        if (inner[number(operands[place])]) {
          pending.push_back(operands[place]);
        } else {
          link_operand(colour, operands[place], place >= sorts_.first_name(term) ? sort : Sorts::kNone,
                       is_commutative(kind) ? 0 : place, kind == Kind::If);
        }
      }
    }
    vertices_[number(term)] = end_vertex(colour);
    return;
  }
  // A function of a name has a vertex for each of its cases.
  const auto first_case = static_cast<Vertex>(ends_.size());
  const std::vector<Value>* const array = kind == Kind::Lookup ? &terms_.arrays[terms_.index(term)].values : nullptr;
  for (Value value = terms_.range(index).min; value <= terms_.range(index).max; ++value) {
    std::uint64_t result = 8;
    edges_.push_back({value_vertex(index_sort, value), 0});
    if (kind == Kind::Le) {
      result += (index == parts[0] ? value <= terms_.value(parts[1]) : terms_.value(parts[0]) <= value) ? 1 : 2;
    } else if (array != nullptr) {
      if (as_word(value) < array->size()) result = stirred(result, as_word((*array)[as_word(value)]));
    } else if (as_word(value) < parts.size() - 1) {
      link_operand(result, parts[1 + as_word(value)], sorts_.of(term), 1, false);
    }
    end_vertex(result);
  }
  for (Vertex each = first_case; each < ends_.size(); ++each) edges_.push_back({each, 1});
  edges_.push_back({vertices_[number(index)], 0});
  vertices_[number(term)] = end_vertex(colour);
}

}  // namespace stcsp::detail
