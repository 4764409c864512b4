// A strategy's logic as C: its tables, and a step that does what CircuitStrategy::step() does.
#include <algorithm>
#include <array>

#include "questions/game/controller/controller_header.hpp"
#include "questions/game/controller/logic.hpp"

namespace stcsp::detail {
namespace {

class LogicWriter : ControllerHeader {
 public:
  LogicWriter(std::ostream& out, const CircuitStrategy& strategy, const std::string& name, Budget& budget)
      : ControllerHeader(out, strategy.variables, strategy.roles, name, budget),
        logic_(strategy.logic),
        simultaneous_(strategy.simultaneous),
        nodes_(logic_.first_gate + logic_.gates.size()),
        number_type_(index_type(2 * std::max(nodes_, logic_.tests.size()))) {}

  void write() {
    open(logic_.assumed == Wire::True
             ? "A controller made by stcsp. Whatever the inputs, it answers so that all constraints hold."
             : "A controller made by stcsp. While the assumptions hold, it keeps all constraints.");
    put("typedef struct {\n  unsigned char bit[" + std::to_string(logic_.next.size()) + "];\n} @_state;\n\n");
    put_tables();
    put_evaluation();
    put_outputs();
    put_step();
    close();
  }

 private:
  static constexpr std::size_t kEntriesPerLine = 6;
  static constexpr std::size_t kNumbersPerLine = 16;

  static std::size_t code(Wire wire) { return static_cast<std::size_t>(wire); }

  // C has no empty array, so each table ends with an entry of zeros.
  template <class Row, class Fields>
  void put_rows(std::string_view table, const std::vector<Row>& rows, const Fields& fields) {
    put_table(name_ + "_triple", table, rows.size() + 1, kEntriesPerLine, [&](std::size_t at) {
      const std::array<std::size_t, 3> row = fields(at < rows.size() ? rows[at] : Row{});
      text_ << '{' << row[0] << ',' << row[1] << ',' << row[2] << '}';
    });
  }

  void put_tables() {
    using Numbers = std::array<std::size_t, 3>;
    put(R"(/* A step works on bits: 0, the state, the inputs, the choices and the gates. A wire is twice the number of a bit, and
   a branch twice the place of a test; an odd one is negated. Test 0 stands for false. */
typedef )" +
        std::string(number_type_) + " @_triple[3];\n\n/* A bit, and the branches for its being 0 and 1. */\n");
    put_rows("_tests", logic_.tests, [](const auto& test) { return Numbers{test.node, test.low, test.high}; });
    put("/* The bit that a choice sets, and its first branch. */\n");
    put_rows("_choices", logic_.choices, [](const auto& choice) { return Numbers{choice.node, choice.root, 0}; });
    put("/* If, then, else. */\n");
    put_rows("_gates", logic_.gates, [](const Gate& gate) {
      return Numbers{code(gate.condition), code(gate.then), code(gate.otherwise)};
    });
    put_table(number_type_, "_next", logic_.next.size(), kNumbersPerLine,
              [&](std::size_t bit) { text_ << code(logic_.next[bit]); });
    put("static inline @_state @_start(void) {\n  @_state state = {{");
    for (std::size_t bit = 0; bit < logic_.initial.size(); ++bit) {
      text_ << (bit % (2 * kNumbersPerLine) == 0 ? "\n    " : " ") << (logic_.initial[bit] != 0 ? "1," : "0,");
    }
    put(R"(
  }};
  return state;
}

/* Whether the state is accepting: every `until` is met, and all recurring goals once more.
   With an `until` that looks ahead, it turns true that many steps late. With assumptions it is always true. */
static inline int @_goal_met(const @_state *state) { return state->bit[0]; }

)");
  }

  void put_evaluation() {
    put(R"(static inline unsigned char @_wire(const unsigned char *bit, long wire) {
  return (unsigned char)(bit[wire / 2] ^ (wire & 1));
}

/* The bits of the inputs must be set. */
static inline void @_evaluate(const @_state *state, unsigned char *bit) {
  long i, at;
  for (i = 0; i != )" +
        std::to_string(logic_.next.size()) + R"(; ++i) bit[i + 1] = state->bit[i];
  for (i = 0; i != )" +
        std::to_string(logic_.choices.size()) + R"(; ++i) {
    for (at = @_choices[i][1]; at > 1;) at = @_tests[at / 2][1 + bit[@_tests[at / 2][0]]] ^ (at & 1);
    bit[@_choices[i][0]] = (unsigned char)at;
  }
  for (i = 0; i != )" +
        std::to_string(logic_.gates.size()) + R"(; ++i) {
    bit[i + )" +
        std::to_string(logic_.first_gate) + R"(] = @_wire(bit, @_gates[i][2 - @_wire(bit, @_gates[i][0])]);
  }
}

)");
  }

  // Unsigned arithmetic cannot overflow, and the type is no wider than the range needs.
  static std::string unsigned_type(Range range) { return "unsigned " + std::string(c_type(range, false)); }

  void put_outputs() {
    put("static inline void @_fill(const unsigned char *bit, @_outputs *out) {\n  (void)bit;\n");
    if (roles_.outputs.empty()) put("  out->none = 0;\n");
    for (const std::size_t output : roles_.outputs) {
      const BitVector& word = logic_.values[output];
      const std::string cast = "(" + unsigned_type(word.range) + ")";
      std::string value = cast + c_number(word.range.min);
      for (std::size_t place = 0; place < word.bits.size(); ++place) {
        value.append("\n      + (").append(cast).append(name_).append("_wire(bit, ");
        value.append(std::to_string(code(word.bits[place]))).append(") << ").append(std::to_string(place)).append(")");
      }
      text_ << fields_.with_field(output, [&](const std::string& field) {
        return std::string("  out->")
            .append(field)
            .append(" = (")
            .append(c_type(word.range, false))
            .append(")(")
            .append(value)
            .append(");\n");
      });
    }
    put("}\n\n");
    if (!simultaneous_) return;
    put(R"(/* The outputs of the coming step, which do not depend on its inputs. */
static inline void @_choose(const @_state *state, @_outputs *out) {
  unsigned char bit[)" +
        std::to_string(nodes_) + R"(] = {0};
  @_evaluate(state, bit);
  @_fill(bit, out);
}

)");
  }

  static std::string input_lines(const BitVector& word, const std::string& field) {
    const std::string cast = "(" + unsigned_type(word.range) + ")";
    std::string lines = "  if (in->" + field + " < " + c_number(word.range.min) + " || in->" + field + " > " +
                        c_number(word.range.max) + ") return 0;\n";
    for (std::size_t place = 0; place < word.bits.size(); ++place) {
      lines.append("  bit[").append(std::to_string(node_of(word.bits[place]))).append("] = (unsigned char)((");
      lines.append(cast).append("in->").append(field).append(" - ").append(cast).append(c_number(word.range.min));
      lines.append(") >> ").append(std::to_string(place)).append(" & 1);\n");
    }
    return lines;
  }

  void put_step() {
    put(R"(/* Takes one step and returns 1. If an input is outside its range, or an assumption is broken, changes nothing and
   returns 0. */
static inline int @_step(@_state *state, const @_inputs *in, @_outputs *out) {
  unsigned char bit[)" +
        std::to_string(nodes_) + "] = {0};\n  long i;\n");
    if (roles_.inputs.empty()) put("  (void)in;\n");
    for (const std::size_t input : roles_.inputs) {
      text_ << fields_.with_field(input,
                                  [&](const std::string& field) { return input_lines(logic_.values[input], field); });
    }
    put("  @_evaluate(state, bit);\n");
    if (logic_.assumed != Wire::True)
      put("  if (!@_wire(bit, " + std::to_string(code(logic_.assumed)) + ")) return 0;\n");
    put("  @_fill(bit, out);\n  for (i = 0; i != " + std::to_string(logic_.next.size()) +
        "; ++i) state->bit[i] = @_wire(bit, @_next[i]);\n  return 1;\n}\n");
  }

  const StrategyLogic& logic_;
  bool simultaneous_;
  std::size_t nodes_;
  std::string_view number_type_;
};

}  // namespace

void write_circuit_controller(std::ostream& out, const CircuitStrategy& strategy, const std::string& name,
                              Budget& budget) {
  LogicWriter(out, strategy, name, budget).write();
}

}  // namespace stcsp::detail
