// Each action becomes a few rules: a box of states, and the values that it writes there. Where its terms read the
// pattern or an input, the ranges of those are halved until the terms have one value, or a guard is false. Registers
// outside the pattern keep their whole range, so a rule may write a range. The rules are then spelled out as edges.
#include "reduce/bounds/projection.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "normalise/terms/literal.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::uint64_t> kWidestSpelledWrite{"bounds.spelled-write", 24, 1};
constexpr std::uint64_t kLongestCutIntoValues = 8;
constexpr std::uint64_t kWorkPerEdge = 10;
constexpr std::uint64_t kWorkPerState = 30;
constexpr std::uint64_t kWorkPerAction = 60;
constexpr double kMostProjectedEdges = 1 << 24;
// An input that no register of the pattern takes is tried value by value only while there are this few letters.
constexpr double kMostSideLetters = 64;

class Projector {
 public:
  Projector(const Pattern& pattern, const TransitionSystem& system, const ActionSystem& actions,
            std::uint64_t most_work, RangeProgram& program, Budget& budget)
      : pattern_(pattern),
        numbers_(pattern, system),
        system_(actions),
        program_(program),
        last_work_(program.work + most_work),
        budget_(budget),
        ticker_(budget),
        known_(actions.ranges.size()),
        slots_(actions.ranges) {
    for (const Slot held : pattern) known_[held] = true;
    made_.pattern = pattern;
    made_.groups.emplace_back();
    made_.labels.push_back({Projection::kSlack, 0});
  }

  std::optional<Projection> run() && {
    program_.work += numbers_.strides.back() * kWorkPerState;
    if (given_up()) return std::nullopt;
    made_.goals.resize(numbers_.strides.back());
    if (system_.has_goal() && !mark_goals()) return std::nullopt;
    for (const std::uint32_t index : acting()) {
      const auto [group, added] = group_of(system_.actions[index], made_.groups.size());
      if (added) {
        made_.groups.emplace_back();
        add_rules(group);
      }
      made_.groups[group].actions.push_back(index);
      ++made_.actions;
      if (given_up()) return std::nullopt;
    }
    add_slack();
    if (!charge_edges()) return std::nullopt;
    add_edges();
    if (!system_.has_goal()) mark_endless();
    std::ranges::sort(made_.cost_parts);
    made_.cost_parts.erase(std::unique(made_.cost_parts.begin(), made_.cost_parts.end()), made_.cost_parts.end());
    return std::move(made_);
  }

 private:
  // For one register of a rule.
  struct Change {
    Range from;
    Range to;         // empty if it is not written
    Value shift = 0;  // then this is added
  };
  static constexpr Range kNotWritten{1, 0};

  [[nodiscard]] bool given_up() const { return program_.work > last_work_; }
  [[nodiscard]] std::span<Change> rule(std::size_t index) {
    return std::span(changes_).subspan(index * pattern_.size(), pattern_.size());
  }
  [[nodiscard]] bool reads_known(Term term) const {
    const std::vector<Slot>& scope = system_.scopes.at(term);
    program_.work += scope.size();
    return std::ranges::any_of(scope, [&](Slot slot) { return known_[slot]; });
  }

  // An action that writes nothing here only adds loops, which bring no goal nearer.
  [[nodiscard]] std::vector<std::uint32_t> acting() const {
    std::vector<std::uint32_t> indices;
    std::vector<bool> acts(system_.actions.size(), !system_.has_goal());
    for (const Slot held : pattern_) {
      for (const std::uint32_t index : system_.writers[held]) acts[index] = true;
    }
    for (std::uint32_t index = 0; index < acts.size(); ++index) {
      if (acts[index]) indices.push_back(index);
    }
    program_.work += acts.size();
    return indices;
  }

  bool mark_goals() {
    for (const Action& action : system_.goal_actions) {
      if (group_of(action, 0).second) add_rules(Projection::kSlack);
      if (given_up()) return false;
    }
    if (!charge_edges()) return false;
    for_each_edge(
        [&](std::size_t /*source*/, std::size_t target, std::uint32_t /*label*/) { made_.goals[target] = true; });
    groups_.clear();
    changes_.clear();
    rule_labels_.clear();
    return true;
  }

  void know_inputs_of(Term term, bool always) {
    for (const Slot slot : system_.scopes.at(term)) {
      if (system_.is_register(slot) || known_[slot]) continue;
      const double values = static_cast<double>(spread(system_.ranges[slot])) + 1;
      if (!always && (system_.holders[slot] || letters_ * values > kMostSideLetters)) continue;
      letters_ *= always ? 1 : values;
      known_[slot] = true;
      inputs_.push_back(slot);
    }
  }

  // Leaves what the pattern sees of the action in `seen_`, and returns its group and whether that is new.
  std::pair<std::uint32_t, bool> group_of(const Action& action, std::size_t fresh) {
    ticker_.tick();
    program_.work += kWorkPerAction;
    for (const Slot slot : std::exchange(inputs_, {})) known_[slot] = false;
    letters_ = 1;
    seen_.conditions.clear();
    seen_.effects.clear();
    seen_.guards.clear();
    seen_.cost_parts.clear();
    signature_.clear();
    for (const Action::Condition& condition : action.conditions) {
      if (!known_[condition.held]) continue;
      seen_.conditions.push_back(condition);
      signature_.insert(signature_.end(), {0, condition.held, condition.range.min, condition.range.max});
    }
    for (const Action::Effect& effect : action.effects) {
      if (!known_[effect.held]) continue;
      seen_.effects.push_back(effect);
      signature_.insert(signature_.end(), {1, effect.held, static_cast<Value>(effect.value)});
      if (system_.terms.has(effect.value, Kind::Input)) know_inputs_of(effect.value, is_plain(effect.value));
    }
    // Goal actions that write nothing still need the inputs that the pattern takes.
    for (const Term guard : action.guards) {
      for (const Slot slot : system_.scopes.at(guard)) {
        const std::optional<Slot> holder = system_.holders[slot];
        if (!holder || !known_[*holder] || known_[slot]) continue;
        known_[slot] = true;
        inputs_.push_back(slot);
      }
    }
    for (const Term guard : action.guards) {
      if (reads_known(guard)) know_inputs_of(guard, false);
    }
    for (const Term guard : action.guards) {
      if (!reads_known(guard)) continue;
      seen_.guards.push_back(guard);
      signature_.insert(signature_.end(), {2, static_cast<Value>(guard)});
    }
    for (const Action::CostPart& part : action.cost_parts) {
      if (!reads_known(part.term)) continue;
      seen_.cost_parts.push_back(part);
      signature_.insert(signature_.end(), {3, part.number, static_cast<Value>(part.term)});
    }
    const auto [entry, added] = groups_.try_emplace(signature_, fresh);
    return {entry->second, added};
  }

  // An effect with many inputs is not worth splitting on all of them.
  [[nodiscard]] bool is_plain(Term value) const {
    return std::ranges::count_if(system_.scopes.at(value), [&](Slot slot) { return !system_.is_register(slot); }) <= 2;
  }

  void add_rules(std::uint32_t group) {
    for (const Slot held : pattern_) slots_[held] = system_.ranges[held];
    for (const auto& [held, range] : seen_.conditions) {
      slots_[held] = overlap(slots_[held], range);
      if (is_empty(slots_[held])) return;
    }
    program_.compile(seen_.guards, known_);
    std::erase_if(seen_.guards, [&](Term guard) { return !program_.may_refute(guard); });
    roots_ = seen_.guards;
    for (const Action::Effect& effect : seen_.effects) roots_.push_back(effect.value);
    for (const Action::CostPart& part : seen_.cost_parts) {
      roots_.push_back(part.term);
      made_.cost_parts.push_back(part.number);
    }
    program_.compile(roots_, known_);
    halved_.clear();
    for (const Slot held : pattern_) {
      const auto reads = [&](Term root) { return std::ranges::binary_search(system_.scopes.at(root), held); };
      if (std::ranges::any_of(roots_, reads)) halved_.push_back(held);
    }
    halved_.insert(halved_.end(), inputs_.begin(), inputs_.end());
    group_ = group;
    labels_.clear();
    halve(0);
  }

  // The depth is at most 64 for each slot that is halved.
  void halve(std::size_t place) {
    ticker_.tick();
    program_.work += kWorkPerEdge;
    if (given_up()) return;
    program_.run(slots_);
    bool settled = true;
    for (std::size_t root = 0; root < roots_.size(); ++root) {
      if (root < seen_.guards.size() && program_.result(root).max == 0) return;
      settled = settled && is_single(program_.result(root));
    }
    while (place < halved_.size() && is_single(slots_[halved_[place]])) ++place;
    if (settled || place == halved_.size()) return add_rule();
    Range& range = slots_[halved_[place]];
    const Range whole = range;
    // A short range is cut into its values at once, which spares the evaluations between.
    const auto length = static_cast<Value>(spread(whole) < kLongestCutIntoValues ? 0 : spread(whole) / 2);
    for (range = {whole.min, whole.min + length};; range = {range.max + 1, length == 0 ? range.max + 1 : whole.max}) {
      halve(place);
      if (range.max == whole.max) break;
    }
    range = whole;
  }

  void add_rule() {
    const std::size_t first = changes_.size();
    program_.work += kWorkPerEdge * pattern_.size();
    for (const Slot held : pattern_) changes_.push_back({slots_[held], kNotWritten});
    std::size_t root = seen_.guards.size();
    for (const Action::Effect& effect : seen_.effects) {
      const auto place = static_cast<std::size_t>(std::ranges::find(pattern_, effect.held) - pattern_.begin());
      changes_[first + place].to = overlap(program_.result(root++), numbers_.ranges[place]);
      if (is_empty(changes_[first + place].to)) return changes_.resize(first);
    }
    Weight extra = 0;
    for (const Action::CostPart& part : seen_.cost_parts) {
      const Value least = program_.result(root++).min;
      const std::uint64_t excess = least > part.least ? spread({part.least, least}) : 0;
      extra =
          std::min(extra + weight_of_cost(static_cast<Value>(std::min<std::uint64_t>(excess, kHeaviest))), kHeaviest);
    }
    const auto [entry, added] = labels_.try_emplace(extra, made_.labels.size());
    if (added) made_.labels.push_back({group_, extra});
    rule_labels_.push_back(entry->second);
  }

  // A write of a wide range would take an edge for each value. It gets one edge instead, to one end of the range, and
  // edges that cost nothing lead from each value to the next. That only adds paths. It loses nothing if that end is
  // the best, like the earliest time, and the end that lets more rules apply is taken to be so.
  void add_slack() {
    const std::size_t rules = rule_labels_.size();
    for (std::size_t place = 0; place < pattern_.size() && system_.has_goal(); ++place) {
      const Range all = numbers_.ranges[place];
      bool wide = false;
      double height = 0;
      for (std::size_t index = 0; index < rules; ++index) {
        const auto [from, to, shift] = rule(index)[place];
        wide = wide || (!is_empty(to) && spread(to) > budget_.threshold(kWidestSpelledWrite));
        height += static_cast<double>(spread({all.min, from.min})) - static_cast<double>(spread({from.max, all.max}));
      }
      if (!wide) continue;
      const bool lower_is_better = height <= 0;
      for (std::size_t index = 0; index < rules; ++index) {
        Range& to = rule(index)[place].to;
        if (!is_empty(to)) to = lower_is_better ? Range{to.min, to.min} : Range{to.max, to.max};
      }
      for (const Range range : numbers_.ranges) changes_.push_back({range, kNotWritten});
      rule_labels_.push_back(Projection::kSlack);
      rule(rule_labels_.size() - 1)[place] = lower_is_better ? Change{{all.min, all.max - 1}, kNotWritten, 1}
                                                             : Change{{all.min + 1, all.max}, kNotWritten, -1};
    }
  }

  bool charge_edges() {
    double edges = 0;
    for (std::size_t index = 0; index < rule_labels_.size(); ++index) {
      double own = 1;
      for (const auto& [from, to, shift] : rule(index)) {
        own *= static_cast<double>(spread(from) + 1) * static_cast<double>(is_empty(to) ? 1 : spread(to) + 1);
      }
      edges += own;
    }
    if (edges > kMostProjectedEdges ||
        edges * kWorkPerEdge + static_cast<double>(program_.work) > static_cast<double>(last_work_)) {
      return false;
    }
    program_.work += static_cast<std::uint64_t>(edges) * kWorkPerEdge;
    return true;
  }

  template <class Visit>
  void for_each_edge(const Visit& visit) {
    // A step along an axis adds to the source, the target or both.
    struct Axis {
      std::size_t length, source, target, done = 0;
    };
    std::vector<Axis> axes;
    for (std::size_t index = 0; index < rule_labels_.size(); ++index) {
      ticker_.tick();
      axes.clear();
      std::size_t source = 0;
      std::size_t target = 0;
      for (std::size_t place = 0; place < pattern_.size(); ++place) {
        const auto [from, to, shift] = rule(index)[place];
        const std::size_t stride = numbers_.strides[place];
        const Value least = numbers_.ranges[place].min;
        source += spread({least, from.min}) * stride;
        target += spread({least, is_empty(to) ? from.min + shift : to.min}) * stride;
        if (!is_single(from)) axes.push_back({spread(from) + 1, stride, is_empty(to) ? stride : 0});
        if (to.min < to.max) axes.push_back({spread(to) + 1, 0, stride});
      }
      if (axes.empty()) axes.push_back({1, 0, 0});
      const Axis inner = axes[0];
      const std::uint32_t label = rule_labels_[index];
      for (std::size_t outer = 0; outer < axes.size();) {
        for (std::size_t at = 0; at < inner.length; ++at)
          visit(source + at * inner.source, target + at * inner.target, label);
        for (outer = 1; outer < axes.size(); ++outer) {
          Axis& axis = axes[outer];
          source += axis.source;
          target += axis.target;
          if (++axis.done < axis.length) break;
          source -= axis.done * axis.source;
          target -= std::exchange(axis.done, 0) * axis.target;
        }
      }
    }
  }

  void add_edges() {
    const bool keeps_loops = !system_.has_goal();
    std::vector<std::uint32_t>& first = made_.first_edge;
    first.assign(made_.size() + 1, 0);
    for_each_edge([&](std::size_t source, std::size_t target, std::uint32_t label) {
      if (source != target || keeps_loops) {
        ++first[target];
      } else {
        made_.groups[made_.labels[label].group].loops = true;
      }
    });
    std::partial_sum(first.begin(), first.end(), first.begin());
    budget_.admit(first.back() * sizeof(Projection::Edge));
    made_.edges.resize(first.back());
    for_each_edge([&](std::size_t source, std::size_t target, std::uint32_t label) {
      if (source != target || keeps_loops) made_.edges[--first[target]] = {static_cast<std::uint32_t>(source), label};
    });
  }

  void mark_endless() {
    std::vector<std::uint32_t> degrees(made_.size());
    for (const Projection::Edge& edge : made_.edges) ++degrees[edge.source];
    std::vector<std::uint32_t> dead;
    for (std::uint32_t state = 0; state < degrees.size(); ++state) {
      if (degrees[state] == 0) dead.push_back(state);
    }
    for (std::size_t place = 0; place < dead.size(); ++place) {
      for (const Projection::Edge& edge : made_.edges_into(dead[place])) {
        if (--degrees[edge.source] == 0) dead.push_back(edge.source);
      }
    }
    for (std::size_t state = 0; state < degrees.size(); ++state) made_.goals[state] = degrees[state] != 0;
  }

  const Pattern& pattern_;
  StateNumbers numbers_;
  const ActionSystem& system_;
  RangeProgram& program_;
  std::uint64_t last_work_;
  Budget& budget_;
  Ticker ticker_;
  Projection made_;
  std::unordered_map<std::vector<Value>, std::uint32_t, boost::hash<std::vector<Value>>> groups_;
  std::vector<Change> changes_;  // rule after rule
  std::vector<std::uint32_t> rule_labels_;

  // Of the action at hand.
  Action seen_;
  std::vector<Value> signature_;
  std::vector<bool> known_;  // by slot: the pattern and `inputs_`
  std::vector<Slot> inputs_;
  double letters_ = 1;
  std::vector<Term> roots_;
  std::vector<Slot> halved_;
  std::vector<Range> slots_;
  std::uint32_t group_ = 0;
  std::map<Weight, std::uint32_t> labels_;
};

}  // namespace

StateNumbers::StateNumbers(const Pattern& held, const TransitionSystem& system) : pattern(held) {
  for (const Slot slot : pattern) {
    ranges.push_back(system.registers[slot].range);
    strides.push_back(strides.back() * (spread(ranges.back()) + 1));
  }
}

std::size_t StateNumbers::of_key(const std::uint64_t* key, const Step& step) const {
  std::size_t state = 0;
  for (std::size_t place = 0; place < pattern.size(); ++place) {
    state += spread({ranges[place].min, step.field(pattern[place]).read(key)}) * strides[place];
  }
  return state;
}

double count_states(const Pattern& pattern, const TransitionSystem& system) {
  double states = 1;
  for (const Slot held : pattern) states *= static_cast<double>(spread(system.registers[held].range)) + 1;
  return states;
}

std::optional<Projection> project(const Pattern& pattern, const TransitionSystem& system, const ActionSystem& actions,
                                  std::uint64_t most_work, RangeProgram& program, Budget& budget) {
  const double states = count_states(pattern, system);
  if (states > kMostProjectedEdges / 4 || states * kWorkPerState > static_cast<double>(most_work)) return std::nullopt;
  return Projector(pattern, system, actions, most_work, program, budget).run();
}

}  // namespace stcsp::detail
