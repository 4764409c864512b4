// Random models, in a profile for each shape that the step compiler treats in a way of its own.
#pragma once

#include <cstdint>
#include <vector>

#include "draft.hpp"

namespace property {

struct Profile {
  const char* name;
  void (*write)(Draft&);
  // Its ranges are too wide to spell out, so an auxiliary variable that copies a value makes it too big to solve.
  bool wide = false;
  bool slow = false;  // to check, so it takes only one turn in four
};

const std::vector<Profile>& profiles();

// Seeds take the profiles in turn.
const Profile& profile_of(std::uint64_t seed);

// The model of a seed. Most are satisfiable, and all fit 64 bits.
Model random_model(std::uint64_t seed);

void write_wide_ranges(Draft& draft);
void write_huge_ranges(Draft& draft);
void write_wide_moves(Draft& draft);

void write_case_tables(Draft& draft);
void write_point_lists(Draft& draft);
void write_long_operators(Draft& draft);
void write_counts(Draft& draft);
void write_inversions(Draft& draft);
void write_orders(Draft& draft);
void write_parities(Draft& draft);
void write_many_relations(Draft& draft);
void write_wide_keys(Draft& draft);
void write_deep_times(Draft& draft);
void write_rounds(Draft& draft);
void write_timetables(Draft& draft);
void write_tours(Draft& draft);

void write_windows(Draft& draft);
void write_debts(Draft& draft);
void write_debts_in_untils(Draft& draft);
void write_range_tests(Draft& draft);
void write_far_bounds(Draft& draft);
void write_look_aheads(Draft& draft);

void write_nets(Draft& draft);
void write_permutations(Draft& draft);
void write_linear_alternatives(Draft& draft);
void write_long_scans(Draft& draft);

}  // namespace property
