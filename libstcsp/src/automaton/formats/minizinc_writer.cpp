// A symbol of the `regular` constraint is a distinct label, so wide ranges are not spelled out. Labels of different
// states may overlap, but those of one state do not. So the values fix the symbols, and no prefix is found twice.
#include <algorithm>
#include <limits>

#include "automaton/formats/identifiers.hpp"
#include "automaton/list_table.hpp"
#include "io/text/text_buffer.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

constexpr std::uint64_t kMostTableEntries = 50'000'000;
constexpr Value kMostForGecode = 2'147'483'646;

class MiniZincWriter {
 public:
  MiniZincWriter(std::ostream& out, const AutomatonData& automaton, bool goal_met, Budget& budget)
      : out_(out), automaton_(automaton), ticker_(budget), symbols_(budget) {
    Identifiers identifiers;
    for (const Variable& variable : automaton.variables) names_.push_back(identifiers.claim(variable.name));
    for (std::size_t edge = 0; edge < automaton.edge_count(); ++edge) {
      if (symbol(edge) * std::uint64_t{automaton.state_count()} <= kMostTableEntries) continue;
      throw InputError("the MiniZinc table of states by labels would have more than " +
                       std::to_string(kMostTableEntries) + " entries; shrink the model" +
                       (goal_met ? "" : " or minimize the automaton"));
    }
  }

  void write(const Prefixes& prefixes) {
    put_variables(prefixes);
    const std::size_t states = automaton_.state_count();
    if (states == 0 || prefixes.length == 0) {
      const bool holds = states != 0 && (!prefixes.goal_met || automaton_.accepting[automaton_.initial] != 0);
      text_ << "constraint " << (holds ? "true" : "false") << ";\n";
    } else {
      put_regular(prefixes.goal_met);
      for (std::size_t variable = 0; variable < names_.size() && out_.good(); ++variable) put_bounds(variable);
    }
    text_ << "\nsolve satisfy;\n";
    text_.flush(out_);
  }

 private:
  // From 1.
  std::uint64_t symbol(std::size_t edge) {
    ticker_.tick();
    label_.resize(automaton_.layout.words);
    automaton_.labels.read(edge, 1, label_.size(), label_.data());
    return symbols_.number(label_) + std::uint64_t{1};
  }

  void put_variables(const Prefixes& prefixes) {
    text_ << "% The prefixes of a stream model's solutions" << (prefixes.goal_met ? " that meet every goal" : "")
          << ". x_at[t] is the value of x at time t.\ninclude \"regular.mzn\";\n\nint: horizon = " << prefixes.length
          << ";\nset of int: TIME = 0..horizon - 1;\n";
    for (std::size_t variable = 0; variable < names_.size(); ++variable) {
      const Range range = automaton_.variables[variable].range;
      if (range.min == std::numeric_limits<Value>::min()) {
        text_ << "% Warning: MiniZinc cannot read the least 64-bit number, which " << names_[variable]
              << " may take.\n";
      } else if (range.min < -kMostForGecode || range.max > kMostForGecode) {
        text_ << "% Warning: Gecode reads no number past " << kMostForGecode << ", so " << names_[variable]
              << " needs another solver.\n";
      }
      if (const unsigned places = automaton_.variables[variable].places; places != 0)
        text_ << "% In " << names_[variable] << ", 1 stands for " << decimal_text(1, places) << ".\n";
      text_ << "array[TIME] of var " << range.min << ".." << range.max << ": " << names_[variable]
            << "_at :: add_to_output;\n";
    }
  }

  void put_regular(bool goal_met) {
    const std::size_t states = automaton_.state_count();
    text_ << "\nint: states = " << states << ";\nint: symbols = " << symbols_.size()
          << ";\narray[1..states, 1..symbols] of int: transition =";
    std::vector<std::uint64_t> row;
    for (std::size_t state = 0; state < states && text_.flush_if_large(out_); ++state) {
      row.assign(symbols_.size(), 0);
      for (auto edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
        row[symbol(edge) - 1] = automaton_.targets[edge] + std::uint64_t{1};
      }
      for (const std::uint64_t& target : row) {
        ticker_.tick();
        text_ << (&target != row.data() ? "," : state == 0 ? "\n [| " : "\n  | ") << target;
      }
    }
    text_ << " |];\nset of int: ends = " << (goal_met ? "{" : "1..states");
    std::string_view separator;
    for (std::size_t state = 0; goal_met && state < states; ++state) {
      if (automaton_.accepting[state] != 0) text_ << std::exchange(separator, ",") << state + 1;
    }
    text_ << (goal_met ? "}" : "") << ";\narray[1..horizon] of var 1..symbols: symbol;\n"
          << "constraint regular(symbol, states, symbols, transition, " << automaton_.initial + std::uint64_t{1}
          << ", ends);\n\n% Each symbol stands for a range of each variable.\n";
  }

  void put_bounds(std::size_t variable) {
    const std::string& name = names_[variable];
    const auto range = [&](std::size_t number) { return automaton_.layout.read(symbols_[number].data(), variable); };
    bool single = true;
    for (std::size_t number = 0; number < symbols_.size(); ++number) {
      single = single && range(number).min == range(number).max;
    }
    const auto put_bound = [&](std::string_view suffix, std::string_view relation, Value Range::*bound) {
      text_ << "array[1..symbols] of int: " << name << suffix << " = [";
      for (std::size_t number = 0; number < symbols_.size(); ++number) {
        ticker_.tick();
        text_ << (number == 0 ? "" : ",") << range(number).*bound;
      }
      text_ << "];\nconstraint forall (t in TIME) (" << name << "_at[t]" << relation << name << suffix
            << "[symbol[t + 1]]);\n";
      text_.flush_if_large(out_);
    };
    put_bound(single ? "_is" : "_from", single ? " = " : " >= ", &Range::min);
    if (!single) put_bound("_upto", " <= ", &Range::max);
  }

  std::ostream& out_;
  const AutomatonData& automaton_;
  Ticker ticker_;
  ListTable<std::uint64_t> symbols_;
  std::vector<std::string> names_;
  std::vector<std::uint64_t> label_;
  TextBuffer text_;
};

}  // namespace
}  // namespace detail

void write_minizinc(std::ostream& out, const Automaton& automaton, const Prefixes& prefixes, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  detail::MiniZincWriter(out, automaton.data(), prefixes.goal_met, budget).write(prefixes);
}

}  // namespace stcsp
