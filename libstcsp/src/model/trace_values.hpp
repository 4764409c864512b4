// The values of a model's expressions along one trace, with each local worked out from its definition.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "model/datum.hpp"
#include "model/definitions.hpp"

namespace stcsp::detail {

class TraceValues {
 public:
  // All three must outlive it. Each row of the trace has a value in range for each variable.
  TraceValues(const ModelData& model, const Trace& trace, Budget& budget);

  // From `start` on, all that the roots read repeats after `length` steps.
  struct Period {
    std::size_t start = 0;
    std::size_t length = 0;
  };
  // Call it once, before at(), if the trace has a loop.
  Period find_period(std::span<const ExprId> roots);

  // Nothing where it is undefined. Throws InputError if it reads past the end of a trace with no loop.
  std::optional<Value> at(ExprId id, std::size_t time);

 private:
  using Reading = std::pair<ExprId, std::size_t>;  // an expression at a time

  Datum& cell(Reading reading);
  void list_operands(Reading reading);
  Datum combine(Reading reading);
  [[nodiscard]] bool is_row(const TableRows& rows) const;

  const ModelData& model_;
  const Trace& trace_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<Definition> locals_;
  std::vector<std::vector<Datum>> cells_;  // by node and time; unknown until it is computed
  std::optional<Period> period_;
  std::vector<Reading> operands_;
  std::vector<Datum> values_;
};

}  // namespace stcsp::detail
