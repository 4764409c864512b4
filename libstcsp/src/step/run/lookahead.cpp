#include "step/run/lookahead.hpp"

#include <array>
#include <utility>

namespace stcsp::detail {
namespace {

class Lookahead final : public Stepper {
 public:
  Lookahead(const Step& step, std::vector<std::unique_ptr<Stepper>> steppers)
      : dead_ends_(step.dead_ends),
        key_words_(step.key_words),
        label_words_(step.layout.words),
        steppers_(std::move(steppers)) {}

  bool expand(std::span<const std::uint64_t> keys, const ChildSink& sink) override {
    return steppers_[0]->expand(keys, [&](const Children& children) {
      if (dead_ends_) dead_ends_(children.keys, children.count, dead_.data());
      parents_.clear();
      keys_.clear();
      labels_.clear();
      for (std::size_t child = 0; child < children.count; ++child) {
        const std::uint64_t* key = children.keys + child * key_words_;
        if (dead_[child] || !goes_on(key, 1)) continue;
        const std::uint64_t* label = children.labels + child * label_words_;
        parents_.push_back(children.parents[child]);
        keys_.insert(keys_.end(), key, key + key_words_);
        labels_.insert(labels_.end(), label, label + label_words_);
      }
      return parents_.empty() || sink({parents_.size(), parents_.data(), keys_.data(), labels_.data()});
    });
  }

 private:
  bool goes_on(const std::uint64_t* key, std::size_t depth) {
    if (depth == steppers_.size()) return true;
    return !steppers_[depth]->expand({key, key_words_}, [this, depth](const Children& children) {
      for (std::size_t child = 0; child < children.count; ++child) {
        if (goes_on(children.keys + child * key_words_, depth + 1)) return false;
      }
      return true;
    });
  }

  const DeadEndTest& dead_ends_;
  std::array<bool, kMaxChildren> dead_{};
  std::size_t key_words_;
  std::size_t label_words_;
  std::vector<std::unique_ptr<Stepper>> steppers_;
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> labels_;
};

}  // namespace

std::unique_ptr<Stepper> with_lookahead(const Step& step, std::vector<std::unique_ptr<Stepper>> steppers) {
  return std::make_unique<Lookahead>(step, std::move(steppers));
}

}  // namespace stcsp::detail
