#include "reduce/bounds/samples.hpp"

#include <algorithm>
#include <random>

#include "step/batch_guide.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSampledWidth = 16;
constexpr std::size_t kSampledDepth = 256;
constexpr std::size_t kSampledNodes = 512;
constexpr std::uint64_t kNanosecondsPerSampledEdge = 20;

// A uniform choice among keys that come one by one.
class Reservoir {
 public:
  Reservoir(std::size_t size, std::size_t words) : size_(size), words_(words) {}

  void offer(const std::uint64_t* key, std::mt19937_64& random) {
    const std::size_t place = ++offered_ <= size_ ? offered_ - 1 : random() % offered_;
    if (offered_ <= size_) keys.resize(offered_ * words_);
    if (place < size_) std::copy_n(key, words_, &keys[place * words_]);
  }

  std::vector<std::uint64_t> keys;

 private:
  std::size_t size_;
  std::size_t words_;
  std::size_t offered_ = 0;
};

struct WorkCounter final : BatchGuide {
  Order before_batch(std::size_t /*depth*/, std::uint64_t work) override {
    return (done += work) > last ? Order::Stop : Order::Run;
  }
  std::uint64_t done = 0;
  std::uint64_t last = 0;
};

}  // namespace

std::vector<std::uint64_t> sample_nodes(const Step& step, std::uint64_t effort, Budget& budget) {
  const std::uint64_t most_work = effort / kNanosecondsPerSampledEdge;
  std::mt19937_64 random(effort);
  WorkCounter counter;
  const std::unique_ptr<Stepper> stepper = make_guided_stepper(step, &counter, budget);
  Reservoir all(kSampledNodes, step.key_words);
  std::vector<std::uint64_t> level = step.initial_key;
  for (std::size_t depth = 0; depth < kSampledDepth && !level.empty() && counter.done <= most_work; ++depth) {
    Reservoir next(kSampledWidth, step.key_words);
    counter.last = counter.done + most_work / 8 + (1 << 12);
    stepper->expand(level, [&](const Children& children) {
      for (std::size_t child = 0; child < children.count; ++child)
        next.offer(children.keys + child * step.key_words, random);
      return (counter.done += children.count) <= counter.last;
    });
    level = std::move(next.keys);
    for (std::size_t at = 0; at < level.size(); at += step.key_words) all.offer(&level[at], random);
  }
  return std::move(all.keys);
}

}  // namespace stcsp::detail
