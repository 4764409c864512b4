// Every edge lies on some solution, so the combinations are the union of the labels, cut down to the variables asked
// for.
//
// Most labels are single points, and then it is enough to count the distinct ones. Boxes may overlap. Their union is
// counted one variable after another: the values so far leave a set of boxes over the remaining variables, and all
// beginnings that leave the same set are counted together.
#include "automaton/queries/count_values.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "automaton/list_table.hpp"
#include "automaton/names.hpp"
#include "automaton/queries/natural.hpp"
#include "stcsp/queries.hpp"
#include "support/bit_field.hpp"

namespace stcsp {
namespace detail {
namespace {

class CombinationCounter {
 public:
  CombinationCounter(const AutomatonData& automaton, const std::vector<std::size_t>& variables, Budget& budget)
      : budget_(budget), ticker_(budget), boxes_(budget) {
    FieldPacker packer;
    for (const std::size_t variable : variables) fields_.push_back(packer.add(automaton.variables[variable].range));
    words_ = std::max<std::size_t>(packer.words(), 1);
    std::vector<std::uint64_t> corners(2 * words_);
    for (std::size_t edge = 0; edge < automaton.edge_count(); ++edge, ticker_.tick()) {
      std::ranges::fill(corners, 0);
      bool is_point = true;
      for (std::size_t place = 0; place < variables.size(); ++place) {
        const Range range = automaton.range(edge, variables[place]);
        fields_[place].write(corners.data(), range.min);
        fields_[place].write(corners.data() + words_, range.max);
        is_point = is_point && range.min == range.max;
      }
      only_points_ = only_points_ && is_point;
      boxes_.number(std::span(corners).first(is_point ? words_ : 2 * words_));
    }
  }

  Natural count() {
    if (only_points_) return boxes_.size();
    std::vector<StateId> whole = number_tails();
    std::ranges::sort(whole);
    Sets sets{{std::move(whole), 1}};
    for (const std::vector<Tail>& tails : tails_) {
      Sets narrower;
      for (const auto& [members, beginnings] : sets) cut(tails, members, beginnings, narrower);
      sets = std::move(narrower);
    }
    return sets.begin()->second;
  }

 private:
  // A box from one variable on. Equal ones are one.
  struct Tail {
    Range range;
    StateId rest = 0;  // among the tails of the next variable
  };
  // For each set of tails, the number of beginnings that leave it.
  using Sets = std::map<std::vector<StateId>, Natural>;

  // Returns the tail of each box from the first variable on.
  std::vector<StateId> number_tails() {
    std::vector<StateId> tail_of(boxes_.size());
    tails_.resize(fields_.size());
    ListTable<Value> numbers(budget_);
    for (std::size_t place = fields_.size(); place-- > 0; numbers.clear()) {
      for (std::size_t box = 0; box < tail_of.size(); ++box, ticker_.tick()) {
        const std::span<const std::uint64_t> corners = boxes_[box];
        const Tail tail{{fields_[place].read(corners.data()), fields_[place].read(corners.last(words_).data())},
                        tail_of[box]};
        tail_of[box] = numbers.number({{tail.range.min, tail.range.max, Value{tail.rest}}});
        if (tail_of[box] == tails_[place].size()) tails_[place].push_back(tail);
      }
    }
    return tail_of;
  }

  // Sweeps over the values of one variable.
  void cut(const std::vector<Tail>& tails, const std::vector<StateId>& members, const Natural& beginnings, Sets& out) {
    struct Event {
      __int128_t value;
      StateId rest;
      bool opens;
    };
    std::vector<Event> events;
    events.reserve(2 * members.size());
    for (const StateId member : members) {
      events.push_back({tails[member].range.min, tails[member].rest, true});
      events.push_back({__int128_t{tails[member].range.max} + 1, tails[member].rest, false});
    }
    std::ranges::sort(events, [](const Event& a, const Event& b) { return a.value < b.value; });
    std::map<StateId, std::size_t> open;
    for (std::size_t at = 0; at + 1 < events.size(); ++at, ticker_.tick()) {
      const Event& event = events[at];
      if (event.opens) {
        ++open[event.rest];
      } else if (--open[event.rest] == 0) {
        open.erase(event.rest);
      }
      if (open.empty() || events[at + 1].value == event.value) continue;
      std::vector<StateId> rests;
      rests.reserve(open.size());
      for (const auto& entry : open) rests.push_back(entry.first);
      budget_.poll();
      out[std::move(rests)] +=
          beginnings * width({static_cast<Value>(event.value), static_cast<Value>(events[at + 1].value - 1)});
    }
  }

  Budget& budget_;
  Ticker ticker_;
  std::vector<BitField> fields_;
  std::size_t words_ = 1;
  ListTable<std::uint64_t> boxes_;  // the least corner, and then the greatest if it differs
  bool only_points_ = true;
  std::vector<std::vector<Tail>> tails_;  // by variable
};

}  // namespace

std::string count_combinations(const AutomatonData& automaton, std::vector<std::size_t> variables, Budget& budget) {
  budget.begin_phase("count");
  std::ranges::sort(variables);
  return CombinationCounter(automaton, variables, budget).count().str();
}

}  // namespace detail

std::vector<std::size_t> find_variables(const std::vector<Variable>& variables, const std::vector<std::string>& names) {
  std::vector<std::size_t> found;
  std::vector<bool> taken(variables.size());
  for (const std::string& name : names) {
    const std::vector<bool> selected = detail::select_variables(variables, {name}, "the name");
    for (std::size_t place = 0; place < variables.size(); ++place) {
      if (!selected[place] || taken[place]) continue;
      taken[place] = true;
      found.push_back(place);
    }
  }
  return found;
}

std::string count_values(const Automaton& automaton, const std::vector<std::string>& names, const Limits& limits) {
  detail::Budget budget(limits);
  return detail::count_combinations(automaton.data(), find_variables(automaton.variables(), names), budget);
}

}  // namespace stcsp
