// The nodes that wait in a best-first search, in buckets of equal rank.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "stcsp/values.hpp"

namespace stcsp::detail {

// Paths are ordered by their cost, and then by their steps.
struct PathLength {
  Value cost = 0;
  Value steps = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the code that the compiler writes
  friend auto operator<=>(const PathLength&, const PathLength&) = default;
};

struct Rank {
  PathLength first;
  PathLength second;
  PathLength path;  // from the start to the node

  // NOLINTNEXTLINE(modernize-use-nullptr): as above
  friend auto operator<=>(const Rank&, const Rank&) = default;
};

// An entry is some words: a node's id, and then its key. Those of one rank leave in the order in which they came.
class OpenList {
 public:
  using Entries = std::vector<std::uint64_t>;

  [[nodiscard]] bool empty() const { return buckets_.empty(); }
  [[nodiscard]] const Rank& best() const { return buckets_.begin()->first; }

  // A long run of entries is not copied.
  void push(const Rank& rank, Entries&& entries) {
    constexpr std::size_t kShortRun = 256;
    std::vector<Entries>& runs = buckets_[rank].runs;
    if (runs.empty() || entries.size() > kShortRun || runs.back().size() > 4 * kShortRun) {
      runs.push_back(std::move(entries));
    } else {
      runs.back().insert(runs.back().end(), entries.begin(), entries.end());
    }
  }

  // Appends up to `words` of the best rank's entries, and returns how many words that was.
  std::size_t pop(std::size_t words, Entries& out) {
    Bucket& bucket = buckets_.begin()->second;
    Entries& run = bucket.runs[bucket.run];
    const std::span<const std::uint64_t> taken =
        std::span(run).subspan(bucket.word, std::min(words, run.size() - bucket.word));
    out.insert(out.end(), taken.begin(), taken.end());
    if ((bucket.word += taken.size()) == run.size()) {
      run = Entries();
      bucket.word = 0;
      if (++bucket.run == bucket.runs.size()) drop_best();
    }
    return taken.size();
  }

  void drop_best() { buckets_.erase(buckets_.begin()); }
  void drop_from(const PathLength& first) {
    constexpr PathLength kLeast{INT64_MIN, INT64_MIN};
    buckets_.erase(buckets_.lower_bound({first, kLeast, kLeast}), buckets_.end());
  }

  // Calls `visit` with each run of entries, in order, until it returns false.
  template <class Visit>
  void for_each_run(const Visit& visit) const {
    for (const auto& [rank, bucket] : buckets_) {
      for (std::size_t run = bucket.run; run < bucket.runs.size(); ++run) {
        if (!visit(std::span(bucket.runs[run]).subspan(run == bucket.run ? bucket.word : 0))) return;
      }
    }
  }

 private:
  struct Bucket {
    std::vector<Entries> runs;
    std::size_t run = 0;  // where the entries that are left begin
    std::size_t word = 0;
  };

  std::map<Rank, Bucket> buckets_;
};

}  // namespace stcsp::detail
