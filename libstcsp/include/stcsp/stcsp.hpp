/// @file
/// The C++ API of stcsp, a solver for constraints over infinite streams of integers.
///
///     stcsp::Model model;
///     const auto x = model.var("x", 0, 9);
///     model.post(first(x) == 0);
///     model.post(next(x) == (x + 1) % 10);
///     const stcsp::Result result = stcsp::solve(model);  // result.automaton accepts 0, 1, ..., 9, 0, 1, ...
///
/// The rules of the API:
/// - Models, options and results are values. Threads may share one as long as none of them changes it.
/// - The library keeps no global state, so any number of calls may run at once. It never prints or exits.
/// - Bad input throws InputError, and a limit or a cancellation throws Stopped. What a callback throws is passed on.
/// - Parallel work runs in the caller's oneTBB arena, unless Options::threads asks for another.
#pragma once

#include "stcsp/automaton.hpp"
#include "stcsp/automaton_builder.hpp"
#include "stcsp/check.hpp"
#include "stcsp/columns.hpp"
#include "stcsp/control.hpp"
#include "stcsp/controller.hpp"
#include "stcsp/dominance.hpp"
#include "stcsp/error.hpp"
#include "stcsp/expr.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/input_file.hpp"
#include "stcsp/inspect.hpp"
#include "stcsp/limits.hpp"
#include "stcsp/machine.hpp"
#include "stcsp/model.hpp"
#include "stcsp/monitor.hpp"
#include "stcsp/pictures.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "stcsp/solver.hpp"
#include "stcsp/stepping.hpp"
#include "stcsp/store.hpp"
#include "stcsp/values.hpp"
#include "stcsp/verify.hpp"
