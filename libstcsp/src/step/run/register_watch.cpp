#include "step/run/register_watch.hpp"

#include <algorithm>
#include <utility>

#include "step/program.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSampledKeys = 1024;

template <class Item>
std::size_t count_distinct(std::vector<Item> items) {
  std::sort(items.begin(), items.end());
  return static_cast<std::size_t>(std::unique(items.begin(), items.end()) - items.begin());
}

}  // namespace

void RegisterWatch::see(std::span<const std::uint64_t> keys) {
  if (step_.causes.registers.empty()) return;
  const std::size_t words = step_.key_words;
  const std::size_t count = keys.size() / words;
  for (; next_ < count; next_ += stride_) {
    const std::span<const std::uint64_t> key = keys.subspan(next_ * words, words);
    sample_.insert(sample_.end(), key.begin(), key.end());
    if (sample_.size() < kSampledKeys * words) continue;
    review();
    for (std::size_t kept = 1; kept < kSampledKeys / 2; ++kept) {
      std::copy_n(&sample_[2 * kept * words], words, &sample_[kept * words]);
    }
    sample_.resize(kSampledKeys / 2 * words);
    stride_ *= 2;
  }
  next_ -= count;
}

void RegisterWatch::review() {
  const std::size_t words = step_.key_words;
  std::size_t most_values = 0;
  std::size_t suspect = 0;
  for (const auto& [index, text] : step_.causes.registers) {
    std::vector<Value> values(kSampledKeys);
    for (std::size_t key = 0; key < kSampledKeys; ++key)
      values[key] = step_.program->fields[index].read(&sample_[key * words]);
    if (const std::size_t distinct = count_distinct(std::move(values)); distinct > most_values) {
      most_values = distinct;
      suspect = index;
    }
  }
  const BitField& field = step_.program->fields[suspect];
  std::vector<std::uint64_t> rests(kSampledKeys);  // as hashes
  for (std::size_t place = 0; place < sample_.size(); ++place) {
    const std::uint64_t bits = sample_[place] & ~(place % words == field.word ? field.mask << field.shift : 0);
    std::uint64_t& hash = rests[place / words];
    hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15ULL + bits;
  }
  const std::string& text = step_.causes.registers.at(suspect);
  if (most_values >= kSampledKeys / 4 && 4 * count_distinct(std::move(rests)) <= most_values) {
    budget_.name_cause(text);
    named_ = &text;
  } else if (named_ != nullptr) {
    budget_.withdraw_cause(*std::exchange(named_, nullptr));
  }
}

}  // namespace stcsp::detail
