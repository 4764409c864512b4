// Runs the statements that the parser writes: unrolls their loops, works out their constants, and builds the model.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "model/builder.hpp"
#include "model/parse/program.hpp"
#include "model/parse/stray_indices.hpp"

namespace stcsp::detail {

// A declared array of variables or of constants.
struct NamedArray {
  std::string name;
  std::vector<Value> sizes;
  std::vector<Folded> elements;  // the last index runs fastest
  bool constant = false;
  Value first_row = 0;  // if constant, its rows are ModelData::arrays from here on
};

class Expander {
 public:
  Expander(Builder& builder, Budget& budget);

  std::uint32_t add_slot(Folded term = {});
  std::uint32_t add_array(NamedArray array);
  [[nodiscard]] const NamedArray& array(std::uint32_t slot) const { return arrays_[slot]; }

  void run(const Program& program);
  // Runs a program that leaves one term.
  Folded evaluate(const Program& program);

 private:
  struct OpenLoop {
    const Instruction* start = nullptr;
    std::size_t body = 0;
    Value last = 0;
    std::uint64_t later_rounds = 0;  // those that it is sure to run in later rounds of the loops around it
    std::uint32_t round = 0;         // as Constraint::round, once this round has posted a constraint
  };

  void execute(const Instruction& instruction);
  void apply(Op op, std::size_t count, Value value = 0);
  Folded pop();
  std::size_t pop_mark();
  void require_constant(Role role) const;
  void spread(const NamedArray& array);
  void collect_rows();
  void index(const Instruction& instruction);
  Folded element(const NamedArray& array, std::span<const Folded> indices, std::size_t offset);
  void open_loop(const Instruction& instruction);
  void repeat();
  void post(const Instruction& instruction);
  std::uint32_t record_round();
  void spend(std::size_t steps);
  [[nodiscard]] std::string indices_in_force() const;

  Builder* builder_;
  Budget* budget_;
  std::vector<Folded> slots_;
  std::vector<NamedArray> arrays_;
  std::vector<Folded> stack_;
  std::vector<std::size_t> marks_;
  std::vector<OpenLoop> loops_;
  StrayIndices strays_;
  std::size_t next_ = 0;  // the instruction to run next
  std::uint64_t rounds_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t steps_at_next_check_ = 0;
};

}  // namespace stcsp::detail
