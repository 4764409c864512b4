// The options that several tools share. Each object must outlive the parse, and then the work that it sets up.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/command.hpp"
#include "stcsp/limits.hpp"
#include "stcsp/model.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::tools {

inline constexpr unsigned kMaxThreads = 4096;

// Lets oneTBB run `threads` threads, also past the core count, for as long as the result lives.
[[nodiscard]] std::shared_ptr<void> allow_threads(unsigned threads);

// Runs `work` in an arena of `threads` threads, for the library's calls that use their caller's. 0 takes the default.
int with_threads(unsigned threads, const std::function<int()>& work);

// --time-limit (-m), --memory-limit, --max-nodes, --progress and --quiet.
struct LimitFlags {
  void add_to(Command& command);
  // With Ctrl-C and the progress line. Time counts from the making of this object.
  [[nodiscard]] Limits limits() const;

  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::optional<double> seconds;
  std::uint64_t memory_bytes = 0;
  std::uint64_t max_nodes = 0;
  bool quiet = false;
  std::optional<double> progress_seconds;
};

// -D.
struct ModelFlags {
  void add_to(Command& command);
  // Reads the model at `path`, where `-` is standard input, and prints its warnings if `warn` is set.
  [[nodiscard]] Model read(const std::string& path, const Limits& limits, bool warn = true) const;
  [[nodiscard]] ParseOptions options(const std::string& path, const Limits& limits) const;

  std::map<std::string, Value> defines;
  std::vector<std::string>* unused_defines = nullptr;  // as in ParseOptions
  std::map<std::string, Decimal> decimal_defines{};
};

// --store-plugin.
struct PluginFlags {
  void add_to(Command& command);
  // The built-in stores, then those of the plug-ins.
  [[nodiscard]] std::vector<StoreType> stores() const;
  // Throws InputError, with the names that there are.
  [[nodiscard]] StoreType store(const std::string& name) const;

  std::vector<std::string> files;
};

// --threads, --store, --store-plugin, --prefix (-k), --disable and --engine.
struct SearchFlags {
  void add_to(Command& command);
  // Also sets the process's thread cap, for as long as this object lives.
  [[nodiscard]] Options options(const Limits& limits);

  unsigned threads = 0;
  unsigned prefix = Options().prefix;
  Engine engine = Engine::Auto;
  bool first_answer = false;
  std::string dominance_plugin;
  std::string store;
  std::vector<std::string> disabled_passes;
  PluginFlags plugins;
  std::shared_ptr<void> thread_cap;
};

}  // namespace stcsp::tools
