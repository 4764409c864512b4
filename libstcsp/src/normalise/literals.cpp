#include "normalise/literals.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "normalise/terms/walk.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

constexpr unsigned kTallestUnion = 6;
constexpr std::size_t kMostProductBoxes = 64;

// Returns false if no value is left.
bool narrow_box(LeafBox& box, const Literal& literal) {
  const auto found = std::ranges::find(box, literal.leaf, &Literal::leaf);
  if (found == box.end()) {
    box.push_back(literal);
    return true;
  }
  found->range = overlap(found->range, literal.range);
  return found->range.min <= found->range.max;
}

bool add_product(const Terms& terms, std::span<const Term> factors, std::vector<LeafBox>& boxes) {
  LeafBox common;
  TermList unions;
  for (const Term factor : factors) {
    const std::optional<Literal> literal = as_literal(terms, factor);
    if (!literal) unions.push_back(factor);
    if (literal && !narrow_box(common, *literal)) return true;
  }
  if (unions.empty()) {
    boxes.push_back(common);
    return true;
  }
  std::vector<LeafBox> product{common};
  for (const Term factor : unions) {
    std::vector<LeafBox> options;
    if (!add_boxes(terms, factor, options) || options.size() * product.size() > kMostProductBoxes) return false;
    for (const LeafBox& earlier : std::exchange(product, {})) {
      for (const LeafBox& option : options) {
        LeafBox box = earlier;
        const auto narrows = [&](const Literal& literal) { return narrow_box(box, literal); };
        if (std::ranges::all_of(option, narrows)) product.push_back(box);
      }
    }
  }
  boxes.insert(boxes.end(), product.begin(), product.end());
  return true;
}

TermList scope_of(const LeafBox& box) {
  TermList scope;
  for (const Literal& literal : box) scope.push_back(literal.leaf);
  std::sort(scope.begin(), scope.end());
  return scope;
}

bool are_rows(std::span<const LeafBox> boxes, const Budget& budget) {
  const auto is_point = [](const Literal& literal) { return literal.range.min == literal.range.max; };
  return !boxes.empty() && std::ranges::all_of(boxes, [&](const LeafBox& box) {
    return box.size() <= budget.threshold(kWidestRow) && (box.size() == 1 || std::ranges::all_of(box, is_point)) &&
           scope_of(box) == scope_of(boxes[0]);
  });
}

// If an alternative is a few rows of a table, they replace `boxes`, and their leaves are returned.
std::optional<TermList> read_rows(const Terms& terms, Term alternative, std::vector<LeafBox>& boxes,
                                  const Budget& budget) {
  boxes.clear();
  if (!add_boxes(terms, alternative, boxes) || !are_rows(boxes, budget)) return std::nullopt;
  return scope_of(boxes[0]);
}

void add_rows(const Terms& terms, const TermList& scope, std::span<const LeafBox> boxes, BoxTable& table) {
  table.arity = scope.size();
  for (const LeafBox& box : boxes) add_row(terms, span_of(scope), box, table);
}

}  // namespace

bool add_boxes(const Terms& terms, Term term, std::vector<LeafBox>& boxes) {
  if (terms.is_constant(term)) {
    if (term != Term::False) boxes.emplace_back();
    return true;
  }
  if (const std::optional<Literal> literal = as_literal(terms, term)) {
    boxes.push_back({*literal});
    return true;
  }
  if (terms.height(term) > kTallestUnion) return false;
  if (terms.kind(term) == Kind::And) return add_product(terms, terms.operands(term), boxes);
  return terms.kind(term) == Kind::Or &&
         std::ranges::all_of(terms.operands(term), [&](Term part) { return add_boxes(terms, part, boxes); });
}

void add_row(const Terms& terms, std::span<const Term> scope, const LeafBox& box, BoxTable& table) {
  for (const Term leaf : scope) {
    const auto found = std::ranges::find(box, leaf, &Literal::leaf);
    table.cells.push_back(found == box.end() ? terms.range(leaf) : found->range);
  }
}

std::optional<Term> as_one_table(Terms& terms, Term disjunction, const Budget& budget) {
  if (terms.operands(disjunction).size() < budget.threshold(kFewestRows)) return std::nullopt;
  TermList scope;
  BoxTable table;
  std::vector<LeafBox> boxes;
  for (const Term alternative : terms.operands(disjunction)) {
    const std::optional<TermList> leaves = read_rows(terms, alternative, boxes, budget);
    if (!leaves) return std::nullopt;
    if (scope.empty()) scope = *leaves;
    if (scope != *leaves) return std::nullopt;
    add_rows(terms, scope, boxes, table);
  }
  return terms.table(terms.add_table(std::move(table)), span_of(scope));
}

Term tabulate_alternatives(Terms& terms, Term disjunction, const Budget& budget) {
  if (terms.operands(disjunction).size() < budget.threshold(kFewestRows)) return disjunction;
  std::map<TermList, std::pair<TermList, BoxTable>> groups;
  TermList parts;
  std::vector<LeafBox> boxes;
  for (const Term alternative : terms.operands(disjunction)) {
    const std::optional<TermList> scope = read_rows(terms, alternative, boxes, budget);
    if (!scope) {
      parts.push_back(alternative);
      continue;
    }
    auto& [members, table] = groups[*scope];
    members.push_back(alternative);
    add_rows(terms, *scope, boxes, table);
  }
  for (auto& [scope, group] : groups) {
    if (group.first.size() < budget.threshold(kFewestRows)) {
      parts.insert(parts.end(), group.first.begin(), group.first.end());
    } else {
      parts.push_back(terms.table(terms.add_table(std::move(group.second)), span_of(scope)));
    }
  }
  return terms.any(span_of(parts));
}

}  // namespace stcsp::detail
