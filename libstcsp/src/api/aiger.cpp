// A model as logic, for other programs.
#include "symbolic/circuit/aiger.hpp"
#include "engines/call.hpp"
#include "engines/engines.hpp"
#include "stcsp/inspect.hpp"

namespace stcsp {

void write_aiger(std::ostream& out, const Model& model, const Options& options) {
  detail::run_call(options, [&](detail::Budget& budget, Statistics& /*statistics*/) {
    budget.begin_phase("normalise");
    detail::TransitionSystem system =
        detail::normalise(model.data(), {.passes = detail::passes_for_gates(options)}, budget);
    budget.begin_phase("write");
    detail::write_circuit_as_aiger(out, detail::build_circuit(system, {}, budget), model.data().variables, budget);
  });
}

}  // namespace stcsp
