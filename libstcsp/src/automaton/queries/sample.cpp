// A draw is one uniform number below the count of prefixes, spelled out from its last letter to its first. That needs
// the layers backwards. Only every sqrt(length)-th is kept, and those between are counted a second time.
#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "automaton/builder.hpp"
#include "automaton/queries/prefix_counter.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

// The standard fixes the engine's output, but not that of its distributions.
Natural uniform_below(const Natural& bound, std::mt19937_64& random) {
  const std::size_t bits = msb(bound) + 1;
  std::vector<std::uint64_t> words((bits + 63) / 64);
  Natural number;
  do {
    std::ranges::generate(words, std::ref(random));
    words.front() >>= 64 * words.size() - bits;
    import_bits(number, words.begin(), words.end(), 64);
  } while (number >= bound);
  return number;
}

void admit_traces(std::uint64_t how_many, std::uint64_t length, std::size_t variables, Budget& budget) {
  constexpr double kMoreThanAnyMachine = 1e18;
  constexpr double kBytesPerTrace = 128;
  const auto letter_bytes = static_cast<double>(2 * sizeof(Letter) + variables * sizeof(Value));
  const double bytes = static_cast<double>(how_many) * (kBytesPerTrace + static_cast<double>(length) * letter_bytes);
  budget.admit(static_cast<std::uint64_t>(std::min(bytes, kMoreThanAnyMachine)));
}

class Sampler {
 public:
  Sampler(const AutomatonData& automaton, Budget& budget)
      : automaton_(automaton),
        budget_(budget),
        ticker_(budget),
        counter_(automaton, budget),
        queue_of_(automaton.state_count(), budget) {}

  std::vector<Trace> run(const Prefixes& prefixes, std::uint64_t how_many, std::uint64_t seed) {
    const auto stride = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(prefixes.length))) + 1;
    std::vector<Layer> kept;
    Layer layer = counter_.first_layer();
    for (std::uint64_t time = 0; time < prefixes.length; ++time) {
      budget_.count_work("time point", time, prefixes.length);
      if (time % stride == 0) kept.push_back(layer);
      layer = counter_.next_layer(layer);
    }
    layer = counter_.ends(std::move(layer), prefixes.goal_met);
    if (layer.empty()) return {};
    begin_draws(layer, prefixes.length, how_many, seed);
    for (std::uint64_t time = prefixes.length; time != 0; kept.pop_back()) {
      budget_.count_work("time point", time, prefixes.length);
      std::vector<Layer> stretch{std::move(kept.back())};
      while ((kept.size() - 1) * stride + stretch.size() < time) stretch.push_back(counter_.next_layer(stretch.back()));
      for (; !stretch.empty(); stretch.pop_back()) step_back(stretch.back(), --time);
    }
    return std::move(traces_);
  }

 private:
  // Among the prefixes that end in `state`, the one numbered `rank`.
  struct Draw {
    StateId state = 0;
    Natural rank;
    std::size_t trace = 0;
  };
  // The draws that stand in one state, by rank.
  struct Queue {
    StateId state = 0;
    std::size_t next = 0;
    std::size_t end = 0;
    Natural passed;  // the prefixes that come in by the edges seen so far
  };

  void sort_draws() {
    std::sort(draws_.begin(), draws_.end(), [&](const Draw& left, const Draw& right) {
      ticker_.tick();
      return left.state != right.state ? left.state < right.state : left.rank < right.rank;
    });
  }

  void begin_draws(const Layer& last, std::uint64_t length, std::uint64_t how_many, std::uint64_t seed) {
    std::mt19937_64 random(seed);
    const Natural all = total(last);
    for (std::size_t trace = 0; trace < how_many; ++trace) {
      budget_.poll();
      draws_.push_back({0, uniform_below(all, random), trace});
      traces_.push_back({std::vector<Letter>(length)});
    }
    sort_draws();
    auto tally = last.begin();
    Natural passed = 0;
    for (Draw& draw : draws_) {
      for (draw.rank -= passed; draw.rank >= tally->prefixes; ++tally) {
        draw.rank -= tally->prefixes;
        passed += tally->prefixes;
      }
      draw.state = tally->state;
    }
  }

  std::vector<Queue> queue_draws() {
    sort_draws();
    std::vector<Queue> queues;
    for (std::size_t at = 0; at < draws_.size(); ++at) {
      if (queues.empty() || queues.back().state != draws_[at].state) queues.push_back({draws_[at].state, at});
      queues.back().end = at + 1;
      queue_of_[draws_[at].state] = static_cast<StateId>(queues.size());
    }
    return queues;
  }

  // One pass over the edges that leave `layer` moves every draw back into it.
  void step_back(const Layer& layer, std::uint64_t time) {
    budget_.poll();
    std::vector<Queue> queues = queue_draws();
    for (const auto& [state, prefixes] : layer) {
      for (auto edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
        ticker_.tick();
        if (queue_of_[automaton_.targets[edge]] == 0) continue;
        Queue& queue = queues[queue_of_[automaton_.targets[edge]] - 1];
        Natural passed = queue.passed + prefixes * counter_.letters(edge);
        for (; queue.next < queue.end && draws_[queue.next].rank < passed; ++queue.next) {
          Draw& draw = draws_[queue.next];
          draw.state = state;
          draw.rank -= queue.passed;
          traces_[draw.trace].stem[time] = take_letter(edge, draw.rank);
        }
        queue.passed = std::move(passed);
        if (queue.next == queue.end) queue_of_[queue.state] = 0;
      }
    }
  }

  // The letter is the lowest digits of `rank`, in the mixed radix of the edge's ranges.
  Letter take_letter(std::size_t edge, Natural& rank) {
    ticker_.tick();
    Letter letter(automaton_.variables.size());
    for (std::size_t variable = 0; variable < letter.size(); ++variable) {
      const Range range = automaton_.range(edge, variable);
      Natural digit = 0;
      if (range.min != range.max) divide_qr(Natural(rank), width(range), rank, digit);
      letter[variable] = static_cast<Value>(static_cast<std::uint64_t>(range.min) + static_cast<std::uint64_t>(digit));
    }
    return letter;
  }

  const AutomatonData& automaton_;
  Budget& budget_;
  Ticker ticker_;
  PrefixCounter counter_;
  Buffer<StateId> queue_of_;  // for each state, its queue plus 1 while that has draws
  std::vector<Draw> draws_;
  std::vector<Trace> traces_;
};

}  // namespace
}  // namespace detail

std::vector<Trace> sample(const Automaton& automaton, const Prefixes& prefixes, std::uint64_t how_many,
                          std::uint64_t seed, const Limits& limits) {
  if (automaton.state_count() == 0 || how_many == 0) return {};
  detail::Budget budget(limits);
  budget.begin_phase("sample");
  detail::admit_traces(how_many, prefixes.length, automaton.variables().size(), budget);
  return detail::Sampler(automaton.data(), budget).run(prefixes, how_many, seed);
}

}  // namespace stcsp
