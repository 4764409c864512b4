// How long solve() takes to return once its host wants it to stop, in each phase.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stcsp/stcsp.hpp>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

struct HostFault {};

// Asks for the stop `delay` after `phase` begins. Returns milliseconds until the call is back, by a stop or finished.
double stop_milliseconds(const stcsp::Model& model, const std::string& phase, Seconds delay, bool by_throwing) {
  std::atomic<bool> wanted{false};
  Clock::time_point asked;
  std::jthread asker;
  const auto watch = [&](const stcsp::Progress& progress) {
    if (by_throwing && wanted) throw HostFault{};
    if (progress.phase != phase || asker.joinable()) return;
    asker = std::jthread([&] {
      std::this_thread::sleep_for(delay);
      asked = Clock::now();
      wanted = true;
    });
  };
  stcsp::Result result;  // freeing a finished result is no part of the call
  try {
    result = stcsp::solve(model, {.limits = {.cancel = by_throwing ? nullptr : &wanted, .progress = watch}});
  } catch (const stcsp::Stopped& stop) {
    if (stop.reason() != stcsp::StopReason::Cancelled) throw;
  } catch (const HostFault&) {
  }
  const Clock::time_point returned = Clock::now();
  asker.join();
  return std::max(0.0, Seconds(returned - asked).count() * 1000);
}

std::string measure(const std::string& path) {
  const stcsp::Model model = stcsp::load_model(path);
  const stcsp::Statistics whole = stcsp::solve(model).statistics;
  std::ostringstream table;
  table << std::fixed << std::setprecision(0)
        << "| Phase | Its length | Cancelled | A callback throws |\n|---|--:|--:|--:|\n";
  for (const stcsp::PhaseTime& time : whole.phases) {
    table << "| " << time.phase << " | " << time.seconds * 1000 << " ms |";
    for (const bool by_throwing : {false, true}) {
      double worst = 0;
      for (const double part : {0.1, 0.5, 0.8}) {
        worst = std::max(worst, stop_milliseconds(model, time.phase, Seconds(time.seconds * part), by_throwing));
      }
      table << ' ' << worst << " ms |";
    }
    table << '\n';
  }
  table << "\nThe model has " << whole.nodes << " nodes, and the search ran " << whole.threads << " threads on "
        << std::thread::hardware_concurrency() << " cores.\n";
  return table.str();
}

void replace_table(const std::string& path, const std::string& table) {
  const std::string opening = "<!-- stopping -->\n";
  std::string page;
  std::getline(std::ifstream(path), page, '\0');
  const std::size_t begin = page.find(opening);
  const std::size_t end = page.find("<!-- end -->", begin);
  if (end == std::string::npos) throw stcsp::InputError("'" + path + "' has no place for the table");
  stcsp::OutputFile file(path);
  file.stream() << page.substr(0, begin) << opening << '\n' << table << '\n' << page.substr(end);
  file.commit();
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2 && argc != 3) throw stcsp::InputError("Usage: bench-stopping MODEL [docs/library.md]");
  const std::string table = measure(argv[1]);
  std::cout << table;
  if (argc == 3) replace_table(argv[2], table);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
