// Controllers, and why a game is lost.
#include <sstream>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

// The game is (inputs, simultaneous, permissive).
Game game_from(nb::handle tuple) {
  return {.inputs = nb::cast<std::vector<std::string>>(tuple[0]),
          .simultaneous = nb::cast<bool>(tuple[1]),
          .permissive = nb::cast<bool>(tuple[2])};
}

struct Player {
  ControlResult result;
  Controller controller;
};

Player player_of(const Automaton& strategy, const Limits& limits) {
  return {{.controllable = true, .strategy = strategy}, Controller(strategy, limits)};
}

nb::tuple control_model(Model model, nb::handle rules, bool as_automaton, const nb::dict& settings) {
  const Game game = game_from(rules);
  std::vector<std::string> warnings;
  std::optional<Player> player = run(settings, [&](const Options& options) -> std::optional<Player> {
    const ControlResult result =
        control(model, game, options, as_automaton ? StrategyForm::Automaton : StrategyForm::Any);
    warnings = result.warnings;
    if (!result.controllable) return std::nullopt;
    return Player{result, Controller(result, options.limits)};
  });
  return nb::make_tuple(std::move(player), to_python(warnings));
}

nb::tuple control_automaton(const Automaton& automaton, nb::handle rules, bool /*as_automaton*/,
                            const nb::dict& settings) {
  const Game game = game_from(rules);
  std::optional<Player> player = run(settings, [&](const Options& options) -> std::optional<Player> {
    const std::optional<Automaton> strategy = control(automaton, game, options.limits);
    if (!strategy) return std::nullopt;
    return player_of(*strategy, options.limits);
  });
  return nb::make_tuple(std::move(player), nb::list());
}

template <class Subject>
nb::object find_defeat(Subject subject, nb::handle rules, const nb::dict& settings) {
  const Game game = game_from(rules);
  const std::optional<Defeat> defeat = run(settings, [&](const Options& options) {
    if constexpr (std::is_same_v<Subject, Model>) {
      return explain_defeat(subject, game, options);
    } else {
      return explain_defeat(subject, game, options.limits);
    }
  });
  return defeat ? nb::make_tuple(to_python(defeat->constraints), to_python(defeat->play), defeat->strategy)
                : nb::none();
}

std::string c_header(const Player& player, const std::string& name) {
  return run(nb::dict(), [&](const Options& options) {
    std::ostringstream out;
    if (player.result.logic) write_controller(out, *player.result.logic, name, options.limits);
    if (player.result.strategy) write_controller(out, *player.result.strategy, name, options.limits);
    return std::move(out).str();
  });
}

}  // namespace

void bind_games(nb::module_& module) {
  nb::class_<Player>(module, "Player")
      .def("copy", [](const Player& player) { return player; })
      .def("inputs", [](const Player& player) { return to_python(player.controller.inputs()); })
      .def("outputs", [](const Player& player) { return to_python(player.controller.outputs()); })
      .def("strategy", [](const Player& player) { return player.result.strategy; })
      .def("accepting", [](const Player& player) { return player.controller.accepting(); })
      .def("reset", [](Player& player) { player.controller.reset(); })
      .def("c_header", c_header)
      .def("allows", [](Player& player, const Letter& inputs,
                        const Letter& outputs) { return player.controller.allows(inputs, outputs); })
      .def("choose",
           [](Player& player) {
             Letter outputs(player.controller.outputs().size());
             player.controller.choose(outputs);
             return outputs;
           })
      .def("step",
           [](Player& player, const Letter& inputs) {
             Letter outputs(player.controller.outputs().size());
             return player.controller.step(inputs, outputs) ? std::optional(outputs) : std::nullopt;
           })
      .def("shield", [](Player& player, const Letter& inputs, Letter outputs) {
        return player.controller.shield(inputs, outputs) != Shielded::Refused ? std::optional(outputs) : std::nullopt;
      });
  module.def("player_of", [](const Automaton& strategy) {
    return run(nb::dict(), [&](const Options& options) { return player_of(strategy, options.limits); });
  });
  module.def("control", control_model);
  module.def("control", control_automaton);
  module.def("explain_defeat", find_defeat<Model>);
  module.def("explain_defeat", find_defeat<Automaton>);
}

}  // namespace stcsp::python
