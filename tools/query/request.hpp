// What the command line of stcsp-query asks for, and the subcommands that answer it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/flags.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::tools {

struct QueryRequest {
  std::string first;
  std::string second;  // the other automaton
  std::string trace;
  std::string output;
  std::string format;
  std::string controller_name = "controller";
  std::optional<std::uint64_t> length;
  std::uint64_t sample_count = 1;
  std::uint64_t seed = 0;
  bool goal_met = false;
  bool minimize = false;
  bool by_position = false;
  bool explain = false;
  std::vector<std::string> values;  // of count
  Game game;
  ModelFlags model;
  SearchFlags search;
  LimitFlags limits;
};

// Each returns the exit code.
int run_info(const QueryRequest& request, const Options& options);
int run_convert(const QueryRequest& request, const Options& options);
int run_count(const QueryRequest& request, const Options& options);
int run_sample(const QueryRequest& request, const Options& options);
int run_equal(const QueryRequest& request, const Options& options);
int run_includes(const QueryRequest& request, const Options& options);

}  // namespace stcsp::tools
