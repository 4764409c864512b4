#include "questions/reuse/query_search.hpp"

#include <algorithm>
#include <utility>

#include "automaton/found_run.hpp"
#include "model/arithmetic.hpp"
#include "questions/reuse/earlier_plans.hpp"
#include "questions/reuse/mean_end.hpp"
#include "step/letter/letter_step.hpp"

namespace stcsp::detail::reuse {
namespace {

Value ten_to_the(unsigned places) {
  constexpr unsigned kMostPlaces = 18;
  if (places > kMostPlaces) throw InputError("a number may have at most 18 decimal places");
  return power_of_ten(places);
}

// How the costs of the search, which it keeps low, relate to those that the host sees.
struct CostUnits {
  CostUnits(const ModelData& model, const PlanQuery& query)
      : cost(model.cost.value_or(CostExpr())),
        places(std::max(cost.places, query.prices.empty() ? 0 : query.price_places)),
        sign(cost.maximized ? -1 : 1),
        exists(model.cost || !query.prices.empty()) {}

  // The least total of the search, over that many steps, that is not better than `limit`.
  [[nodiscard]] __int128_t total_at(Decimal limit, std::uint64_t steps = 1) const {
    const __int128_t divisor = ten_to_the(limit.places - std::min(limit.places, places));
    const __int128_t factor = ten_to_the(places - std::min(limit.places, places));
    constexpr __int128_t kBeyondAnyCost = __int128_t{1} << 64;
    const __int128_t total = std::clamp(factor * limit.scaled * sign, -kBeyondAnyCost, kBeyondAnyCost) * steps;
    return total / divisor + (total % divisor > 0 ? 1 : 0);
  }

  CostExpr cost;
  unsigned places;
  Value sign;
  bool exists;
};

class QuerySearch {
 public:
  QuerySearch(const CompiledModel& compiled, const PlanQuery& query, KeptGraph& graph, KeptBounds& bounds,
              QueryMemory& memory, Budget& budget, Statistics& statistics)
      : query_(query),
        width_(compiled.model.variables().size()),
        units_(compiled.model.data(), query),
        rules_(compiled.rules),
        conditions_(query, compiled.model.variables(), compiled.step.layout,
                    query.prices.empty() ? 1 : units_.sign * ten_to_the(units_.places - query.price_places)),
        call_{graph, bounds, conditions_, compiled.options, budget, statistics},
        memory_(memory),
        tree_(memory.tree),
        ways_(call_) {
    rules_.cost_factor *= ten_to_the(units_.places - units_.cost.places);
    if (query.from != nullptr) rules_.past_costs = rules_.cost_lag;
  }

  std::vector<Witness> run(std::size_t count) {
    const bool mean = !rules_.has_goal && rules_.cost_factor != 0;
    refuse_what_has_no_meaning(count, mean);
    std::vector<Witness> plans;
    EarlierPlans earlier;
    while (plans.size() < count) {
      tree_.paths.clear();
      tree_.letters.clear();
      std::vector<std::uint32_t> from = earlier.leave(starts(), tree_, rules_, call_);
      Witness plan = mean ? least_mean_plan(std::move(from)) : best_plan(std::move(from));
      if (!plan.trace) break;
      if (plans.size() + 1 < count) earlier.add(std::span(plan.trace->stem).first(telling_rows_));
      shorten_stem(*plan.trace, std::max<std::size_t>(plan.goal_time.value_or(telling_rows_), query_.after.size()));
      plans.push_back(std::move(plan));
    }
    return plans;
  }

 private:
  void refuse_what_has_no_meaning(std::size_t count, bool mean) const {
    if (rules_.has_goal) return;
    if (mean && call_.graph.step().recurring) {
      throw InputError("with a recurring goal and no 'until' a least mean cost need not exist; give it a deadline");
    }
    if (mean && !query_.prices.empty()) {
      throw InputError("with no 'until' the model's cost is a mean, which prices at some times cannot change");
    }
    if (count > 1 && query_.prices.empty()) throw InputError("to rank several plans, the model needs an 'until'");
    if (query_.below && !units_.exists) throw InputError("the model has no cost and no 'until' to keep below a bound");
  }

  std::vector<std::uint32_t> starts() {
    const Step& step = call_.graph.step();
    std::vector<std::uint32_t> paths;
    const auto add = [&](std::span<const std::uint64_t> key, std::uint64_t past) {
      const std::uint32_t node = call_.graph.find_or_add(key, call_.budget);
      // The goal time may lie in the past, and not have been seen yet.
      const std::uint32_t first = step.untils_met(key.data()) ? rules_.last_phase() : 0;
      const std::uint64_t last = std::max<std::uint64_t>(first, std::min<std::uint64_t>(rules_.goal_lag, past));
      for (std::uint32_t phase = first; phase <= last; ++phase) {
        paths.push_back(tree_.add({.node = node, .phase = phase}, call_.budget));
      }
    };
    if (query_.from == nullptr) {
      add(step.initial_key, 0);
      return paths;
    }
    const std::size_t width = query_.from->step().width();
    for (std::span<const Value> nodes = query_.from->nodes(); !nodes.empty(); nodes = nodes.subspan(width)) {
      add(step.key_of(nodes.first(width)), query_.from->time());
    }
    return paths;
  }

  [[nodiscard]] std::optional<PathRank> limit() const {
    if (!query_.below) return std::nullopt;
    const __int128_t total = units_.total_at(*query_.below);
    if (total > std::numeric_limits<Value>::max()) return std::nullopt;
    const auto value = static_cast<Value>(std::max<__int128_t>(total, std::numeric_limits<Value>::min()));
    if (units_.exists) return PathRank{value, 0};
    return PathRank{0, value <= 0 ? 0 : static_cast<std::uint64_t>(value) + rules_.last_phase()};
  }

  Witness best_plan(std::vector<std::uint32_t> from) {
    BestPath best(tree_, rules_, call_, ways_, limit());
    std::size_t length = conditions_.priced_times();
    if (rules_.has_goal) length = std::max({length, conditions_.restricted_times(), std::size_t{rules_.past_costs}});
    std::optional<std::vector<std::uint32_t>> open;
    if (from.size() == 1) open = memory_.unrolled.run(from.front(), length, tree_, rules_, call_, best);
    from = open ? std::move(*open) : memory_.layers.run(std::move(from), length, tree_, rules_, call_, best);
    if (!from.empty()) search_open_end(from, tree_, memory_.table, rules_, call_, best);
    if (best.path() == kNoPath) return {};

    const Path& end = tree_.paths[best.path()];
    Witness plan = plan_through(best.path(), best.way_on());
    telling_rows_ = end.length;
    if (rules_.has_goal) {
      plan.goal_time = end.length - std::min(end.length, rules_.last_phase());
      telling_rows_ = end.length + 1 - std::min(end.length + 1, rules_.last_phase());
    }
    if (units_.exists) plan.cost = PlanCost{scale_cost(end.cost, units_.sign), 1, units_.places};
    return plan;
  }

  Witness least_mean_plan(std::vector<std::uint32_t> from) {
    PathRules free = rules_;
    free.cost_factor = 0;
    BestPath unused(tree_, free, call_, ways_, std::nullopt);
    from = memory_.layers.run(std::move(from), conditions_.restricted_times(), tree_, free, call_, unused);
    const std::optional<MeanEnd> end = least_mean_end(from, tree_, call_);
    if (!end) return {};
    Value total = 0;
    for (const Letter& letter : end->rest.loop) total = add_costs(total, letter.back());
    if (query_.below && total >= units_.total_at(*query_.below, end->rest.loop.size())) return {};
    Witness plan = plan_through(end->path, {{}, &end->rest});
    plan.cost = PlanCost{scale_cost(total, units_.sign), end->rest.loop.size(), units_.places};
    return plan;
  }

  [[nodiscard]] Witness plan_through(std::uint32_t last, const WayOn& way) const {
    const auto letter_at = [&](std::size_t time, std::uint32_t label, bool priced) {
      return conditions_.letter(conditions_.at(time, priced), call_.graph.label(label));
    };
    Witness plan{.maximized = units_.cost.maximized};
    Trace& trace = plan.trace.emplace();
    trace.stem.reserve(tree_.paths[last].length + way.labels.size() + way.rest->stem.size());
    trace.stem.resize(tree_.paths[last].length);
    for (const Path* path = &tree_.paths[last]; path->parent != kNoPath; path = &tree_.paths[path->parent]) {
      const std::size_t time = path->length - 1;
      trace.stem[time] =
          path->letter != kNoPath ? tree_.letters[path->letter] : letter_at(time, path->label, path->phase == 0);
    }
    for (const std::uint32_t label : way.labels) trace.stem.push_back(letter_at(trace.stem.size(), label, false));
    for (const Letter& letter : way.rest->stem) trace.stem.emplace_back(letter.data(), letter.data() + width_);
    for (const Letter& letter : way.rest->loop) trace.loop.emplace_back(letter.data(), letter.data() + width_);
    return plan;
  }

  const PlanQuery& query_;
  std::size_t width_;
  CostUnits units_;
  PathRules rules_;
  Conditions conditions_;
  QueryCall call_;
  QueryMemory& memory_;
  PathTree& tree_;
  WaysOn ways_;
  std::size_t telling_rows_ = 0;  // of the last plan: those that tell it from the others
};

}  // namespace

std::size_t QueryMemory::bytes() const {
  std::size_t total = tree.paths.capacity() * sizeof(Path) + unrolled.bytes() + layers.bytes();
  for (const std::vector<std::uint32_t>& row : table) total += row.size() * sizeof(std::uint32_t);
  return total;
}

std::vector<Witness> find_plans(const CompiledModel& compiled, const PlanQuery& query, std::size_t count,
                                KeptGraph& graph, KeptBounds& bounds, QueryMemory& memory, Budget& budget,
                                Statistics& statistics) {
  return QuerySearch(compiled, query, graph, bounds, memory, budget, statistics).run(count);
}

}  // namespace stcsp::detail::reuse
