// The command line of stcsp-solve, which stcsp-solve-mpi shares.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/command.hpp"
#include "common/flags.hpp"
#include "common/plan_query.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::tools {

struct AutomatonOutput {
  std::string path;
  Format format = Format::Json;
};

struct SolveRequest {
  void add_to(Command& command);

  // Throws InputError for options that do not go together.
  void check_options() const;
  // Throws InputError for an output that could not be written.
  void check_files() const;
  // Has an empty path for each that is not asked for.
  [[nodiscard]] std::vector<std::string> written_files() const;

  // Also sets the process's thread cap, for as long as this object lives.
  [[nodiscard]] Options options();
  [[nodiscard]] std::vector<AutomatonOutput> automaton_outputs() const;
  // Where --plan, --exists, --print and --normal-form write.
  [[nodiscard]] std::string text_output() const { return output.empty() ? "-" : output; }
  // Whether one solution is written: by --plan, or by --exists with an output.
  [[nodiscard]] bool writes_trace() const {
    return plan || (exists && (changes || !output.empty() || !format.empty()));
  }
  [[nodiscard]] bool plan_is_json() const;
  [[nodiscard]] bool draws() const;
  // Whether standard output carries a file, so that the summary must go to standard error.
  [[nodiscard]] bool file_on_standard_output() const;

  std::string model_path;
  std::string output;
  std::string format;
  std::string statistics_path;
  bool solutions_dot = false;
  bool minimize = false;
  bool normal_form = false;
  bool exists = false;
  bool plan = false;
  bool to_goal = false;
  bool changes = false;
  std::vector<std::string> shown;  // the columns of a trace; all if empty
  bool explain = false;
  bool list_stores = false;
  bool list_passes = false;
  std::string print;  // a stage to show
  std::string checkpoint_path;
  std::optional<double> checkpoint_seconds;
  std::string resume_path;
  PlanQueryFlags query;
  ModelFlags model;
  SearchFlags search;
  LimitFlags limits;
};

}  // namespace stcsp::tools
