// stcsp-solve-mpi: the search of stcsp-solve, spread over the ranks of an MPI job. Rank 0 alone speaks.
#include <mpi.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/large_json.hpp"
#include "common/manual.hpp"
#include "common/progress_line.hpp"
#include "common/solver.hpp"
#include "stcsp/machine.hpp"
#include "stcsp/mpi.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::tools {
namespace {

constexpr const char* kExamples = R"(Examples:
  mpirun -n 4 stcsp-solve-mpi big.csp -o big.stcsp
  srun stcsp-solve-mpi --threads 32 big.csp --time-limit 3500 --checkpoint big.ckpt

--threads and --memory-limit hold for each rank, and --max-nodes for all together. With --minimize, --plan and
--explain, rank 0 must hold the whole graph. The exit codes are those of stcsp-solve.)";

bool is_root() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

// The other ranks wait, and share its error.
void on_rank_0(const std::function<void()>& work) {
  mpi::together(MPI_COMM_WORLD, [&] {
    if (is_root()) work();
  });
}

void warn_of_whole_graph(const std::string& reason) {
  erase_progress_line();
  std::cerr << "stcsp-solve-mpi: note: rank 0 will hold the whole graph, because " + reason + "\n";
}

// The cores that this rank may use, but no more than its share of the machine's.
unsigned default_threads() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int ranks = 1;
  MPI_Comm_size(machine, &ranks);
  cpu_set_t mine{};
  cpu_set_t all{};
  sched_getaffinity(0, sizeof(mine), &mine);
  MPI_Allreduce(&mine, &all, sizeof(all), MPI_BYTE, MPI_BOR, machine);
  MPI_Comm_free(&machine);
  return std::min(usable_cores(), static_cast<unsigned>(std::max(1, CPU_COUNT(&all) / ranks)));
}

// MPI gives standard input to rank 0 alone.
std::string shared_standard_input(const Limits& limits) {
  std::string text;
  on_rank_0([&] { text = read_standard_input(limits); });
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
  mpi::together(MPI_COMM_WORLD, [&] { text.resize(static_cast<std::size_t>(length)); });
  MPI_Bcast(text.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
  return text;
}

std::vector<NamedCounts> named_counts(const std::vector<mpi::RankStatistics>& ranks) {
  std::vector<NamedCounts> rows;
  rows.reserve(ranks.size());
  for (const mpi::RankStatistics& rank : ranks) {
    rows.push_back({{"nodes", rank.nodes},
                    {"edges", rank.edges},
                    {"sent_bytes", rank.sent_bytes},
                    {"messages", rank.messages},
                    {"threads", rank.threads},
                    {"store_bytes", rank.store_bytes},
                    {"peak_bytes", rank.peak_bytes}});
  }
  return rows;
}

class ClusterSolver {
 public:
  explicit ClusterSolver(SolveRequest& request) : request_(request), report_(request) {
    mpi::together(MPI_COMM_WORLD, [&] { options_ = request.options(); });
    if (is_root()) return;
    request.statistics_path.clear();
    options_.limits.progress = {};
  }

  int run() {
    return report_.record([this] {
      report_.time("parse", [this] { read_model(); });
      const Result result = search();
      const auto answer = [&] { return print_answer(result); };
      return is_root() ? with_threads(request_.search.threads, answer) : kYes;
    });
  }

 private:
  void read_model() {
    const bool piped = request_.model_path == "-";
    const std::string text = piped ? shared_standard_input(options_.limits) : "";
    mpi::together(MPI_COMM_WORLD, [&] {
      model_ = piped ? parse_model(text, request_.model.options("-", options_.limits))
                     : request_.model.read(request_.model_path, options_.limits, is_root());
      if (piped && is_root() && !model_.warnings().empty()) std::cerr << join(model_.warnings(), "\n") << '\n';
      if (is_root()) protect_inputs(request_.written_files(), model_.table_files());
    });
  }

  Result search() {
    std::vector<mpi::RankStatistics> ranks;
    mpi::Job job{.verdict_only = request_.exists, .notice = warn_of_whole_graph, .by_rank = &ranks};
    options_.build_automaton = request_.minimize;
    for (const AutomatonOutput& output : request_.automaton_outputs()) {
      if (!request_.minimize) job.outputs.push_back({output.path, output.format});
    }
    try {
      Result result = mpi::solve(MPI_COMM_WORLD, model_, options_, job);
      report_.rank_statistics = named_counts(ranks);
      return result;
    } catch (const Stopped&) {
      report_.rank_statistics = named_counts(ranks);
      throw;
    }
  }

  void write_smallest(Automaton automaton) {
    report_.time("minimize", [&] { automaton = minimize(automaton, options_.limits); });
    report_.statistics.states = automaton.state_count();
    report_.statistics.transitions = automaton.edge_count();
    for (const AutomatonOutput& output : request_.automaton_outputs()) {
      const auto content = [&](std::ostream& out) { write_automaton(out, automaton, output.format, options_.limits); };
      report_.time("write", [&] { write_output(output.path, content, options_.limits); });
    }
  }

  int print_answer(const Result& result) {
    options_.threads = 0;
    report_.add_search(result.statistics);
    if (request_.minimize) write_smallest(result.automaton);
    for (const AutomatonOutput& output : request_.automaton_outputs()) note_if_large_json(output.path, output.format);
    const char* verdict = result.satisfiable ? "satisfiable\n" : "unsatisfiable\n";
    report_.print(request_.exists ? verdict : summary_line(result.satisfiable, report_.statistics));
    if (!result.satisfiable && request_.explain) print_conflict(model_, options_, report_);
    return result.satisfiable ? kYes : kNo;
  }

  const SolveRequest& request_;
  Options options_;
  SolveReport report_;
  Model model_;
};

int serve(SolveRequest& request, const std::exception_ptr& usage_error) {
  const unsigned own_cores = default_threads();
  mpi::together(MPI_COMM_WORLD, [&] {
    if (usage_error) std::rethrow_exception(usage_error);
    if (!is_root()) return;
    if (request.list_stores) return print_stores(request.search.plugins.stores());
    if (request.list_passes) return print_passes();
    request.check_options();
    request.check_files();
    if (request.writes_trace())
      warn_of_whole_graph(request.plan ? "--plan runs on it alone" : "--exists -o runs on it alone");
    if (request.minimize) warn_of_whole_graph("--minimize needs every state at once");
    if (request.explain) warn_of_whole_graph("--explain runs on it alone, if there is no solution");
  });
  if (request.list_stores || request.list_passes) return kYes;
  if (request.writes_trace() || request.normal_form || !request.print.empty())
    return is_root() ? solve_here(request) : kYes;
  if (request.search.threads == 0) request.search.threads = own_cores;
  return ClusterSolver(request).run();
}

// No rank leaves before rank 0 has spoken, since the launcher ends the job at the first exit code that is not 0.
int serve_in_job(SolveRequest& request, const std::exception_ptr& usage_error) {
  int threading = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &threading);
  int exit_code = kYes;
  try {
    exit_code = serve(request, usage_error);
  } catch (...) {
    const Failure failure = describe_failure(std::current_exception());
    exit_code = failure.exit_code;
    erase_progress_line();
    if (is_root()) std::cerr << failure.message;
  }
  // Unlike a barrier, it lets the waiting ranks sleep.
  on_rank_0([] {});
  MPI_Bcast(&exit_code, 1, MPI_INT, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return exit_code;
}

}  // namespace
}  // namespace stcsp::tools

int main(int argc, char** argv) {
  using namespace stcsp::tools;
  return guarded_main("stcsp-solve-mpi", [&] {
    SolveRequest request;
    Command tool("stcsp-solve-mpi", "Find all solutions of a stream model, on the ranks of an MPI job");
    request.add_to(tool);
    tool.notes = kExamples;
    bool has_work = false;
    tool.action = [&] { return has_work = true; };
    // MPI starts only after the parse, so that --help works with no launcher.
    try {
      const int exit_code = run(tool, argc, argv);
      if (!has_work) return exit_code;
    } catch (const stcsp::InputError&) {
      return serve_in_job(request, std::current_exception());
    }
    return serve_in_job(request, nullptr);
  });
}
