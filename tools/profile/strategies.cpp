#include "profile/strategies.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/flags.hpp"
#include "profile/memory_curve.hpp"

namespace stcsp::profile {
namespace {

std::string answer_of(const Witness& witness) {
  std::string text = witness.trace ? "satisfiable" : "unsatisfiable";
  if (witness.goal_time) text = "goal " + std::to_string(*witness.goal_time);
  return witness.cost ? text + ", cost " + witness.cost->text() : text;
}

}  // namespace

std::vector<Contender> chosen_strategies(const std::vector<std::string>& names,
                                         const std::vector<std::shared_ptr<const DominanceType>>& plugins) {
  std::vector<Contender> all;
  const auto add = [&](const std::string& name, std::vector<std::string> off,
                       std::shared_ptr<const DominanceType> type) {
    if (std::ranges::count(all, name, &Contender::name) != 0) {
      throw InputError("there is already a strategy called '" + name + "'");
    }
    all.push_back({name, false, [off = std::move(off), type = std::move(type)](Options& options) {
                     options.disabled_passes.insert(options.disabled_passes.end(), off.begin(), off.end());
                     options.dominance = type;
                   }});
  };
  add("equality", {"subsumption", "symmetry"}, nullptr);
  add("symmetry", {"subsumption"}, nullptr);
  for (const DominanceType& type : builtin_dominance())
    add(type.name, {"symmetry"}, std::make_shared<DominanceType>(type));
  add("auto", {}, nullptr);
  for (const std::shared_ptr<const DominanceType>& type : plugins) add(type->name, {}, type);
  if (names.empty()) return all;

  std::vector<Contender> chosen;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(all, name, &Contender::name);
    if (found == all.end()) {
      std::string message = "there is no strategy '" + name + "'; the strategies are";
      for (const Contender& each : all) message.append(&each == all.data() ? " " : ", ").append(each.name);
      throw InputError(message);
    }
    chosen.push_back(*found);
  }
  return chosen;
}

Sample measure_question(const Model& model, const std::string& question, const Game& game, Options options) {
  const auto thread_cap = tools::allow_threads(options.threads);
  options.engine = Engine::Explicit;
  Sample sample;
  Statistics statistics;
  const std::uint64_t resident_before = status_bytes("VmRSS:");
  const auto start = std::chrono::steady_clock::now();
  if (question == "control") {
    const ControlResult result = control(model, game, options, StrategyForm::Optional);
    sample.answer.assign(result.controllable ? "controllable" : "uncontrollable");
    statistics = result.statistics;
  } else {
    const Witness witness = question == "plan" ? plan(model, options) : exists(model, options);
    sample.answer.assign(answer_of(witness));
    statistics = witness.statistics;
  }
  sample.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  sample.peak_bytes = std::max(status_bytes("VmHWM:"), resident_before) - resident_before;
  sample.nodes = statistics.nodes;
  sample.subsumed = statistics.subsumed;
  sample.symmetric = statistics.symmetric;
  sample.unproved = !statistics.unproved_dominance.empty();
  for (const PhaseTime& time : statistics.phases) sample.add_phase(time.phase, time.seconds);
  return sample;
}

}  // namespace stcsp::profile
