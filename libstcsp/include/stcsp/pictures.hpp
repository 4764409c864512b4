/// @file
/// Pictures for people, as SVG. They are drawn to be read at a width of 1,200 pixels.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"

namespace stcsp {

/// Draws an automaton as Format::Svg does, with only the named variables or arrays; no names stand for all.
/// A state shows the values that it fixes, and an edge the rest. A large automaton is drawn as its first states, and
/// the picture says so. Throws InputError for an unknown name, and if Graphviz's program `dot` is missing.
STCSP_API void write_picture(std::ostream& out, const Automaton& automaton, const std::vector<std::string>& shown = {},
                             const Limits& limits = {});

/// The times that a picture of a trace points out. They count its rows from 0.
struct TraceMarks {
  std::optional<std::uint64_t> goal_time{};  ///< When the last goal is met.
  std::optional<std::uint64_t> violation{};  ///< When something goes wrong.
  std::vector<std::size_t> open{};           ///< The places of the variables that have no value in the last row.
};

/// Draws a trace over time, with a row for each variable and its loop marked. Of a long trace it draws the start, or
/// the times before the violation, and says so. Throws InputError if a letter does not fit the variables.
STCSP_API void write_picture(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace,
                             const TraceMarks& marks = {});

}  // namespace stcsp
