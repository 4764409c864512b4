// Runs the statements that the parser writes: unrolls their loops, works out their constants, and builds the model.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "model/builder.hpp"
#include "model/decimals.hpp"
#include "model/parse/enum_check.hpp"
#include "model/parse/program.hpp"
#include "model/parse/stray_indices.hpp"
#include "stcsp/automaton.hpp"

namespace stcsp::detail {

// A declared array of variables or of constants.
struct NamedArray {
  std::string name;
  std::vector<Value> sizes;
  std::vector<Folded> elements;  // the last index runs fastest
  bool constant = false;
  Value first_row = 0;  // if constant, its rows are ModelData::arrays from here on
};

// Like "'p' is an array that takes 1 index".
std::string describe_indices(std::string_view name, std::size_t count);

class Expander {
 public:
  Expander(Builder& builder, Budget& budget);

  std::uint32_t add_slot(Folded term = {});
  std::uint32_t add_array(NamedArray array);
  Value add_automaton(const Automaton& automaton);
  // `body` pops the arguments, and ends with a Return.
  std::uint32_t add_function(Program body, std::size_t parameters);
  [[nodiscard]] const NamedArray& array(std::size_t slot) const { return arrays_[slot]; }
  [[nodiscard]] const Folded& slot(std::uint32_t slot) const { return slots_[slot]; }
  [[nodiscard]] std::size_t parameter_count(std::uint32_t function) const { return functions_[function].parameters; }
  Decimals& decimals() { return decimals_; }
  EnumCheck& enums() { return enums_; }
  // Whether a term on the stack or in a slot stands for an array.
  [[nodiscard]] static bool is_array(const Folded& term) { return term.id == kArray; }

  void run(const Program& program);
  // Runs a program that leaves one term.
  Folded evaluate(const Program& program);

 private:
  static constexpr ExprId kArray{~std::uint32_t{1}};

  static constexpr std::uint32_t kFirstDerived = 1U << 31;  // the slot of derived_[0]

  // What is left of an array after `depth` constant indices; `offset` numbers the parts of that depth.
  struct ArrayPart {
    std::uint32_t slot = 0;
    std::uint32_t depth = 0;
    std::uint32_t offset = 0;
    Place text{};  // where the statement names it
  };

  struct Function {
    Program body;
    std::size_t parameters = 0;
    std::uint64_t least_calls = 1;  // itself, and those that it makes outside its loops
  };

  struct OpenLoop {
    const Instruction* start = nullptr;
    Value last = 0;
    std::uint64_t later_rounds = 0;  // those that it is sure to run in later rounds of the loops around it
    std::uint32_t round = 0;         // as Constraint::round, once this round has posted a constraint
  };

  void execute(const Instruction& instruction);
  void apply(Op op, std::size_t count, Value value = 0);
  Folded pop() {
    const Folded top = stack_.back();
    stack_.pop_back();
    return top;
  }
  std::size_t pop_mark();
  Folded pop_value();
  void require_constant(Role role);
  void collect(const Instruction& instruction);
  void collect_rows(std::size_t width);
  void shift(const std::optional<Folded>& initial);
  void raise();
  void round();
  void call(const Instruction& instruction);
  void open_loop(const Instruction& instruction);
  void repeat();
  void post(const Instruction& instruction);
  void post_pointwise(const Instruction& instruction, Constraint constraint);
  void post_automaton(const Instruction& instruction);
  std::uint32_t record_round();
  void warn_if_first_is_too_short(ExprId holds, Place place);
  void warn_if_finer(const Folded& holds, const Instruction& instruction);
  void warn_once(Place place, std::string_view cause);
  void spend(std::size_t steps) {
    steps_ += steps;
    if (steps_ >= steps_at_next_check_) check_steps();
  }
  void check_steps();
  [[nodiscard]] std::string indices_in_force() const;
  [[nodiscard]] std::string call_in_force(Place failed) const;

  static Folded as_term(ArrayPart part);
  static ArrayPart as_part(const Folded& term);
  [[nodiscard]] const NamedArray& array_of(ArrayPart part) const {
    return part.slot < kFirstDerived ? arrays_[part.slot] : derived_[part.slot - kFirstDerived];
  }
  [[nodiscard]] std::span<const Folded> elements_of(ArrayPart part) const;
  ArrayPart pop_array(Place place);
  void require_single_value(const Folded& term) const;
  void apply_to_arrays(Op op, std::size_t count, Value value);
  void push_length(Place place);
  void spread(Place place);
  void index_part(const Instruction& instruction);
  void index(ArrayPart part, const Instruction& instruction);
  Folded element(const NamedArray& array, std::span<const Folded> indices, std::size_t offset);

  Builder* builder_;
  Budget* budget_;
  Decimals decimals_;
  EnumCheck enums_;
  std::vector<Folded> slots_;
  std::vector<NamedArray> arrays_;
  std::deque<NamedArray> derived_;  // such as `next a`; each lasts until its constraint is posted
  std::vector<Function> functions_;
  std::vector<Automaton> automata_;
  std::vector<Folded> stack_;
  std::vector<std::size_t> marks_;
  std::vector<OpenLoop> loops_;
  std::vector<const Instruction*> open_calls_;
  // By the operand and its places, and for `prev` the initial value and its places.
  std::map<std::tuple<ExprId, unsigned, std::optional<Value>, unsigned>, std::vector<Folded>> chains_;
  StrayIndices strays_;
  std::set<std::pair<std::uint32_t, std::uint32_t>> warned_;  // the offsets and lengths of places
  const Instruction* next_ = nullptr;
  std::uint64_t calls_ = 0;
  std::uint64_t rounds_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t steps_at_next_check_ = 0;
};

}  // namespace stcsp::detail
