// Reading a term as a union of boxes over its leaves.
#pragma once

#include <boost/container/small_vector.hpp>
#include <optional>
#include <vector>

#include "normalise/terms/literal.hpp"

namespace stcsp::detail {

// A leaf occurs at most once, and one that does not occur may have any value.
using LeafBox = boost::container::small_vector<Literal, 4>;

// Adds boxes whose union is where `term` holds. Returns false if the term has another form, or needs many boxes.
bool add_boxes(const Terms& terms, Term term, std::vector<LeafBox>& boxes);

// Appends `box` as a row of `table`, whose columns are the leaves of `scope`.
void add_row(const Terms& terms, std::span<const Term> scope, const LeafBox& box, BoxTable& table);

// A disjunction as a table, if it has many alternatives and each names a few points of the same leaves.
std::optional<Term> as_one_table(Terms& terms, Term disjunction, const Budget& budget);
// The same, for each such group among its alternatives.
Term tabulate_alternatives(Terms& terms, Term disjunction, const Budget& budget);

}  // namespace stcsp::detail
