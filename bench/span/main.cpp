// bench-span solves a model on a simulated machine, and prints as JSON where the time went.
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "machine.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace {

// Returns the size of the result, which must not depend on the cores.
using Job = std::function<std::uint64_t(const stcsp::Model&)>;

// The search for all nodes looks for bounds by the wall clock, which runs on while one thread plays many cores.
stcsp::Options without_bounds(bool build_automaton = true) {
  return {.build_automaton = build_automaton, .disabled_passes = {"projections"}};
}

// Empty if the words ask for none.
Job job_of(const std::vector<std::string>& words) {
  using namespace stcsp;
  if (words.empty()) return [](const Model& model) { return solve(model, without_bounds(false)).statistics.states; };
  const std::string& name = words.front();
  const std::string& value = words.back();
  if (words.size() == 1 && name == "--automaton")
    return [](const Model& model) { return solve(model, without_bounds()).statistics.states; };
  if (words.size() == 1 && (name == "--plan" || name == "--first-answer")) {
    return [races = name != "--plan"](const Model& model) {
      const Witness witness = plan(model, {.engine = races ? Engine::Auto : Engine::Explicit, .first_answer = true});
      // Beside one thread that plays many cores, a real thread is far too fast.
      if (witness.statistics.engine != "explicit") throw std::runtime_error("a symbolic engine won the race");
      return witness.goal_time.value_or(0);
    };
  }
  if (words.size() == 1 && name == "--equal") {
    return [](const Model& model) { return find_difference(solve(model).automaton, solve(model).automaton) ? 1 : 0; };
  }
  if (words.size() == 2 && name == "--count") {
    return [value](const Model& model) { return count(solve(model).automaton, {std::stoull(value)}).size(); };
  }
  if (words.size() == 2 && name == "--control") {
    return [value](const Model& model) {
      return control(solve(model).automaton, {{value}}).value_or(Automaton()).state_count();
    };
  }
  if (words.size() == 2 && name == "-o") {
    return [value](const Model& model) {
      OutputFile file(value);
      const Result result = write_solutions(file.stream(), model, Format::Stcsp, without_bounds());
      file.commit();
      return result.statistics.states;
    };
  }
  return {};
}

}  // namespace

int main(int argc, char** argv) {
  const int cores = argc >= 3 ? std::atoi(argv[2]) : 0;
  const Job job = cores < 1 || cores > 1024 ? Job() : job_of({argv + 3, argv + argc});
  if (!job) {
    std::fputs(
        "usage: bench-span MODEL CORES (1 to 1024) [--automaton|--plan|--first-answer|--equal|"
        "--count LENGTH|--control INPUT|-o FILE.stcsp]\n",
        stderr);
    return 2;
  }
  try {
    // Making and freeing the machine is timed with the solve, so that it does not pass for the start of the process.
    const auto start = std::chrono::steady_clock::now();
    auto machine = std::make_unique<stcsp::bench::SimulatedMachine>(cores);
    const std::uint64_t states = job(stcsp::load_model(argv[1]));
    const double simulated = machine->now();
    const double work = machine->work_seconds;
    const double serial = machine->serial_seconds;
    machine.reset();
    const std::chrono::duration<double> real = std::chrono::steady_clock::now() - start;
    std::printf("{\"states\": %" PRIu64 ", \"real\": %f, \"simulated\": %f, \"work\": %f, \"serial\": %f}\n", states,
                real.count(), simulated, work, serial);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench-span: error: %s\n", error.what());
    return 2;
  }
}
