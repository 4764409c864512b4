#include "trial.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <optional>

#include "harness/program.hpp"
#include "shrink.hpp"
#include "stcsp/error.hpp"
#include "support/machine.hpp"

namespace property {
namespace {

constexpr std::uint64_t kDefaultModels = stcsp::testing::kSanitized ? 600 : 2400;
constexpr std::uint64_t kMostNodes = 3000;
constexpr std::size_t kMostEdges = 30000;
constexpr std::uint64_t kMostGrowth = std::uint64_t{256} << 20;
constexpr std::chrono::seconds kHang{30};
constexpr std::chrono::seconds kPatienceWhileShrinking{1};
constexpr const char* kEndsClaim = "the call ends";

std::uint64_t setting(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoull(text) : otherwise;
}

std::string heading(std::uint64_t seed) {
  return "// STCSP_PROPERTY_SEED=" + std::to_string(seed) + " STCSP_PROPERTY_MODELS=1 (" + profile_of(seed).name +
         ")\n";
}

// Names the running model if the process dies, then lets the signal do what it would have done.
class LastWords {
 public:
  LastWords() {
    struct sigaction action {};
    action.sa_handler = speak;
    for (const int signal : kSignals) sigaction(signal, &action, &before[signal]);
  }
  ~LastWords() { restore(); }

  static inline std::string text;

 private:
  static void restore() {
    for (const int signal : kSignals) sigaction(signal, &before[signal], nullptr);
  }

  static void speak(int signal) {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
    restore();
    raise(signal);
  }

  static constexpr int kSignals[] = {SIGSEGV, SIGABRT, SIGFPE, SIGILL, SIGINT, SIGTERM};
  static inline struct sigaction before[NSIG];
};

struct Outcome {
  bool telling = false;
  std::optional<Violation> violation;
};

Outcome run_trial(const Model& model, std::uint64_t seed, std::chrono::seconds patience,
                  const std::function<bool(Trial&)>& property) {
  LastWords::text = heading(seed) + to_text(model);
  try {
    Trial trial(model, seed, patience);
    return {property(trial)};
  } catch (const Violation& violation) {
    return {false, violation};
  } catch (const TooBig&) {
    return {};
  } catch (const stcsp::Stopped& stop) {
    if (stop.reason() == stcsp::StopReason::NodeLimit) return {};
    return {false, Violation{kEndsClaim, stop.what()}};
  } catch (const std::exception& error) {
    return {false, Violation{"the call does not throw", error.what()}};
  }
}

void report(const Model& model, std::uint64_t seed, Violation violation, const std::function<bool(Trial&)>& property) {
  const auto still_fails = [&](const Model& smaller) {
    const std::optional<Violation> again = run_trial(smaller, seed, kPatienceWhileShrinking, property).violation;
    if (!again || again->claim != violation.claim) return false;
    violation = *again;
    return true;
  };
  const Model smallest = violation.claim == kEndsClaim ? model : shrink(model, still_fails);
  ADD_FAILURE() << "It is not true that " << violation.claim << ":\n"
                << heading(seed) << to_text(smallest) << violation.evidence.substr(0, 2000);
}

}  // namespace

Trial::Trial(const Model& subject, std::uint64_t seed, std::chrono::seconds patience)
    : model(subject),
      parsed(stcsp::parse_model(to_text(subject))),
      wide(profile_of(seed).wide),
      random(~seed),
      patience_(patience) {}

stcsp::Options Trial::options() const {
  stcsp::Options result;
  result.threads = 1;
  result.limits.max_nodes = kMostNodes;
  result.limits.memory_bytes = stcsp::detail::resident_bytes() + kMostGrowth;
  result.limits.deadline = std::chrono::steady_clock::now() + patience_;
  return result;
}

Graph Trial::checked(const stcsp::Automaton& automaton) {
  if (automaton.edge_count() > kMostEdges) throw TooBig{};
  Graph graph(automaton);
  if (const auto fault = graph.broken_promise()) throw Violation{"the promises hold", *fault + "\n" + graph.text()};
  return graph;
}

Graph Trial::solved(const stcsp::Model& other, const stcsp::Options& options) {
  const stcsp::Result result = stcsp::solve(other, options);
  require(result.automaton.variables() == other.variables(), "the automaton reads the declared variables");
  require(result.satisfiable == result.automaton.initial().has_value(), "the verdict agrees with the automaton");
  return checked(result.automaton);
}

bool Trial::satisfiable(const Model& other) const {
  stcsp::Options verdict_only = options();
  verdict_only.build_automaton = false;
  return stcsp::solve(stcsp::parse_model(to_text(other)), verdict_only).satisfiable;
}

void Trial::for_each_lasso(const Graph& graph, std::size_t effort, const std::function<void(const Lasso&)>& visit) {
  Guesser guesser(model, random);
  const LassoSink sink = [&](const Lasso& lasso) {
    visit(lasso);
    return true;
  };
  for (std::size_t round = 0; round < effort; ++round) {
    visit(guesser.any_lasso());
    guesser.grow({}, round == 0 ? 16 : 6, sink);
    for (int walks = 0; walks < 4 && graph.size() > 0; ++walks) {
      Lasso lasso = graph.walk(random, walks > 0);
      visit(lasso);
      for (int mutants = 0; mutants < 4; ++mutants) visit(guesser.mutated(lasso));
      // An edge that is missing deep in the automaton shows only on a solution that gets there and then leaves it.
      lasso.rows.resize(1 + random.below(lasso.rows.size()));
      if (walks < 2) guesser.grow(lasso, 4, sink);
    }
  }
}

void check_property(const Selection& selection, const std::function<bool(Trial&)>& property) {
  const LastWords last_words;
  const std::uint64_t first_seed = setting("STCSP_PROPERTY_SEED", 0);
  const std::uint64_t count = (setting("STCSP_PROPERTY_MODELS", kDefaultModels) - 1) / selection.one_in + 1;
  std::uint64_t reports_left = setting("STCSP_PROPERTY_REPORTS", 1);
  std::size_t tried = 0;
  std::size_t telling = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    if (selection.profile != nullptr && selection.profile != &profile_of(seed)) continue;
    const Model model = random_model(seed);
    const Outcome outcome = run_trial(model, seed, kHang, property);
    if (outcome.violation) {
      report(model, seed, *outcome.violation, property);
      if (--reports_left == 0) return;
    }
    ++tried;
    telling += outcome.telling ? 1 : 0;
  }
  testing::Test::RecordProperty("models", std::to_string(tried));
  testing::Test::RecordProperty("telling", std::to_string(telling));
  if (tried >= 100) {
    EXPECT_GE(telling * 100, tried * selection.telling_percent) << "Too few of the models tested anything.";
  }
}

}  // namespace property
