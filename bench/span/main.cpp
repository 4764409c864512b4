// bench-span solves a model on a simulated machine, and prints as JSON where the time went.
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <memory>
#include <string_view>

#include "machine.hpp"
#include "stcsp/solve.hpp"

int main(int argc, char** argv) {
  const bool build_automaton = argc == 4 && std::string_view(argv[3]) == "--automaton";
  const int cores = argc == 3 || build_automaton ? std::atoi(argv[2]) : 0;
  if (cores < 1 || cores > 1024) {
    std::fputs("usage: bench-span MODEL CORES (1 to 1024) [--automaton]\n", stderr);
    return 2;
  }
  try {
    // Making and freeing the machine is timed with the solve, so that it does not pass for the start of the process.
    const auto start = std::chrono::steady_clock::now();
    auto machine = std::make_unique<stcsp::bench::SimulatedMachine>(cores);
    const auto states =
        stcsp::solve(stcsp::load_model(argv[1]), {.build_automaton = build_automaton}).statistics.states;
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
