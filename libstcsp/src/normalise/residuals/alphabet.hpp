// The letters that a group of window constraints can tell apart.
//
// An *atom* is a largest part of a formula that reads one time only. Two assignments of one time are the same letter
// if they give each atom the same value: for the atoms `s eq 3` and `s ne 0` there are three letters, whatever the
// range of s.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "normalise/residuals/effort.hpp"
#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

struct Alphabet {
  // One way in which the features can come out.
  struct Reading {
    std::vector<Value> features;
    std::size_t letter = 0;
  };

  std::size_t size = 0;
  std::map<Term, std::vector<Term>> values;  // of each atom, as a constant for each letter
  std::vector<Term> features;                // a few terms of few values, which decide the letter
  std::vector<Reading> readings;
};

// The atoms are distinct, and read streams at offset 0 only. Throws TooMuchEffort if the letters are too many.
Alphabet alphabet_of(Terms& terms, std::span<const Term> atoms, WindowEffort& effort, Budget& budget);

}  // namespace stcsp::detail
