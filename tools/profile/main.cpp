#include <unistd.h>

#include <algorithm>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "common/command.hpp"
#include "common/files.hpp"
#include "common/flags.hpp"
#include "common/guard.hpp"
#include "common/progress_line.hpp"
#include "common/statistics.hpp"
#include "profile/isolate.hpp"
#include "profile/key_trace.hpp"
#include "profile/measure.hpp"
#include "profile/memory_curve.hpp"
#include "profile/report.hpp"
#include "profile/strategies.hpp"
#include "stcsp/machine.hpp"
#include "stcsp/store_contract.hpp"

namespace stcsp::profile {
namespace {

struct Request {
  std::vector<std::string> model_paths;
  std::string record_path;
  std::vector<std::string> replay_paths;
  std::string json_path;
  std::string html_path;
  bool contract = false;
  std::vector<std::string> stores;
  std::string question;
  Game game;
  std::vector<std::string> strategies;
  std::vector<std::string> dominance_files;
  std::vector<std::string> disabled;
  std::vector<unsigned> threads;
  unsigned runs = 3;
  unsigned prefix = Options().prefix;
  tools::PluginFlags plugins;
  tools::ModelFlags model;
  tools::LimitFlags limits;
};

using Measure = std::function<Sample(const Options& options, bool counting)>;

template <class T>
void add_once(std::vector<T>& values, const T& value) {
  if (std::find(values.begin(), values.end(), value) == values.end()) values.push_back(value);
}

std::vector<StoreType> chosen_stores(const Request& request) {
  if (request.stores.empty()) return request.plugins.stores();
  std::vector<StoreType> types;
  types.reserve(request.stores.size());
  for (const std::string& name : request.stores) types.push_back(request.plugins.store(name));
  return types;
}

std::vector<std::shared_ptr<const DominanceType>> dominance_plugins(const Request& request) {
  std::vector<std::shared_ptr<const DominanceType>> types(request.dominance_files.size());
  std::ranges::transform(request.dominance_files, types.begin(), load_dominance_plugin);
  return types;
}

std::vector<Contender> contenders_of(const Request& request) {
  if (!request.question.empty()) return chosen_strategies(request.strategies, dominance_plugins(request));
  std::vector<Contender> contenders;
  for (const StoreType& type : chosen_stores(request)) {
    contenders.push_back({type.name, type.lossy, [type](Options& options) { options.store = type; }});
  }
  return contenders;
}

// Returns whether it holds.
bool print_clause(const std::string& name, const std::string& clause, const std::string& failure) {
  std::cout << (failure.empty() ? "ok      " : "FAILED  ") << name << ": " << clause
            << (failure.empty() ? "" : ": " + failure) << '\n'
            << std::flush;
  return failure.empty();
}

int check_contract(const Request& request) {
  std::vector<StoreType> types = chosen_stores(request);
  if (request.stores.empty() && !(request.plugins.files.empty() && request.dominance_files.empty())) {
    types.erase(types.begin(), types.begin() + std::ssize(builtin_stores()));
  }
  int exit_code = tools::kYes;
  for (const StoreType& type : types) {
    const auto results = request.threads.empty() ? check_store_contract(type)
                                                 : check_store_contract(type, std::ranges::max(request.threads));
    for (const auto& [clause, failure] : results) {
      if (!print_clause(type.name, clause, failure)) exit_code = tools::kNo;
    }
  }
  for (const std::shared_ptr<const DominanceType>& type : dominance_plugins(request)) {
    if (!type->make_fronts)
      throw InputError("'" + type->name + "' has no structure for the fronts; test its rule with --question");
    if (!print_clause(type->name, "the fronts keep their promises", check_front_store(type->make_fronts)))
      exit_code = tools::kNo;
  }
  return exit_code;
}

Model read_model(const Request& request, const std::string& path) {
  // A process that has started threads must not fork.
  Model model;
  tools::with_threads(1, [&] {
    model = request.model.read(path, request.limits.limits());
    return tools::kYes;
  });
  tools::protect_inputs({request.json_path, request.html_path, request.record_path}, model.table_files());
  return model;
}

int record(const Request& request) {
  const Options options{.prefix = request.prefix, .limits = request.limits.limits()};
  const Model model = read_model(request, request.model_paths.front());
  Statistics statistics;
  tools::write_output(request.record_path, [&](std::ostream& out) { statistics = record_trace(model, options, out); });
  tools::erase_progress_line();
  (request.record_path == "-" ? std::cerr : std::cout)
      << "recorded the lookups of " << tools::grouped(statistics.nodes) << " nodes and "
      << tools::grouped(statistics.edges) << " edges\n";
  return tools::kYes;
}

Sample run_once(const Request& request, const Measure& measure, const Contender& contender, unsigned threads,
                bool counting) {
  tools::LimitFlags limits = request.limits;
  limits.start = std::chrono::steady_clock::now();
  limits.quiet = true;
  Options options{
      .threads = threads, .prefix = request.prefix, .limits = limits.limits(), .disabled_passes = request.disabled};
  contender.configure(options);
  return in_own_process([&] {
    MemoryCurve curve;
    auto watch = counting ? std::make_unique<MemoryWatch>(curve) : nullptr;
    Sample sample = measure(options, counting);
    watch.reset();
    sample.memory = curve;
    return sample;
  });
}

// Each round goes through all rows, so that a slow spell of the machine falls on all alike. The first round counts.
Report run_all(const Request& request, const std::string& path, const Measure& measure) {
  const std::vector<Contender> contenders = contenders_of(request);
  Report report{path, !request.replay_paths.empty(), request.runs, usable_cores(), {}, request.question};
  std::vector<unsigned> thread_counts = request.threads.empty() ? std::vector{1U} : request.threads;
  if (request.threads.empty()) add_once(thread_counts, report.cores);
  for (const Contender& each : contenders) {
    for (const unsigned threads : thread_counts) report.rows.push_back({each.name, each.lossy, threads});
  }
  const bool show_progress = !request.limits.quiet && isatty(STDERR_FILENO) != 0;
  for (unsigned round = 0; round <= request.runs; ++round) {
    for (std::size_t index = 0; index < report.rows.size(); ++index) {
      Row& row = report.rows[index];
      if (row.failed()) continue;
      if (show_progress)
        std::cerr << "\r" << path << ": run " << round * report.rows.size() + index + 1 << " of "
                  << (request.runs + 1) * report.rows.size();
      const Sample sample =
          run_once(request, measure, contenders[index / thread_counts.size()], row.threads, round == 0);
      (round == 0 || sample.exit_code != 0 ? row.counted : row.timed.emplace_back()) = sample;
    }
  }
  if (show_progress) std::cerr << "\r\033[K";
  return report;
}

// Every input is read first, so that a fault in the last shows at once.
std::vector<Report> profile_inputs(const Request& request) {
  std::vector<Measure> measures;
  measures.reserve(request.replay_paths.size() + request.model_paths.size());
  for (const std::string& path : request.replay_paths) {
    measures.emplace_back(
        [trace = std::make_shared<const KeyTrace>(path, request.limits.limits())](
            const Options& options, bool counting) { return measure_replay(*trace, options, counting); });
  }
  for (const std::string& path : request.model_paths) {
    measures.emplace_back([&request, model = read_model(request, path)](const Options& options, bool counting) {
      if (request.question.empty()) return measure_solve(model, options, counting);
      return measure_question(model, request.question, request.game, options);
    });
  }
  tools::erase_progress_line();
  const std::vector<std::string>& paths = request.model_paths.empty() ? request.replay_paths : request.model_paths;
  std::vector<Report> reports(paths.size());
  for (std::size_t index = 0; index < paths.size(); ++index)
    reports[index] = run_all(request, paths[index], measures[index]);
  return reports;
}

int verdict_of(const Report& report) {
  int exit_code = tools::kYes;
  const Row* reference = nullptr;
  for (const Row& row : report.rows) {
    exit_code = std::max(exit_code, row.counted.exit_code);
    if (row.failed() || row.lossy) continue;
    if (reference == nullptr) reference = &row;
    if (row.always_gives(reference->counted.answer.str())) continue;
    std::cerr << "stcsp-profile: " << row.store << " and " << reference->store
              << (report.question.empty() ? " found different numbers of nodes in " + report.input + "; try --contract"
                                          : " gave different answers on " + report.input)
              << '\n';
    exit_code = std::max<int>(exit_code, tools::kNo);
  }
  return exit_code;
}

void check_question(const Request& request) {
  if (request.question.empty()) {
    if (!request.strategies.empty()) throw InputError("--strategies needs --question");
    if (!request.dominance_files.empty() && !request.contract)
      throw InputError("--dominance-plugin needs --question or --contract");
  } else if (request.model_paths.empty() || !request.record_path.empty() || !request.stores.empty() ||
             !request.plugins.files.empty()) {
    throw InputError(
        "--question compares strategies on a MODEL, so it takes no --stores, --store-plugin, --record or --replay");
  }
  if ((request.question == "control") == request.game.inputs.empty())
    throw InputError("--question control and --inputs need each other");
}

int serve(const Request& request) {
  if (int{request.contract} + int{!request.model_paths.empty()} + int{!request.replay_paths.empty()} != 1) {
    throw InputError("give exactly one of MODEL, --replay FILE and --contract; see --help");
  }
  if (!request.record_path.empty() && request.model_paths.size() != 1)
    throw InputError("--record needs a MODEL, and only one");
  if (std::ranges::count(request.model_paths, "-") > 1) throw InputError("standard input holds only one model");
  if ((request.contract || !request.record_path.empty()) && !(request.json_path + request.html_path).empty()) {
    throw InputError("--contract and --record measure nothing, so they write no --json or --html");
  }
  check_question(request);
  if (request.contract) return check_contract(request);
  std::vector<std::string> inputs = request.plugins.files;
  inputs.insert(inputs.end(), request.dominance_files.begin(), request.dominance_files.end());
  inputs.insert(inputs.end(), request.model_paths.begin(), request.model_paths.end());
  inputs.insert(inputs.end(), request.replay_paths.begin(), request.replay_paths.end());
  tools::check_outputs({request.json_path, request.html_path, request.record_path}, inputs);
  if (!request.record_path.empty()) return record(request);

  const std::vector<Report> reports = profile_inputs(request);
  write_text(request.json_path == "-" || request.html_path == "-" ? std::cerr : std::cout, reports);
  if (!request.json_path.empty())
    tools::write_output(request.json_path, [&](std::ostream& out) { write_json(out, reports); });
  if (!request.html_path.empty())
    tools::write_output(request.html_path, [&](std::ostream& out) { write_html(out, reports); });
  int exit_code = tools::kYes;
  for (const Report& report : reports) exit_code = std::max(exit_code, verdict_of(report));
  return exit_code;
}

void describe(tools::Command& tool, Request& request) {
  using tools::into;
  const auto names_into = [](std::vector<std::string>& names) {
    return [&names](const std::string& list) {
      for (const std::string& name : tools::split_list(list)) add_once(names, name);
    };
  };
  const auto read_question = [&request](const std::string& word) {
    if (word != "plan" && word != "exists" && word != "control")
      throw InputError("'" + word + "' is not plan, exists or control");
    request.question = word;
  };
  const auto read_threads = [&request](const std::string& list) {
    for (const std::string& count : tools::split_list(list))
      add_once(request.threads, tools::parse_integer(count, 1U, tools::kMaxThreads));
  };
  tool.argument("MODEL", into(request.model_paths), "The models to solve with each store; - is standard input")
      .required(false)
      .repeated();
  tool.option("--stores", "A,B", names_into(request.stores), "The stores to compare; the default is all");
  tool.option("--question", "Q", read_question, "Compare dominance strategies on plan, exists or control");
  tool.option("--strategies", "A,B", names_into(request.strategies),
              "The strategies to compare; the default is equality, symmetry, list, tree, auto and the plug-ins");
  tool.option("--dominance-plugin", "FILE", into(request.dominance_files), "Add the strategy of a shared object")
      .repeated();
  tool.option("--inputs", "A,B", names_into(request.game.inputs), "For control, the opponent's variables");
  tool.flag("--simultaneous", request.game.simultaneous, "For control, the controller does not see this step's inputs");
  tool.option("--disable", "PASS,...", names_into(request.disabled), "Passes that no run uses, as in stcsp-solve");
  tool.option("--threads", "1,2,32", read_threads, "The thread counts; the default is 1 and the number of cores");
  tool.option("--runs", "N", into(request.runs, 1, 1000),
              "Timed runs of each store and thread count; the default is 3");
  tool.option("--json", "FILE", into(request.json_path), "Write the figures as JSON");
  tool.option("--html", "FILE", into(request.html_path), "Write one self-contained page with charts");
  tool.option("--record", "FILE", into(request.record_path),
              "Save the keys that the model's search looks up, and stop");
  tool.option("--replay", "FILE", into(request.replay_paths),
              "Run saved keys against the stores alone, in place of a model; may be repeated")
      .repeated();
  tool.flag("--contract", request.contract, "Run the contract test: on --stores, else on the plug-ins, else on all");
  tool.option("-k,--prefix", "K", into(request.prefix, 1), "Prefix-k consistency, as in stcsp-solve");
  request.plugins.add_to(tool);
  request.model.add_to(tool);
  request.limits.add_to(tool);
  tool.notes =
      "With several models or traces, the stores are also ranked over them. "
      "Each run has a process of its own, and the limits hold for each run. A run that fails is reported in its row. "
      "The exit code is 1 if a store breaks the contract, if two exact stores find different numbers of nodes, or if "
      "two strategies give different answers.";
  tool.action = [&request] { return serve(request); };
}

}  // namespace
}  // namespace stcsp::profile

int main(int argc, char** argv) {
  return stcsp::tools::guarded_main("stcsp-profile", [&] {
    stcsp::tools::Command tool("stcsp-profile", "Compare dominance stores or strategies on one model or several");
    stcsp::profile::Request request;
    stcsp::profile::describe(tool, request);
    return stcsp::tools::run(tool, argc, argv);
  });
}
