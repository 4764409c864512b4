#pragma once

#include <iostream>
#include <string>

#include "common/files.hpp"
#include "common/large_json.hpp"
#include "query/subcommand.hpp"
#include "stcsp/control.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::tools {

inline bool has_a_goal(const Automaton& automaton) {
  const std::optional<StateId> initial = automaton.initial();
  return initial && !automaton.accepting(*initial);
}

// Where `convert` and `control` write, and how.
class AutomatonFile {
 public:
  explicit AutomatonFile(const QueryRequest& request)
      : request_(request),
        path_(or_standard_output(request.output)),
        format_(request.format.empty() ? lower_extension(request.output) : request.format) {
    if (format_.empty()) format_ = "json";
    if (const std::optional<Format> format = format_named(format_)) {
      require_format(*format);
    } else if (!is_minizinc() && !is_c() && !is_aiger()) {
      throw InputError("the extension of '" + path_ + "' names no format; add --format");
    }
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_minizinc() const { return format_ == "mzn"; }
  [[nodiscard]] bool is_aiger() const { return format_ == "aig"; }
  [[nodiscard]] bool is_c() const { return format_ == "h"; }

  // Minimises the automaton, if that was asked for.
  [[nodiscard]] Automaton prepare(const Automaton& automaton, const Limits& limits) const {
    if (!request_.minimize) return automaton;
    if (request_.goal_met || (is_c() && has_a_goal(automaton))) {
      print_to(std::cerr, std::string("warning: --minimize does not keep the time at which a goal is met, so ") +
                              (is_c() ? "the controller's goal_met" : "--goal-met") + " may be early or late\n");
    }
    return minimize(automaton, limits);
  }

  void write(const Automaton& automaton, const Limits& limits) const {
    const auto content = [&](std::ostream& out) {
      if (is_minizinc()) return write_minizinc(out, automaton, prefixes_of(request_), limits);
      if (is_c()) return write_controller(out, automaton, request_.controller_name, limits);
      write_automaton(out, automaton, format_named(format_).value_or(Format::Json), limits);
    };
    write_output(path_, content, limits);
    if (const std::optional<Format> format = format_named(format_)) note_if_large_json(path_, *format);
  }

  void write(const LogicStrategy& strategy, const Limits& limits) const {
    write_output(
        path_, [&](std::ostream& out) { write_controller(out, strategy, request_.controller_name, limits); }, limits);
  }

 private:
  const QueryRequest& request_;
  std::string path_;
  std::string format_;
};

}  // namespace stcsp::tools
