// Runs a phase depth first, a batch of lanes at each level. The nodes are the lanes of level 0. Its code says which
// values the first choice may take in each lane, and a brancher fills level 1 with a lane for each of those, as many
// as fit. Once that batch and all below it are done, the brancher fills level 1 again. The lanes of the last level are
// the children.
#include "step/run/phase_runner.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "step/run/brancher.hpp"
#include "step/run/child_packer.hpp"
#include "step/run/move_brancher.hpp"
#include "step/run/path_propagator.hpp"
#include "step/run/propagation_plan.hpp"
#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

template <class T>
class LaneRunner final : public PhaseRunner {
 public:
  LaneRunner(const Step& step, const PhaseCode& phase, BatchGuide* guide, Budget& budget)
      : step_(step),
        phase_(phase),
        guide_(guide),
        budget_(budget),
        last_(phase.levels.size() - 1),
        width_(admitted_width()),
        memory_(width_ * phase.columns + kLaneGroup + kCacheLine / sizeof(T)),
        counts_(last_ + 1),
        fan_outs_(last_ + 1),
        tried_(last_ + 1),
        branchers_(last_ + 1),
        packer_(step, width_) {
    void* start = memory_.data();
    std::size_t room = memory_.size() * sizeof(T);
    lanes_ = {step.program.get(), &phase, static_cast<T*>(std::align(kCacheLine, 1, start, room)), width_, nullptr,
              step.key_words};
    for (Column column = 0; column < phase.constants.size(); ++column) {
      std::fill_n(lanes_[column], width_, static_cast<T>(phase.constants[column]));
    }
    if (phase.moves) {
      moves_ = std::make_unique<MoveBrancher<T>>(*phase.moves, step.key_words, width_);
      lanes_.moved_keys = moves_->keys();
      selecting_ = phase.moves->level - 1;
    }
    for (std::size_t depth = 0; phase.network && depth < last_; ++depth) {
      branchers_[depth].propagation.cut = [this, depth](std::size_t lane, Range& values, std::uint64_t& longest_scan) {
        return propagate(depth, lane, values, longest_scan);
      };
    }
  }

  bool expand(const std::uint64_t* keys, std::size_t first, std::size_t end, const ChildSink& sink) override {
    // An exception may have left the propagator in the middle of its work.
    if (std::exchange(running_, true)) propagator_.reset();
    if (moves_) moves_->take_tests();  // the work that a call reports must not depend on the call before
    bool goes_on = true;
    for (; goes_on && first < end; first += width_) {
      lanes_.keys = keys + first * step_.key_words;
      counts_[0] = std::min(width_, end - first);
      goes_on = expand_batch(first, sink);
    }
    running_ = false;
    return goes_on;
  }

 private:
  static constexpr std::size_t kCacheLine = 64;
  static constexpr std::size_t kColumnBytes = std::size_t{8} << 20;

  std::size_t admitted_width() {
    const std::size_t affordable = kColumnBytes / (phase_.columns * sizeof(T));
    const std::size_t width = std::clamp(affordable / kLaneGroup * kLaneGroup, kLaneGroup, kMaxChildren);
    const std::size_t words = 2 * step_.key_words + step_.layout.words;
    budget_.admit(width * (phase_.columns * sizeof(T) + words * sizeof(std::uint64_t)));
    return width;
  }

  bool expand_batch(std::size_t first, const ChildSink& sink) {
    // The batches of the levels before `ready` have run.
    for (std::size_t depth = 0, ready = 0;; ++depth) {
      budget_.poll();
      const BatchGuide::Order order = ask_guide(depth);
      if (order == BatchGuide::Order::Stop) return false;
      const bool runs = order == BatchGuide::Order::Run;
      if (runs && depth == ready) ready = 1 + run_and_plan(depth);
      if (runs && depth + 1 < ready) continue;
      if (runs && depth == last_ && children_ != 0 && !sink(packer_.pack(lanes_, first))) return false;
      if ((!runs || depth == last_) && depth-- == 0) return true;
      while (!fill(depth)) {
        if (depth-- == 0) return true;
      }
      ready = depth + 1;
    }
  }

  // An instruction takes about as long to start as to run on 32 lanes, and 128 lanes of it as long as a look-up.
  BatchGuide::Order ask_guide(std::size_t depth) {
    if (guide_ == nullptr) return BatchGuide::Order::Run;
    std::uint64_t cost = (counts_[depth] + 32) * phase_.levels[depth].cost;
    if (depth != 0 && branchers_[depth - 1].propagation.every_lane)
      cost += static_cast<std::uint64_t>(phase_.network->cost);
    if (moves_) cost += 4 * moves_->take_tests();
    return guide_->before_batch(depth, 1 + cost / 128);
  }

  void run(std::size_t depth) {
    Lanes<T> lanes = lanes_;
    if (depth != 0) lanes.keys = lanes.moved_keys;
    run_level(lanes, phase_.levels[depth], counts_[depth]);
    count_tried(depth, counts_[depth]);
    if (depth == last_) {
      children_ = packer_.select(lanes_, counts_[depth]);
    } else {
      start(depth);
    }
  }

  // Now and then looks for a choice that multiplies the lanes by far more than any other does.
  void count_tried(std::size_t depth, std::uint64_t lanes) {
    tried_[depth] += lanes;
    tried_in_all_ += lanes;
    if (tried_in_all_ < next_review_) return;
    next_review_ = tried_in_all_ + std::max(tried_in_all_ / 2, kLanesBeforeNamingACause);
    std::size_t widest = 0;
    const auto fan_out = [&](std::size_t level) {
      return tried_[level + 1] / std::max<std::uint64_t>(tried_[level], 1);
    };
    for (std::size_t level = 1; level < last_; ++level) {
      if (fan_out(level) > fan_out(widest)) widest = level;
    }
    if (last_ == 0 || fan_out(widest) < kNarrowestCause || widest == selecting_) return;
    const auto text = step_.causes.inputs.find(phase_.levels[widest].input);
    if (text != step_.causes.inputs.end()) budget_.name_cause(text->second);
  }

  void start(std::size_t depth) {
    depth == selecting_ ? moves_->start(counts_[depth]) : branchers_[depth].start(counts_[depth]);
  }

  // Fills the level after `depth`. Returns false if the batch has no more values.
  bool fill(std::size_t depth) {
    const Choice<Column>& choice = phase_.levels[depth].choice;
    const Level& to = phase_.levels[depth + 1];
    counts_[depth + 1] =
        depth == selecting_ ? moves_->fill(lanes_, choice, to) : branchers_[depth].fill(lanes_, choice, to);
    return counts_[depth + 1] != 0;
  }

  // Runs a new batch, and the first batch of each level below as a sample for plan_propagation(). Returns the deepest
  // level whose batch stands: the sample is no extra work, unless it shows that a level should propagate.
  std::size_t run_and_plan(std::size_t first) {
    run(first);
    if (!phase_.network || first == last_) return first;
    if (first != 0 && branchers_[first - 1].propagation.every_lane && is_nearly_forced(first)) {
      set_propagation(first, true, phase_.network->cost);
      return first;
    }
    std::size_t depth = first;
    for (double lanes = 1; depth < last_; run(++depth)) {
      budget_.poll();
      set_propagation(depth, false, 0);
      if (lanes > kMostSampledLanes || !fill(depth)) break;
      const std::size_t filled = counts_[depth + 1];
      fan_outs_[depth] =
          without_bias(depth == selecting_ ? moves_->fan_out(filled) : branchers_[depth].fan_out(filled));
      lanes *= fan_outs_[depth];
    }
    fan_outs_[depth] = depth == last_ ? static_cast<double>(children_) / static_cast<double>(counts_[depth]) : 0;
    const std::optional<PropagationPlan> plan =
        plan_propagation(phase_, first, std::span(fan_outs_).first(depth + 1), counts_);
    if (!plan) return depth;
    set_propagation(plan->level, true, plan->cost_of_a_value);
    start(plan->level);
    return plan->level;
  }

  // Whether the batch is one lane, whose choice propagation leaves few values. Then it needs no sample.
  bool is_nearly_forced(std::size_t depth) {
    Range values = phase_.levels[depth].choice.domain;
    return counts_[depth] == 1 &&
           (!follow(depth, 0) || !propagator_->cut_to_bounds(values) || spread(values) < kWidestForcedChoice);
  }

  void set_propagation(std::size_t depth, bool every_lane, double cost_of_a_value) {
    Propagation& propagation = branchers_[depth].propagation;
    propagation.every_lane = every_lane;
    propagation.longest_scan =
        every_lane ? scan_length(phase_.network->cost, cost_of_a_value) : phase_.network->longest_scans[depth];
  }

  // Turns the propagator to a lane. Returns false if that has no child.
  bool follow(std::size_t depth, std::size_t lane) {
    path_.resize(depth);
    for (std::size_t level = depth; level > 0; --level) {
      path_[level - 1] = lanes_[phase_.levels[level].low][lane];
      lane = static_cast<std::size_t>(lanes_[phase_.levels[level].parent][lane]);
    }
    if (!propagator_) propagator_ = std::make_unique<PathPropagator>(*step_.program, phase_, budget_);
    return propagator_->follow({lanes_.keys + lane * step_.key_words, step_.key_words}, path_);
  }

  bool propagate(std::size_t depth, std::size_t lane, Range& values, std::uint64_t& longest_scan) {
    if (!follow(depth, lane) || !propagator_->cut_to_bounds(values)) return false;
    if (spread(values) <= longest_scan) return true;
    const std::uint64_t before = propagator_->effort();
    count_tried(depth + 1, 1);
    if (!propagator_->try_range(values)) return false;
    const double dearer = cost_of_propagating(propagator_->effort() - before) / phase_.network->cost;
    const auto planned = static_cast<double>(branchers_[depth].propagation.longest_scan);
    longest_scan = std::max(longest_scan, static_cast<std::uint64_t>(dearer * planned));
    return true;
  }

  const Step& step_;
  const PhaseCode& phase_;
  BatchGuide* guide_;
  Budget& budget_;
  std::size_t last_;  // level
  std::size_t width_;
  std::vector<T> memory_;
  Lanes<T> lanes_;
  // For each level.
  std::vector<std::size_t> counts_;
  std::vector<double> fan_outs_;
  std::vector<std::uint64_t> tried_;  // the lanes so far
  std::vector<Brancher<T>> branchers_;

  std::unique_ptr<MoveBrancher<T>> moves_;
  std::size_t selecting_ = ~std::size_t{0};  // the level whose choice is that of the moves
  ChildPacker<T> packer_;
  std::size_t children_ = 0;  // in the batch of the last level
  std::unique_ptr<PathPropagator> propagator_;
  std::vector<Value> path_;
  bool running_ = false;
  std::uint64_t tried_in_all_ = 0;
  std::uint64_t next_review_ = kLanesBeforeNamingACause;
};

}  // namespace

std::unique_ptr<PhaseRunner> make_phase_runner(const Step& step, const PhaseCode& phase, BatchGuide* guide,
                                               Budget& budget) {
  if (phase.wide) return std::make_unique<LaneRunner<std::int64_t>>(step, phase, guide, budget);
  return std::make_unique<LaneRunner<std::int32_t>>(step, phase, guide, budget);
}

}  // namespace stcsp::detail
