#include "questions/monitor/continuation.hpp"

#include <algorithm>
#include <utility>

#include "engines/engines.hpp"
#include "engines/explicit/witness.hpp"
#include "support/bit_field.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostWalkedNodes = 4;
constexpr Threshold<std::uint64_t> kLongestWalk{"monitor.longest_walk", std::uint64_t{1} << 14, 1};
constexpr std::size_t kMostBoxesPerWalk = std::size_t{1} << 18;
constexpr std::size_t kMostBoxesPerStep = 4096;
constexpr Threshold<std::uint64_t> kMostBoundedWork{"monitor.most_bounded_work", std::uint64_t{1} << 20, 64};
// However many nodes there are, each gets this share of that work.
constexpr std::uint64_t kMostSharesOfWork = 64;

class IdleWalk {
 public:
  IdleWalk(LetterStepper& stepper, std::span<const Value> node, std::span<const Value> letter, Budget& budget)
      : stepper_(stepper), budget_(budget), node_(node.begin(), node.end()), letter_(letter.begin(), letter.end()) {
    letter_.resize(stepper.step().declared());
  }

  // The walk has closed a loop once its node and letter recur. The mark moves at powers of two (Brent).
  bool closes_accepting_loop() {
    std::pair mark{node_, letter_};
    bool accepted = false;
    for (std::uint64_t length = 1; length <= budget_.threshold(kLongestWalk); ++length) {
      budget_.poll();
      if (!take_letter() && !take_earlier_letter() && !(change_letter() && take_letter())) return false;
      accepted = accepted || stepper_.step().accepting(node_);
      if (node_ == mark.first && letter_ == mark.second) return accepted;
      if ((length & (length - 1)) != 0) continue;
      mark = {node_, letter_};
      accepted = false;
    }
    return false;
  }

 private:
  bool take_letter() {
    stepper_.advance(node_, letter_, next_, &budget_);
    if (next_.empty()) return false;
    std::copy_n(next_.begin(), node_.size(), node_.begin());
    return true;
  }

  // A value that must change can often change back, which closes a loop where the nearest value would drift for ever.
  bool take_earlier_letter() {
    earlier_.swap(letter_);
    if (!letter_.empty() && take_letter()) return true;
    letter_ = earlier_;
    return false;
  }

  // Picks the allowed letter that changes the fewest variables, and those the least.
  bool change_letter() {
    std::optional<std::pair<std::size_t, double>> least;
    Letter nearest(letter_.size());
    const std::size_t last_box = std::min(boxes_ + kMostBoxesPerStep, kMostBoxesPerWalk);
    const auto consider = [&](std::span<const Range> box) {
      const auto closest = [&](std::size_t at) { return std::clamp(letter_[at], box[at].min, box[at].max); };
      std::pair<std::size_t, double> change;
      for (std::size_t at = 0; at < box.size(); ++at) {
        const auto [low, high] = std::minmax({letter_[at], closest(at)});
        change.first += low != high ? 1 : 0;
        change.second += static_cast<double>(spread({low, high}));
      }
      if (!least || change < *least) {
        least = change;
        for (std::size_t at = 0; at < box.size(); ++at) nearest[at] = closest(at);
      }
      return ++boxes_ < last_box;
    };
    if (boxes_ < last_box) stepper_.for_each_letter(node_, consider, budget_);
    letter_ = nearest;
    return least.has_value();
  }

  LetterStepper& stepper_;
  Budget& budget_;
  NodeList node_;
  Letter letter_;
  Letter earlier_;  // the letter before the last change
  NodeList next_;
  std::size_t boxes_ = 0;
};

// Nothing if the explicit search needs more than `work_limit`, which is about a number of edges.
std::optional<bool> search_from(const Step& step, std::span<const Value> node, std::uint64_t work_limit,
                                Budget& budget) {
  NodeSet found(step, std::nullopt, worker_count(), budget);
  Statistics unused;
  const std::optional<FoundRun> run =
      search_any_run(step, step.key_of(node), found, unused, budget)->advance(work_limit);
  return run ? std::optional(run->trace.has_value()) : std::nullopt;
}

}  // namespace

NodeSolver make_node_solver(const ModelData& model, const Options& options, Statistics& statistics) {
  return [&](const LetterStep& step, std::span<const Value> node, Budget& budget) {
    // Other passes would give other registers than the node has, so every engine gets the step's own system.
    const auto system_at_node = [&](const PassSelection&, Budget& engine_budget) {
      TransitionSystem system = step.make_system(engine_budget);
      for (std::size_t index = 0; index < node.size(); ++index) system.registers[index].initial = node[index];
      return system;
    };
    return find_run({.model = model, .make_system = system_at_node, .rule = RaceRule::Elapsed, .needs_loop = false},
                    options, budget, statistics)
        .trace.has_value();
  };
}

std::optional<bool> can_go_on(LetterStepper& stepper, std::span<const Value> nodes, std::span<const Value> letter,
                              const NodeSolver& solver, Budget& budget) {
  if (nodes.empty()) return false;
  const LetterStep& step = stepper.step();
  const std::size_t width = step.width();
  for (std::size_t place = 0; place < std::min(nodes.size() / width, kMostWalkedNodes); ++place) {
    if (IdleWalk(stepper, nodes.subspan(place * width, width), letter, budget).closes_accepting_loop()) return true;
  }
  const std::uint64_t work_limit =
      budget.threshold(kMostBoundedWork) / std::min<std::uint64_t>(nodes.size() / width, kMostSharesOfWork);
  NodeList open;
  for (; !nodes.empty(); nodes = nodes.subspan(width)) {
    const std::span<const Value> node = nodes.first(width);
    const std::optional<bool> known = search_from(step.whole_step(budget), node, work_limit, budget);
    if (known == true) return true;
    if (!known && !solver) return std::nullopt;
    if (!known) open.insert(open.end(), node.begin(), node.end());
  }
  for (std::size_t start = 0; start < open.size(); start += width) {
    if (solver(step, std::span(open).subspan(start, width), budget)) return true;
  }
  return false;
}

}  // namespace stcsp::detail
