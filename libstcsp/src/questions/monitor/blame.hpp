// Finds the constraint that some rows break.
//
// The transition system has merged and rewritten the constraints, so this goes back to the model. It lowers them to
// formulas, puts in the values that the rows give, and sees which simplify to false. Values that are still to come stay
// leaves with their declared ranges, so `next x == x + 1` is broken as soon as `x` is at its maximum.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/model_data.hpp"
#include "questions/monitor/recent_rows.hpp"
#include "stcsp/check.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Keeps enough rows for the model's constraints, up to a fixed amount of memory.
RecentRows rows_for_blame(const ModelData& model, Budget& budget);

// The first constraint that the rows up to `time` make false at a recent time, or else at one to come. `owed` lists the
// `until`s that were not seen to be met before that row.
std::optional<BrokenConstraint> find_broken(const ModelData& model, const std::vector<bool>& unobserved,
                                            const RecentRows& rows, std::uint64_t time,
                                            const std::vector<std::size_t>& owed, Budget& budget);

}  // namespace stcsp::detail
