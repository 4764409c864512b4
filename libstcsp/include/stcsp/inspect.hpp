/// @file
/// What the solver makes of a model. The texts are for people, and may change between releases.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/model.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

/// A rewrite that Options::disabled_passes can switch off. That changes the cost of a model, never its solutions.
struct OptionalPass {
  std::string name;    ///< One word.
  std::string reason;  ///< One line on what it does and why.
};

/// The optional passes, in the order in which they run.
STCSP_API std::vector<OptionalPass> optional_passes();

/// The model as a transition system: its inputs, its registers with their bits, and its constraints.
STCSP_API std::string describe_system(const Model& model, const Options& options = {});

/// How a node's children are made: the order of choices, and whether each variable is defined, narrowed or scanned.
STCSP_API std::string describe_step(const Model& model, const Options& options = {});

/// The projections that plan() would look nodes up in after a short search, and the registers that it ignores.
STCSP_API std::string describe_bounds(const Model& model, const Options& options = {});

/// The symmetries and orders that the solver proves of the model, and the constraints that break others.
STCSP_API std::string describe_dominance(const Model& model, const Options& options = {});

/// Writes the model's step as a binary AIGER circuit. Its one output is true at a step that keeps the constraints, as
/// all steps before it did, and after which no goal is owed. Throws InputError for a model that calls its host.
STCSP_API void write_aiger(std::ostream& out, const Model& model, const Options& options = {});

}  // namespace stcsp
