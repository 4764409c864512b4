#include "bridge.hpp"

NB_MODULE(_native, module) {
  using namespace stcsp::python;
  // A model may hold a function whose globals hold the model, and such a cycle lasts until the process ends.
  nb::set_leak_warnings(false);
  module.attr("version") = stcsp::version();
  bind_errors();
  bind_streams(module);
  bind_internals(module);
  bind_automata(module);
  bind_models(module);
  bind_checks(module);
  bind_games(module);
  bind_pictures(module);
  bind_solvers(module);
}
