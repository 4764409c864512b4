#include "reduce/node_sample.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkPerSampledEdge = 40;
constexpr std::uint64_t kEdgesPerPiece = 2048;

}  // namespace

NodeSample::NodeSample(const Step& step, Budget& budget)
    : step_(step), budget_(budget), driver_(step, budget), keys_(step.initial_key), times_(1) {}

Job NodeSample::grow_to(std::size_t nodes) {
  constexpr std::size_t kNodesPerBatch = 32;
  const std::size_t words = step_.key_words;
  std::uint64_t edges = 0;
  const auto go_on = [&](std::uint64_t work) {
    if (edges >= kEdgesPerPiece || size() >= nodes) return false;
    edges += work;
    return true;
  };
  const auto take = [&](const Children& children) {
    edges += children.count;
    for (std::size_t child = 0; child < children.count; ++child) {
      const std::uint64_t* const first = children.keys + child * words;
      std::uint64_t hash = 0;
      for (std::size_t word = 0; word < words; ++word) hash = stirred(hash, first[word]);
      if (!hashes_.insert(hash).second) continue;
      keys_.insert(keys_.end(), first, first + words);
      times_.push_back(times_[expanded_ + children.parents[child]] + 1);
    }
  };
  while (size() < nodes && !whole()) {
    co_yield kEdgesPerPiece* kWorkPerSampledEdge;
    if (batch_.empty())
      batch_.assign(key(expanded_), key(expanded_) + std::min(size() - expanded_, kNodesPerBatch) * words);
    edges = 0;
    if (driver_.expand(batch_, position_, std::cref(go_on), std::cref(take))) {
      expanded_ += batch_.size() / words;
      batch_.clear();
    }
    budget_.spend(edges * kWorkPerSampledEdge);
  }
}

std::optional<std::vector<std::uint64_t>> NodeSample::children(const std::uint64_t* key) {
  constexpr std::size_t kMostListed = 256;
  std::vector<std::uint64_t> keys;
  std::uint64_t edges = 0;
  const auto go_on = [&](std::uint64_t work) {
    return (edges += work) <= 16 * kEdgesPerPiece && keys.size() <= kMostListed * step_.key_words;
  };
  const auto take = [&](const Children& listed) {
    keys.insert(keys.end(), listed.keys, listed.keys + listed.count * step_.key_words);
  };
  BatchPath position;
  const bool all = driver_.expand({key, step_.key_words}, position, std::cref(go_on), std::cref(take));
  budget_.spend((std::min(edges, 16 * kEdgesPerPiece) + keys.size()) * kWorkPerSampledEdge);
  if (!all || keys.size() > kMostListed * step_.key_words) return std::nullopt;
  return keys;
}

}  // namespace stcsp::detail
