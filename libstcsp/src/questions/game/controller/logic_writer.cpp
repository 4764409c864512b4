// A strategy's logic as C: its tables, and a step that does what CircuitStrategy::step() does.
#include <algorithm>
#include <array>

#include "questions/game/controller/controller_header.hpp"
#include "questions/game/controller/logic.hpp"
#include "stcsp/control.hpp"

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
    if (logic_.allowed) put_proposals();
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

static inline unsigned char @_walk(const unsigned char *bit, long at) {
  while (at > 1) at = @_tests[at / 2][1 + bit[@_tests[at / 2][0]]] ^ (at & 1);
  return (unsigned char)at;
}

static inline void @_load(const @_state *state, unsigned char *bit) {
  long i;
)");
    put(loop_to(logic_.next.size()) + "bit[i + 1] = state->bit[i];\n}\n\n");
    put("static inline void @_store(@_state *state, const unsigned char *bit) {\n  long i;\n");
    put(loop_to(logic_.next.size()) + "state->bit[i] = @_wire(bit, @_next[i]);\n}\n\n");
    put("static inline void @_run_gates(unsigned char *bit) {\n  long i;\n");
    put(loop_to(logic_.gates.size()) + "{\n    bit[i + " + std::to_string(logic_.first_gate) +
        "] = @_wire(bit, @_gates[i][2 - @_wire(bit, @_gates[i][0])]);\n  }\n}\n\n");
    const Antichain& won = logic_.antichain;
    if (won.rows() != 0) put_antichain(won);
    put("/* The bits of the inputs must be set. */\n");
    put("static inline void @_evaluate(const @_state *state, unsigned char *bit) {\n  long i;\n  @_load(state, "
        "bit);\n");
    put(loop_to(logic_.choices.size()) + "bit[@_choices[i][0]] = @_walk(bit, @_choices[i][1]);\n");
    if (won.rows() == 0) return put("  @_run_gates(bit);\n}\n\n");
    put(loop_to(std::size_t{1} << won.tried.size()) + "{\n");
    for (std::size_t bit = 0; bit < won.tried.size(); ++bit) {
      text_ << "    bit[" << won.tried[bit] << "] = (unsigned char)(i >> " << bit << " & 1);\n";
    }
    put("    @_run_gates(bit);\n    if (" + wire_text(logic_.legal) + " && @_next_is_won(bit)) return;\n  }\n}\n\n");
  }

  void put_antichain(const Antichain& won) {
    const std::size_t width = won.columns.size();
    const std::string equal = std::to_string(won.equal_columns);
    put("/* A register of the next state: its first entry in @_next, its bits, and whether to invert them. */\n");
    put_rows("_columns", won.columns, [](const Antichain::Column& column) {
      return std::array<std::size_t, 3>{column.first_bit, column.bits, column.inverted ? 1U : 0U};
    });
    put("/* The worst states that are won, a row for each. A state is won if it equals a row in the first " + equal +
        " columns,\n   and is at least as great in the others. */\n");
    put_table(index_type(std::ranges::max(won.cells)), "_won", won.cells.size(), width,
              [&](std::size_t cell) { text_ << won.cells[cell]; });
    put("static inline int @_next_is_won(const unsigned char *bit) {\n  enum { columns = " + std::to_string(width) +
        ", equal = " + equal + " };\n  const long rows = " + std::to_string(won.rows()) + R"(;
  long value[columns], row = 0, end = rows, i, j;
  for (i = 0; i != columns; ++i) {
    for (value[i] = 0, j = @_columns[i][1]; j-- != 0;) {
      value[i] = 2 * value[i] + (@_wire(bit, @_next[@_columns[i][0] + j]) ^ @_columns[i][2]);
    }
  }
  while (row < end) {
    j = row + (end - row) / 2;
    for (i = 0; i != equal && @_won[j * columns + i] == value[i];) ++i;
    if (i != equal && @_won[j * columns + i] < value[i]) row = j + 1; else end = j;
  }
  for (; row != rows; ++row) {
    for (i = 0; i != equal; ++i) {
      if (@_won[row * columns + i] != value[i]) return 0;
    }
    while (i != columns && @_won[row * columns + i] <= value[i]) ++i;
    if (i == columns) return 1;
  }
  return 0;
}

)");
  }

  static std::string loop_to(std::size_t count) { return "  for (i = 0; i != " + std::to_string(count) + "; ++i) "; }
  static std::string wire_text(Wire wire) { return "@_wire(bit, " + std::to_string(code(wire)) + ")"; }
  [[nodiscard]] std::string declare_bits() const {
    return "  unsigned char bit[" + std::to_string(nodes_) + "] = {0};\n";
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

  // `value` is a C expression.
  static std::string leaf_lines(const BitVector& word, const std::string& value) {
    const std::string cast = "(" + unsigned_type(word.range) + ")";
    std::string lines = "  if (" + value + " < " + c_number(word.range.min) + " || " + value + " > " +
                        c_number(word.range.max) + ") return 0;\n";
    for (std::size_t place = 0; place < word.bits.size(); ++place) {
      lines.append("  bit[").append(std::to_string(node_of(word.bits[place]))).append("] = (unsigned char)((");
      lines.append(cast).append(value).append(" - ").append(cast).append(c_number(word.range.min));
      lines.append(") >> ").append(std::to_string(place)).append(" & 1);\n");
    }
    return lines;
  }

  void put_leaves(const std::string& side, const std::vector<std::size_t>& variables) {
    if (variables.empty()) put("  (void)" + side + ";\n");
    for (const std::size_t variable : variables) {
      text_ << fields_.with_field(variable, [&](const std::string& field) {
        return leaf_lines(logic_.leaves[variable], std::string(side).append("->").append(field));
      });
    }
  }

  void put_check_of_assumptions() {
    if (logic_.assumed != Wire::True) put("  if (!" + wire_text(logic_.assumed) + ") return 0;\n");
  }

  void put_step() {
    put(R"(/* Takes one step and returns 1. If an input is outside its range, or an assumption is broken, changes nothing and
   returns 0. */
static inline int @_step(@_state *state, const @_inputs *in, @_outputs *out) {
)" + declare_bits());
    put_leaves("in", roles_.inputs);
    put("  @_evaluate(state, bit);\n");
    put_check_of_assumptions();
    put("  @_fill(bit, out);\n  @_store(state, bit);\n  return 1;\n}\n");
  }

  void put_proposals() {
    put("\n/* As @_evaluate(), with the choices of `out`. Returns whether they are allowed. */\n");
    put("static inline int @_propose(const @_state *state, const @_outputs *out, unsigned char *bit) {\n");
    put("  @_outputs computed;\n");
    put_leaves("out", roles_.outputs);
    put("  @_load(state, bit);\n  @_run_gates(bit);\n  @_fill(bit, &computed);\n");
    for (const std::size_t output : roles_.outputs) {
      text_ << fields_.with_field(output, [](const std::string& field) {
        return std::string("  if (computed.").append(field).append(" != out->").append(field).append(") return 0;\n");
      });
    }
    put("  return @_walk(bit, " + std::to_string(logic_.allowed.value_or(0)) + ");\n}\n\n");
    put("static inline int @_follow(@_state *state, const @_inputs *in, const @_outputs *out) {\n" + declare_bits());
    put_leaves("in", roles_.inputs);
    put("  if (!@_propose(state, out, bit)) return 0;\n");
    put_check_of_assumptions();
    put("  @_store(state, bit);\n  return 1;\n}\n\n");
    open_allows(simultaneous_);
    put(simultaneous_ ? declare_bits() + "  return @_propose(state, out, bit);\n}\n"
                      : "  @_state copy = *state;\n  return @_follow(&copy, in, out);\n}\n");
    put_shield(simultaneous_);
  }

  const StrategyLogic& logic_;
  bool simultaneous_;
  std::size_t nodes_;
  std::string_view number_type_;
};

}  // namespace
}  // namespace stcsp::detail

void stcsp::write_controller(std::ostream& out, const LogicStrategy& strategy, const std::string& name,
                             const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  detail::LogicWriter(out, strategy.data(), name, budget).write();
}
