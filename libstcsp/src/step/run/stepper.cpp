// Runs a program depth first, a batch of lanes at each level.
#include <algorithm>
#include <type_traits>
#include <utility>

#include "step/batch_guide.hpp"
#include "step/run/brancher.hpp"
#include "step/run/lookahead.hpp"
#include "step/step.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kColumnBytes = std::size_t{8} << 20;

class PhaseRunner {
 public:
  virtual ~PhaseRunner() = default;
  // Expands the keys from place `first` to place `end`.
  virtual bool expand(const std::uint64_t* keys, std::size_t first, std::size_t end, const ChildSink& sink) = 0;
};

template <class T>
class LaneRunner final : public PhaseRunner {
 public:
  LaneRunner(const Step& step, const PhaseCode& phase, BatchGuide* guide, Budget& budget)
      : step_(step), phase_(phase), guide_(guide), budget_(budget), branchers_(phase.levels.size()) {
    const std::size_t affordable = kColumnBytes / (phase.columns * sizeof(T));
    const std::size_t width = std::clamp(affordable / kLaneGroup * kLaneGroup, kLaneGroup, kMaxChildren);
    budget.admit(width * (phase.columns * sizeof(T) + (step.key_words + step.layout.words) * sizeof(std::uint64_t)));
    memory_.resize(width * phase.columns + kLaneGroup + kCacheLine / sizeof(T));
    void* start = memory_.data();
    std::size_t room = memory_.size() * sizeof(T);
    lanes_ = {step.program.get(), &phase, static_cast<T*>(std::align(kCacheLine, 1, start, room)), width, nullptr,
              step.key_words};
    for (Column column = 0; column < phase.constants.size(); ++column) {
      std::fill_n(lanes_[column], width, static_cast<T>(phase.constants[column]));
    }
    parents_.resize(width);
    survivors_.resize(width);
    keys_.resize(width * step.key_words);
    labels_.resize(width * step.layout.words);
  }

  bool expand(const std::uint64_t* keys, std::size_t first, std::size_t end, const ChildSink& sink) override {
    for (; first < end; first += lanes_.width) {
      lanes_.keys = keys + first * step_.key_words;
      if (!expand_batch(first, std::min(lanes_.width, end - first), sink)) return false;
    }
    return true;
  }

 private:
  static constexpr std::size_t kCacheLine = 64;

  // An instruction takes about as long to start as to run on 32 lanes, and 128 lanes of it as long as a look-up.
  BatchGuide::Order ask_guide(std::size_t depth, std::size_t count) {
    if (guide_ == nullptr) return BatchGuide::Order::Run;
    return guide_->before_batch(depth, 1 + (count + 32) * (phase_.levels[depth].code.size() + 8) / 128);
  }

  bool expand_batch(std::size_t first, std::size_t count, const ChildSink& sink) {
    const std::vector<Level>& levels = phase_.levels;
    for (std::size_t depth = 0;; ++depth) {
      budget_.poll();
      const BatchGuide::Order order = ask_guide(depth, count);
      if (order == BatchGuide::Order::Stop) return false;
      const bool runs = order == BatchGuide::Order::Run;
      if (runs) run_level(lanes_, levels[depth], count);
      if (runs && depth + 1 < levels.size()) {
        branchers_[depth].start(count);
      } else {
        if (runs && !hand_over(first, count, sink)) return false;
        if (depth-- == 0) return true;
      }
      while ((count = branchers_[depth].fill(lanes_, levels[depth].choice, levels[depth + 1])) == 0) {
        if (depth-- == 0) return true;
      }
    }
  }

  bool hand_over(std::size_t first, std::size_t count, const ChildSink& sink) {
    const T* const alive = lanes_[phase_.alive];
    std::uint32_t* const survivors = survivors_.data();
    std::size_t kept = 0;
    for (std::uint32_t lane = 0; lane < count; ++lane) {
      survivors[kept] = lane;
      kept += alive[lane] != 0 ? 1 : 0;
    }
    if (kept == 0) return true;
    const T* const roots = lanes_[phase_.root];
    const bool chose = phase_.levels.size() > 1;
    for (std::size_t child = 0; child < kept; ++child) {
      parents_[child] =
          static_cast<std::uint32_t>(first) + (chose ? std::uint32_t(roots[survivors[child]]) : survivors[child]);
    }
    pack(phase_.key, kept, step_.key_words, keys_.data());
    pack(phase_.label, kept, step_.layout.words, labels_.data());
    return sink({kept, parents_.data(), keys_.data(), labels_.data()});
  }

  void pack(std::span<const Chunk> chunks, std::size_t count, std::size_t words, std::uint64_t* packed) const {
    std::fill_n(packed, count * words, 0);
    const std::uint32_t* const survivors = survivors_.data();
    for (const Chunk chunk : chunks) {
      const T* const column = lanes_[chunk.column];
      for (std::size_t child = 0; child < count; ++child) {
        const auto bits = static_cast<std::make_unsigned_t<T>>(column[survivors[child]]);
        packed[child * words + chunk.word] |= std::uint64_t{bits} << chunk.shift;
      }
    }
  }

  const Step& step_;
  const PhaseCode& phase_;
  BatchGuide* guide_;
  Budget& budget_;
  std::vector<T> memory_;
  Lanes<T> lanes_;
  std::vector<Brancher<T>> branchers_;
  std::vector<std::uint32_t> survivors_;
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> labels_;
};

class ProgramStepper final : public Stepper {
 public:
  ProgramStepper(const Step& step, BatchGuide* guide, Budget& budget)
      : step_(step), program_(*step.program), guide_(guide), budget_(budget), runners_(program_.phases.size()) {}

  bool expand(std::span<const std::uint64_t> keys, const ChildSink& sink) override {
    const std::size_t count = keys.size() / step_.key_words;
    const auto phase_at = [&](std::size_t place) {
      const Value time = program_.fields[0].read(&keys[place * step_.key_words]);
      std::size_t phase = runners_.size() - 1;
      while (program_.phases[phase].first_time > time) --phase;
      return phase;
    };
    for (std::size_t first = 0; first < count;) {
      const std::size_t phase = phase_at(first);
      std::size_t end = first + 1;
      while (end < count && phase_at(end) == phase) ++end;
      if (!runner(phase).expand(keys.data(), first, end, sink)) return false;
      first = end;
    }
    return true;
  }

 private:
  PhaseRunner& runner(std::size_t phase) {
    std::unique_ptr<PhaseRunner>& made = runners_[phase];
    const PhaseCode& code = program_.phases[phase];
    if (!made && code.wide) made = std::make_unique<LaneRunner<std::int64_t>>(step_, code, guide_, budget_);
    if (!made) made = std::make_unique<LaneRunner<std::int32_t>>(step_, code, guide_, budget_);
    return *made;
  }

  const Step& step_;
  const LaneProgram& program_;
  BatchGuide* guide_;
  Budget& budget_;
  std::vector<std::unique_ptr<PhaseRunner>> runners_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const Step& step, Budget& budget) {
  return make_guided_stepper(step, nullptr, budget);
}

std::unique_ptr<Stepper> make_guided_stepper(const Step& step, BatchGuide* guide, Budget& budget) {
  if (step.prefix <= 1) return std::make_unique<ProgramStepper>(step, guide, budget);
  std::vector<std::unique_ptr<Stepper>> steppers(std::min(step.prefix, kLongestPrefix));
  for (std::unique_ptr<Stepper>& stepper : steppers) {
    stepper = std::make_unique<ProgramStepper>(step, std::exchange(guide, nullptr), budget);
  }
  return with_lookahead(step, std::move(steppers));
}

}  // namespace stcsp::detail
