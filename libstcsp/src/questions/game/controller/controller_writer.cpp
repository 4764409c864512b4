// The header is a table of moves, by state, and a function that scans the few moves of the current state.
#include <algorithm>

#include "automaton/automaton_data.hpp"
#include "automaton/names.hpp"
#include "questions/game/controller/controller_header.hpp"
#include "questions/game/explicit/graph_game.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

class ControllerWriter : ControllerHeader {
 public:
  ControllerWriter(std::ostream& out, const AutomatonData& strategy, const Game& game, const std::string& name,
                   Budget& budget)
      : ControllerHeader(out, strategy.variables, assign_roles(strategy.variables, game), name, budget),
        strategy_(strategy),
        simultaneous_(game.simultaneous),
        permissive_(game.permissive) {}

  void write(std::string_view summary) {
    open(summary);
    put_states();
    put_moves();
    put_functions();
    close();
  }

 private:
  void put_states() {
    constexpr std::size_t kNumbersPerLine = 16;
    const std::size_t states = strategy_.state_count();
    text_ << "typedef struct {\n  " << index_type(states) << " number;\n";
    put("} @_state;\n\n");
    put_table(index_type(strategy_.edge_count()), "_first_move", states + 1, kNumbersPerLine,
              [&](std::size_t state) { text_ << strategy_.first_edge[state]; });
    put_table("char", "_accepting", states, kNumbersPerLine,
              [&](std::size_t state) { text_ << (strategy_.accepting[state] != 0 ? '1' : '0'); });
  }

  void put_moves() {
    text_ << "typedef struct {\n  " << index_type(strategy_.state_count()) << " to;\n";
    for (const std::size_t input : roles_.inputs) {
      text_ << "  " << c_type(declared(input), true) << " min_" << fields_.name(input) << ", max_"
            << fields_.name(input) << ";\n";
    }
    for (const std::size_t output : roles_.outputs) {
      text_ << "  " << c_type(declared(output), true) << " set_" << fields_.name(output);
      text_ << (permissive_ ? ", max_" + fields_.name(output) : "") << ";\n";
    }
    put("} @_move;\n\n");
    put_table(name_ + "_move", "_moves", strategy_.edge_count(), 1, [&](std::size_t edge) {
      text_ << '{' << strategy_.targets[edge];
      for (const std::size_t input : roles_.inputs) {
        text_ << ", " << c_number(strategy_.range(edge, input).min) << ", "
              << c_number(strategy_.range(edge, input).max);
      }
      for (const std::size_t output : roles_.outputs) {
        text_ << ", " << c_number(strategy_.range(edge, output).min);
        if (permissive_) text_ << ", " << c_number(strategy_.range(edge, output).max);
      }
      text_ << '}';
    });
  }

  void put_functions() {
    put("static inline @_state @_start(void) {\n  @_state state = {" + std::to_string(strategy_.initial) + R"(};
  return state;
}

)");
    if (strategy_.assumptions) {
      put("/* Always true: in a game with assumptions, every state is accepting. */");
    } else if (strategy_.recurring) {
      put("/* Whether the state is accepting: every `until` is met, and all recurring goals once more. */");
    } else {
      put(R"(/* Whether the state is accepting: every `until` is met, unless the strategy was minimised.
   With an `until` that looks ahead, it turns true that many steps late. */)");
    }
    put(R"(
static inline int @_goal_met(const @_state *state) { return @_accepting[state->number]; }

static inline void @_fill(const @_move *move, @_outputs *out) {
)");
    for (const std::size_t output : roles_.outputs) {
      text_ << fields_.with_field(output, [&](const std::string& field) {
        return "  out->" + field + " = move->set_" + fields_.name(output) + ";\n";
      });
    }
    put(roles_.outputs.empty() ? "  (void)move;\n  out->none = 0;\n}\n\n" : "}\n\n");
    if (simultaneous_) {
      put(R"(/* The outputs of the coming step, which do not depend on its inputs. */
static inline void @_choose(const @_state *state, @_outputs *out) {
  @_fill(&@_moves[@_first_move[state->number]], out);
}

)");
    }
    if (permissive_) put_proposals();
    put_step();
    if (permissive_) put_shield(simultaneous_);
  }

  // Opens a loop over the moves of the state that have the given inputs, or outputs, or both.
  void open_scan(bool of_inputs, bool of_outputs) {
    put(R"(  const @_move *move = @_moves + @_first_move[state->number];
  const @_move *end = @_moves + @_first_move[state->number + 1];
  for (; move != end; ++move) {
)");
    const auto skip_others = [&](const std::string& side, const std::vector<std::size_t>& variables,
                                 const char* least) {
      if (variables.empty()) text_ << "    (void)" << side << ";\n";
      for (const std::size_t variable : variables) {
        const std::string& bound = fields_.name(variable);
        text_ << fields_.with_field(variable, [&](const std::string& field) {
          const std::string value = std::string(side).append("->").append(field);
          std::string test = "    if (";
          test.append(value).append(" < move->").append(least).append(bound).append(" || ").append(value);
          return test.append(" > move->max_").append(bound).append(") continue;\n");
        });
      }
    };
    if (of_inputs) skip_others("in", roles_.inputs, "min_");
    if (of_outputs) skip_others("out", roles_.outputs, "set_");
  }

  void put_proposals() {
    open_allows(simultaneous_);
    open_scan(!simultaneous_, true);
    put("    return 1;\n  }\n  return 0;\n}\n\n");
    put("static inline int @_follow(@_state *state, const @_inputs *in, const @_outputs *out) {\n");
    open_scan(true, true);
    put("    state->number = move->to;\n    return 1;\n  }\n  return 0;\n}\n\n");
  }

  void put_step() {
    put("/* Takes one step and returns 1. If an input is outside its range, changes nothing and returns 0.");
    if (strategy_.assumptions) put("\n   It may do the same for inputs that break an assumption.");
    put(" */\nstatic inline int @_step(@_state *state, const @_inputs *in, @_outputs *out) {\n");
    if (simultaneous_ && permissive_) {
      return put(R"(  @_outputs own;
  @_choose(state, &own);
  if (!@_follow(state, in, &own)) return 0;
  *out = own;
  return 1;
}
)");
    }
    open_scan(true, false);
    put("    @_fill(move, out);\n    state->number = move->to;\n    return 1;\n  }\n  return 0;\n}\n");
  }

  const AutomatonData& strategy_;
  bool simultaneous_;
  bool permissive_;
};

}  // namespace
}  // namespace detail

void write_controller(std::ostream& out, const Automaton& strategy, const std::string& name, const Limits& limits) {
  detail::Budget budget(limits);
  const detail::SettledStrategy settled = detail::settle_strategy(strategy.data(), budget);
  const char* summary =
      strategy.has_assumptions()
          ? "A controller made by stcsp. While the assumptions hold, it keeps all constraints."
          : "A controller made by stcsp. Whatever the inputs, it answers so that all constraints hold.";
  if (strategy.strategy().value_or(Game{}).for_inputs) {
    summary = "An opponent made by stcsp. It reads a controller's variables, and sets the inputs that defeat it.";
  }
  budget.begin_phase("write");
  detail::ControllerWriter(out, settled.moves, settled.game, name, budget).write(summary);
}

}  // namespace stcsp
