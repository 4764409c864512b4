#include "questions/game/antichain/antichain_game.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <optional>
#include <utility>

#include "normalise/pass_list.hpp"
#include "questions/game/antichain/antichain_search.hpp"
#include "questions/game/antichain/antichain_strategy.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::uint64_t> kWorkBeforeAProof{"game.work_before_proof", 10'000'000, 0};
constexpr std::uint64_t kSearchWorkPerProofWork = 12;
constexpr std::uint64_t kWorkToPrepareNode = 5000;
// Once something is proved, more is likely, and worth the wait.
constexpr std::uint64_t kWorkToFinishAProof = 300'000'000;

// Ends the search for all nodes.
struct DominanceProved {};

// Looks for dominance while the search reports its work.
class DominanceWatch {
 public:
  DominanceWatch(const GameQuestion& question, Budget& budget)
      : question_(question), budget_(budget), race_pacer_(budget.pacer()) {
    const std::uint64_t first = budget.threshold(kWorkBeforeAProof);
    if (first != 0) next_look_ = first + question.model.nodes.size() * kWorkToPrepareNode * kSearchWorkPerProofWork;
    budget.set_pacer([this](std::uint64_t work) {
      if (race_pacer_) race_pacer_(work);
      if (work_.fetch_add(work) + work >= next_look_ && look()) throw DominanceProved{};
    });
  }
  DominanceWatch(const DominanceWatch&) = delete;
  DominanceWatch& operator=(const DominanceWatch&) = delete;
  ~DominanceWatch() { budget_.set_pacer(std::move(race_pacer_)); }

  // Gives the proof its share of the work so far, unless a thread is at it. Returns whether it has succeeded.
  bool look() {
    if (looking_.exchange(true)) return false;
    while (work_ >= next_look_) {
      const std::uint64_t more = next_look_ / 8 + 1'000'000;
      if (!finder_ && !prepare()) return give_up();
      finder_->advance(more / kSearchWorkPerProofWork, budget_);
      if (is_useful(finder_->found().get())) return true;
      if (finder_->exhausted()) return give_up();
      next_look_ += more;
    }
    looking_ = false;
    return false;
  }

  // After look() has returned true.
  GameAnswer solve(Statistics& statistics) {
    std::shared_ptr<const Dominance> dominance = finder_->found();
    finder_->advance(kWorkToFinishAProof, budget_);
    if (is_useful(finder_->found().get())) dominance = finder_->found();
    statistics = {};
    const auto won = find_winning_antichain(*step_, *dominance, question_, budget_, statistics);
    if (!won) return {};
    if (!circuit_) return {GameOutcome::Won};
    budget_.begin_phase("strategy");
    StrategyLogic logic = antichain_strategy(*circuit_, *step_, dominance->directions(), *won, budget_);
    return {.outcome = GameOutcome::Won, .logic = as_strategy(std::move(logic), question_)};
  }

 private:
  bool give_up() {
    next_look_ = UINT64_MAX;
    finder_.reset();
    return false;
  }

  bool prepare() {
    try {
      played_ = game_for_gates(question_, budget_);
      if (!played_->recurring_guarantees.empty()) return false;
      if (question_.with_strategy && !can_try_all_moves(circuit_.emplace(*played_, question_, budget_))) return false;
    } catch (const InputError&) {
      return false;  // the game is too wide without its windows, or calls its host
    }
    step_ = compile(played_->system, {}, budget_);
    // A controller would have to rename its state at each step.
    if (question_.with_strategy) options_.disabled_passes.emplace_back(kSymmetryPass.name);
    DominanceSubject subject{.system = played_->system,
                             .step = *step_,
                             .variables = question_.model.variables,
                             .opposed = terms_of(*played_, question_).opposed,
                             .same_inputs = question_.game.simultaneous};
    subject.opposed.resize(played_->system.inputs.size());
    finder_.emplace(subject, options_);
    return true;
  }

  // A controller compares its state by the directions alone, so those must hold from the first step on.
  [[nodiscard]] bool is_useful(const Dominance* dominance) const {
    if (dominance == nullptr) return false;
    return question_.with_strategy ? dominance->ordered() && dominance->first_time() <= 1
                                   : dominance->ordered() || dominance->symmetric();
  }

  const GameQuestion& question_;
  Options options_ = question_.options;
  Budget& budget_;
  std::function<void(std::uint64_t)> race_pacer_;
  std::atomic<std::uint64_t> work_{0};
  std::atomic<std::uint64_t> next_look_{0};
  std::atomic<bool> looking_{false};  // stays set once the proof has succeeded or failed
  std::optional<GameSystem> played_;
  std::optional<GameCircuit> circuit_;  // for a strategy
  std::optional<Step> step_;
  std::optional<DominanceFinder> finder_;
};

// The antichain shows one way to win, and a cost or a shield needs all of them.
bool suits_an_antichain(const GameQuestion& question) {
  const PassSelection passes{question.options.disabled_passes};
  const auto is_plain = [](const Constraint& constraint) {
    return constraint.kind == Constraint::Kind::Always && !constraint.assumed;
  };
  if (question.with_strategy && (question.with_cost || question.game.permissive || question.game.simultaneous))
    return false;
  return (passes.enabled(kSubsumptionPass) || passes.enabled(kSymmetryPass)) &&
         question.options.checkpoint_file.empty() && question.options.resume_file.empty() &&
         std::ranges::all_of(question.model.constraints, is_plain);
}

}  // namespace

GameAnswer solve_game_with_dominance(const GameQuestion& question, const std::function<GameAnswer()>& search_all,
                                     Budget& budget, Statistics& statistics) {
  if (!suits_an_antichain(question)) return search_all();
  DominanceWatch watch(question, budget);
  try {
    if (watch.look()) throw DominanceProved{};
    GameAnswer answer = search_all();
    if (!watch.look()) return answer;
  } catch (const DominanceProved&) {  // NOLINT(bugprone-empty-catch): it only leaves the search
  }
  return watch.solve(statistics);
}

}  // namespace stcsp::detail
