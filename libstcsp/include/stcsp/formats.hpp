/// @file
/// Reading and writing automata and traces.
///
/// A writer stops early once its stream is no longer good, and leaves it to the caller to look at the stream.
/// Functions that take Limits throw Stopped at one.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/log_options.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

/// A file that appears whole or not at all. Until commit(), an older file at the path stays as it was.
///
/// A symbolic link is followed, and a replaced file keeps its permissions. `-` is standard output. That, a device,
/// a pipe and names like `/dev/stdout` are written in place. When the reader of a pipe leaves, the rest is dropped
/// with no error and no signal.
class STCSP_API OutputFile {
 public:
  /// Throws InputError if `path` cannot be written, so make it before the long work. `limits` ends a wait for a pipe.
  explicit OutputFile(const std::string& path, const Limits& limits = {});
  /// Takes over a file; `other` may then only be destroyed or assigned to.
  OutputFile(OutputFile&& other) noexcept;
  /// Drops this file and takes over another.
  OutputFile& operator=(OutputFile&& other) noexcept;
  /// Drops what was not committed.
  ~OutputFile();

  /// Where to write. A write that fails, as on a full disk, throws InputError.
  [[nodiscard]] std::ostream& stream();
  /// Puts the whole file on the disk and under its name. Call it once. Throws InputError.
  void commit();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// A form in which to write an automaton.
enum class Format {
  Json,   ///< The saved form, which read_automaton() reads.
  Dot,    ///< For Graphviz.
  Hoa,    ///< The Hanoi Omega-Automata format, version 1.
  Svg,    ///< A picture, drawn by Graphviz's program `dot`.
  Stcsp,  ///< What Json holds, in a compressed binary form. read_automaton() reads it too.
};

/// The format with this name or file extension (`json`, `stcsp`, `dot`, `gv`, `hoa`, `svg`), in any letter case.
STCSP_API std::optional<Format> format_named(std::string_view name);

/// Throws InputError if `format` needs a program that is not installed. Call it before the long work.
STCSP_API void require_format(Format format);

/// Writes the automaton as a stream. Throws InputError for a picture that would be too large to read.
STCSP_API void write_automaton(std::ostream& out, const Automaton& automaton, Format format = Format::Json,
                               const Limits& limits = {});

/// As solve() and then write_automaton(), with the same bytes, but the automaton is never held whole: its states go
/// out as they are made. (A picture, and a model whose search guesses, still need all states at once.)
/// Result::automaton stays empty, whatever Options::build_automaton says.
STCSP_API Result write_solutions(std::ostream& out, const Model& model, Format format, const Options& options = {});

/// Writes a MiniZinc model with one `regular` constraint, whose solutions are the prefixes.
/// Throws InputError if its table would be too large.
STCSP_API void write_minizinc(std::ostream& out, const Automaton& automaton, const Prefixes& prefixes,
                              const Limits& limits = {});

/// Writes a strategy from control() as a C99 header that needs no library and no heap. Its identifiers start with
/// `name`. Throws InputError if the automaton is no strategy.
STCSP_API void write_controller(std::ostream& out, const Automaton& strategy, const std::string& name = "controller",
                                const Limits& limits = {});

/// Reads Format::Json or Format::Stcsp, as the first bytes say.
/// Throws InputError unless the automaton is deterministic and has no dead end. Unless the file says that it has
/// recurring goals, it must also be weak. `name` stands for the stream in messages.
STCSP_API Automaton read_automaton(std::istream& in, const std::string& name = "<text>", const Limits& limits = {});

/// As read_automaton(), from the file at `path`.
STCSP_API Automaton load_automaton(const std::string& path, const Limits& limits = {});

/// Writes a trace as CSV, with the columns `_time`, the variables, and `_loop` if it has a loop.
/// Values are shown by their names or with their decimal places.
STCSP_API void write_trace(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace);

/// Writes several traces as one CSV file, numbered from 0 in a first column `_sample`.
STCSP_API void write_traces(std::ostream& out, const std::vector<Variable>& variables,
                            const std::vector<Trace>& traces);

/// Writes `{"goal_time": T, "stem": [...], "loop": [...]}`.
STCSP_API void write_plan_json(std::ostream& out, const Trace& trace, std::optional<std::uint64_t> goal_time);

/// Writes a plan as above, with the keys `"variables"`, their names, and `"cost"` if it has one. Values have their
/// decimal places. A plan that is not proved optimal also has `"optimal": false` and its bound.
/// Throws InputError if the witness has no trace.
STCSP_API void write_plan_json(std::ostream& out, const std::vector<Variable>& variables, const Witness& witness);

/// A trace as it was read from a file.
struct NumberedTrace {
  std::optional<Value> sample;  ///< Its number in the column `_sample`, if the file has that.
  Trace trace;                  ///< Its letters, in the order of the variables.
  Value first_time = 0;         ///< The `_time` of its first row, if the file has that.
};

/// Reads one or more traces from the bytes of a CSV file, whose header names the variables. Throws InputError.
STCSP_API std::vector<NumberedTrace> parse_traces(std::string_view text, const std::vector<Variable>& variables,
                                                  const std::string& name = "<text>", const Limits& limits = {},
                                                  const LogOptions& options = {});

/// As parse_traces(), from the file at `path`.
STCSP_API std::vector<NumberedTrace> load_traces(const std::string& path, const std::vector<Variable>& variables,
                                                 const Limits& limits = {}, const LogOptions& options = {});

}  // namespace stcsp
