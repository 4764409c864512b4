// What a trace is followed through: a model's step, or an automaton.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "questions/monitor/recent_rows.hpp"
#include "stcsp/check.hpp"
#include "step/letter/node_list.hpp"

namespace stcsp::detail {

enum class Effort : std::uint8_t {
  Bounded,  // a fixed amount of work
  Brief,    // until the caller's deadline, or with none for a second; then it throws Stopped
  Full,
};

// The solutions are the labels of the runs that pass accepting nodes again and again. It serves one thread.
class Acceptor {
 public:
  // `unobserved` has an entry for each variable, or is empty. The variables must outlive it.
  Acceptor(const std::vector<Variable>& variables, std::vector<bool> unobserved)
      : variables_(variables), unobserved_(std::move(unobserved)) {
    unobserved_.resize(variables.size());
  }
  virtual ~Acceptor() = default;

  // The values in a node; at least 1.
  [[nodiscard]] virtual std::size_t width() const = 0;
  [[nodiscard]] virtual NodeList initial() const = 0;
  [[nodiscard]] virtual bool accepting(std::span<const Value> node) const = 0;
  [[nodiscard]] virtual bool has_recurring_goals() const = 0;
  // Makes `next` the set of nodes that follow on the letter, and fills in `row`, which is empty or from make_rows().
  virtual void advance(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next,
                       std::span<Range> row) = 0;
  // Whether a solution goes on from one of the nodes; nothing if a bounded effort cannot tell. `letter` is a hint at
  // what may come next, or empty.
  virtual std::optional<bool> can_go_on(std::span<const Value> nodes, std::span<const Value> letter, Effort effort) = 0;

  // The first observed variable that the letter puts out of range, and its value.
  [[nodiscard]] std::optional<std::pair<std::size_t, Value>> value_out_of_range(std::span<const Value> letter) const {
    for (std::size_t at = 0; at < letter.size(); ++at) {
      if (!unobserved_[at] && !variables_[at].range.contains(letter[at])) return std::pair(at, letter[at]);
    }
    return std::nullopt;
  }

  // The rest explains a verdict, and only a model can.
  [[nodiscard]] virtual RecentRows make_rows() const { return {}; }
  // A constraint that the rows up to `time` break. `before` holds the nodes that read the last of them.
  virtual std::optional<BrokenConstraint> blame(const RecentRows& /*rows*/, std::uint64_t /*time*/,
                                                std::span<const Value> /*before*/) {
    return std::nullopt;
  }
  // Each `until` that all the nodes owe.
  [[nodiscard]] virtual std::vector<SourceConstraint> owed(std::span<const Value> /*nodes*/) const { return {}; }

 protected:
  const std::vector<Variable>& variables_;
  std::vector<bool> unobserved_;
};

// The automaton and the budget must outlive the result.
std::unique_ptr<Acceptor> make_acceptor(const Automaton& automaton, const std::vector<bool>& unobserved,
                                        Budget& budget);

}  // namespace stcsp::detail
