#include "common/flags.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/manual.hpp"
#include "common/progress_line.hpp"
#include "stcsp/dominance.hpp"
#include "stcsp/machine.hpp"

namespace stcsp::tools {

std::shared_ptr<void> allow_threads(unsigned threads) {
  return std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
}

int with_threads(unsigned threads, const std::function<int()>& work) {
  if (threads == 0) threads = std::min(usable_cores(), kMaxThreads);
  const std::shared_ptr<void> cap = allow_threads(threads);
  return tbb::task_arena(static_cast<int>(threads)).execute(work);
}

void LimitFlags::add_to(Command& command) {
  const std::string outer = std::exchange(command.section, "Limits");
  command.option(
      "-m,--time-limit", "SECONDS", [this](const std::string& text) { seconds = parse_seconds(text); },
      "Stop with exit code 3 after this long");
  command.option(
      "--memory-limit", "SIZE", [this](const std::string& text) { memory_bytes = parse_bytes(text); },
      "Stop at this much memory, such as 8G; the default follows the machine and its cgroup");
  command.option("--max-nodes", "N", into(max_nodes, 1), "Stop when the search has found more than N nodes");
  command.option(
      "--progress", "SECONDS", [this](const std::string& text) { progress_seconds = parse_seconds(text); },
      "Show a line of progress this often; in a file or pipe the default is 60");
  command.flag("-q,--quiet", quiet, "Show no progress line");
  command.section = outer;
}

Limits LimitFlags::limits() const {
  constexpr double kCentury = 3.2e9;  // much more would overflow the clock
  Limits limits{.memory_bytes = memory_bytes, .max_nodes = max_nodes, .cancel = &interrupt_flag()};
  if (seconds) {
    const std::chrono::duration<double> span(std::min(*seconds, kCentury));
    limits.deadline = start + std::chrono::duration_cast<std::chrono::steady_clock::duration>(span);
  }
  if (!quiet) limits.progress = progress_line(start, progress_seconds);
  return limits;
}

void ModelFlags::add_to(Command& command) {
  const auto define = [this](const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos) throw InputError("'" + text + "' is not of the form NAME=VALUE");
    const std::string name = text.substr(0, equals);
    const std::string value = text.substr(equals + 1);
    defines.erase(name);
    decimal_defines.erase(name);
    if (value.find('.') == std::string::npos) {
      defines[name] = parse_integer<Value>(value);
    } else {
      decimal_defines[name] = decimal(value);
    }
  };
  command.option("-D,--define", "NAME=VALUE", define, "Set a const of the model").repeated();
}

void PluginFlags::add_to(Command& command) {
  command
      .option("--store-plugin", "FILE", into(files),
              "Add the stores of a shared object; a lone exact one becomes the default")
      .repeated();
}

void SearchFlags::add_to(Command& command) {
  const std::string outer = std::exchange(command.section, "Search");
  command.option("-j,--threads", "N", into(threads, 1, kMaxThreads),
                 "Run N threads, also past the core count; the default is the cores that the process may use");
  const auto choose_engine = [this](const std::string& text) {
    const std::optional<Engine> named = engine_named(text);
    if (!named) throw InputError("there is no engine '" + text + "'; the engines are auto, explicit, sat, bdd and pdr");
    engine = *named;
  };
  command.option("--engine", "NAME", choose_engine,
                 "For questions that need no automaton: explicit, sat, bdd, pdr, or the default, auto, for all");
  command.flag("--first-answer", first_answer,
               "Take the answer of whichever engine finishes first; a trace may then differ between runs");
  command.option("--store", "NAME", into(store), "The dominance store; the default, auto, picks an exact one");
  plugins.add_to(command);
  command.option("--dominance-plugin", "FILE", into(dominance_plugin),
                 "Use the rule of dominance of a shared object, which is not proved");
  command.option("-k,--prefix", "K", into(prefix, 1),
                 "Prefix-k consistency: make a node only if it can go on for K - 1 more time points");
  const auto disable = [this](const std::string& text) {
    for (std::string& name : split_list(text)) disabled_passes.push_back(std::move(name));
  };
  command
      .option("--disable", "PASSES", disable,
              "Switch off rewrites or reductions, like a,b; stcsp-solve --list-passes names them")
      .repeated();
  command.section = outer;
}

ParseOptions ModelFlags::options(const std::string& path, const Limits& limits) const {
  ParseOptions how{path == "-" ? "<stdin>" : path, defines, limits, unused_defines};
  how.decimal_defines = decimal_defines;
  return how;
}

Model ModelFlags::read(const std::string& path, const Limits& limits, bool warn) const {
  const ParseOptions how = options(path, limits);
  Model model = path == "-" ? parse_model(read_standard_input(limits), how) : load_model(path, how);
  if (!warn) return model;
  for (const std::string& warning : model.warnings()) {
    erase_progress_line();
    std::cerr << warning << (warning.ends_with('\n') ? "" : "\n");
  }
  return model;
}

std::vector<StoreType> PluginFlags::stores() const {
  std::vector<StoreType> all = builtin_stores();
  for (const std::string& file : files) {
    for (StoreType& type : load_store_plugin(file)) all.push_back(std::move(type));
  }
  return all;
}

StoreType PluginFlags::store(const std::string& name) const {
  std::vector<std::string> names;
  for (const StoreType& type : stores()) {
    if (type.name == name) return type;
    names.push_back(type.name);
  }
  throw InputError("there is no store '" + name + "'; the stores are " + join(names, ", "));
}

Options SearchFlags::options(const Limits& limits) {
  Options options{.threads = threads, .prefix = prefix, .limits = limits, .disabled_passes = disabled_passes};
  options.engine = engine;
  options.first_answer = first_answer;
  if (!dominance_plugin.empty()) options.dominance = load_dominance_plugin(dominance_plugin);
  options.notice = [](const std::string& line) {
    erase_progress_line();
    std::cerr << "note: " + line + "\n";
  };
  if (!store.empty()) {
    options.store = plugins.store(store);
  } else if (!plugins.files.empty()) {
    const std::vector<StoreType> all = plugins.stores();
    if (all.size() == builtin_stores().size() + 1 && !all.back().lossy) options.store = all.back();
  }
  if (threads != 0 && !thread_cap) thread_cap = allow_threads(threads);
  return options;
}

}  // namespace stcsp::tools
