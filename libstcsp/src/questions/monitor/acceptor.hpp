// What a trace is followed through: a model's step, or an automaton.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "questions/monitor/recent_rows.hpp"
#include "stcsp/check.hpp"
#include "step/letter/node_list.hpp"

namespace stcsp::detail {

enum class Effort : bool { Bounded, Full };

// The solutions are the labels of the runs that pass accepting nodes again and again. It serves one thread.
class Acceptor {
 public:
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

  // The rest explains a verdict, and only a model can.
  [[nodiscard]] virtual RecentRows make_rows() const { return {}; }
  // A constraint that the rows up to `time` break. `before` holds the nodes that read the last of them.
  virtual std::optional<BrokenConstraint> blame(const RecentRows& /*rows*/, std::uint64_t /*time*/,
                                                std::span<const Value> /*before*/) {
    return std::nullopt;
  }
  // Each `until` that all the nodes owe.
  [[nodiscard]] virtual std::vector<SourceConstraint> owed(std::span<const Value> /*nodes*/) const { return {}; }
};

// `unobserved` has an entry for each variable. The automaton and the budget must outlive the result.
std::unique_ptr<Acceptor> make_acceptor(const Automaton& automaton, const std::vector<bool>& unobserved,
                                        Budget& budget);

}  // namespace stcsp::detail
