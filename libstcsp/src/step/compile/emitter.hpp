// Collects instructions, each at the first level that can run it, and then gives their results columns.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "step/program.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Until finish(), a Column names a result, and no two results share one.
class Emitter {
 public:
  Emitter(std::size_t level_count, Budget& budget);

  Column constant(Value value);
  // Equal instructions give one result.
  Column emit(Code code, std::initializer_list<Column> operands, std::uint32_t number = 0);
  Column emit_list(Code code, std::vector<Column> operands, std::uint32_t number);
  // `result` as the lanes of a later level see it.
  Column at_level(Column result, std::uint32_t level);
  // For each lane of `level`, the lane of `earlier` that it comes from.
  Column ancestor(std::uint32_t level, std::uint32_t earlier);
  // Keeps a result until its level has run again.
  Column kept(Column result);

  [[nodiscard]] std::uint32_t level_of(Column result) const { return results_[result].level; }

  // Renumbers every column of `code`, whose choices and outputs must be kept results.
  void finish();

  PhaseCode code;

 private:
  struct Result {
    std::uint32_t level = 0;
    bool constant = false;
    bool kept = false;
  };
  using Signature = std::array<std::uint32_t, 5>;
  struct SignatureHash {
    std::size_t operator()(const Signature& signature) const;
  };

  Column add_result(Result result);
  Column append(LaneInstruction instruction, std::uint32_t level);
  template <class Visit>
  void for_each_operand(LaneInstruction& instruction, const Visit& visit);

  Ticker ticker_;
  std::vector<Result> results_;
  std::map<Value, Column> constants_;
  std::unordered_map<Signature, Column, SignatureHash> emitted_;
  std::vector<std::vector<Column>> ancestors_;  // by level, from its parent upwards
  std::vector<Column> roots_;                   // by level, from the second
};

}  // namespace stcsp::detail
