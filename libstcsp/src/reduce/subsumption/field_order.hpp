// Compares keys field by field.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/dominance.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// The fields of a step's keys, with no names.
std::vector<KeyField> key_fields(const TransitionSystem& system, const Step& step, std::span<const Better> better);

class FieldOrder final : public NodeOrder {
 public:
  // The first field is the clock. While that is below `first_time`, a key subsumes only itself.
  FieldOrder(DominanceRule rule, Value first_time);

  [[nodiscard]] std::size_t key_words() const override { return words_.size(); }
  [[nodiscard]] const std::vector<KeyField>& fields() const override { return rule_.fields; }
  [[nodiscard]] std::uint64_t group(const std::uint64_t* key) const override;
  [[nodiscard]] bool subsumes(const ReachedNode& a, const ReachedNode& b) const override;
  [[nodiscard]] bool covers(const std::uint64_t* a, const std::uint64_t* b) const override;
  void widen(std::uint64_t* corner, const std::uint64_t* key) const override;

  [[nodiscard]] bool applies_to(const std::uint64_t* key) const { return rule_.fields[0].read(key) >= first_time_; }
  [[nodiscard]] Value first_time() const { return first_time_; }
  [[nodiscard]] const DominanceRule& rule() const { return rule_; }

 private:
  // Fields of one bit are compared a word at a time.
  struct Word {
    std::uint64_t equal = ~std::uint64_t{0};
    std::uint64_t single = 0;
    std::uint64_t inverted = 0;  // the bits of the fields in which less is better
  };
  struct WideField {
    std::size_t word;
    std::uint64_t bits;
  };

  DominanceRule rule_;
  Value first_time_;
  std::vector<Word> words_;
  std::vector<WideField> wide_;
};

}  // namespace stcsp::detail
