#include "reduce/subsumption/field_order.hpp"

#include <algorithm>
#include <utility>

#include "reduce/job.hpp"

namespace stcsp::detail {

std::vector<KeyField> key_fields(const TransitionSystem& system, const Step& step, std::span<const Better> better) {
  std::vector<KeyField> fields;
  for (const BitField& field : step.fields()) {
    const std::size_t index = fields.size();
    fields.push_back({{}, system.registers[index].range, field.word, field.shift, field.mask, better[index]});
  }
  return fields;
}

FieldOrder::FieldOrder(DominanceRule rule, Value first_time)
    : rule_(std::move(rule)), first_time_(first_time), words_(rule_.key_words) {
  for (const KeyField& field : rule_.fields) {
    if (field.better == Better::Equal) continue;
    const std::uint64_t bits = field.mask << field.shift;
    Word& word = words_[field.word];
    word.equal &= ~bits;
    if (field.better == Better::Any) continue;
    if (field.better == Better::Less) word.inverted |= bits;
    if (field.mask == 1) word.single |= bits;
    if (field.mask > 1) wide_.push_back({field.word, bits});
  }
}

std::uint64_t FieldOrder::group(const std::uint64_t* key) const {
  const bool whole = !applies_to(key);
  std::uint64_t hash = 0;
  for (std::size_t at = 0; at < words_.size(); ++at) hash = stirred(hash, whole ? key[at] : key[at] & words_[at].equal);
  return hash;
}

bool FieldOrder::covers(const std::uint64_t* a, const std::uint64_t* b) const {
  for (std::size_t at = 0; at < words_.size(); ++at) {
    if (((a[at] ^ b[at]) & (b[at] ^ words_[at].inverted) & words_[at].single) != 0) return false;
  }
  return std::ranges::all_of(wide_, [&](const WideField& field) {
    const std::uint64_t inverted = words_[field.word].inverted;
    return ((a[field.word] ^ inverted) & field.bits) >= ((b[field.word] ^ inverted) & field.bits);
  });
}

bool FieldOrder::subsumes(const ReachedNode& a, const ReachedNode& b) const {
  if (!a.no_worse_than(b) || !covers(a.key, b.key)) return false;
  std::uint64_t differences = 0;
  for (std::size_t at = 0; at < words_.size(); ++at) {
    if (((a.key[at] ^ b.key[at]) & words_[at].equal) != 0) return false;
    differences |= a.key[at] ^ b.key[at];
  }
  return differences == 0 || (applies_to(a.key) && (!rule_.subsumes || rule_.subsumes(a, b)));
}

void FieldOrder::widen(std::uint64_t* corner, const std::uint64_t* key) const {
  for (std::size_t at = 0; at < words_.size(); ++at) {
    corner[at] ^= (corner[at] ^ key[at]) & (key[at] ^ words_[at].inverted) & words_[at].single;
  }
  for (const auto [at, bits] : wide_) {
    const std::uint64_t inverted = words_[at].inverted;
    if (((key[at] ^ inverted) & bits) > ((corner[at] ^ inverted) & bits)) corner[at] ^= (corner[at] ^ key[at]) & bits;
  }
}

}  // namespace stcsp::detail
