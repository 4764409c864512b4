// Tree compression (Laarman, van de Pol and Weber, "Parallel Recursive State Compression for Free", SPIN 2011).
// Each word of a key is replaced by its number in a table, each pair of numbers by its number in the next table, and
// so on up to one pair, the root. Nodes share most of their parts, so a new one often costs only its root.
#include <algorithm>
#include <atomic>
#include <bit>
#include <memory>
#include <new>
#include <numeric>
#include <utility>
#include <vector>

#include "lock_free.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

StoreSetup one_word(const StoreSetup& setup, std::size_t bits) {
  return {1, bits, setup.workers, setup.memory, setup.counters};
}

// Numbers the words that it is shown, nearly densely.
class WordNumbers {
 public:
  explicit WordNumbers(const StoreSetup& setup) : table_(one_word(setup, 64)), unused_(setup.workers) {}

  void number(unsigned worker, const std::uint64_t* words, std::size_t count, NodeId* numbers) {
    // Taken out, so that a call that throws halfway leaves no used number behind.
    std::vector<NodeId> unused = std::move(unused_[worker].numbers);
    for (std::size_t first = 0; first < count; first += kRun) {
      const std::size_t run = std::min(kRun, count - first);
      top_up(unused, run);
      const std::size_t added = table_.find_or_add({worker, run, words + first, unused.data(), numbers + first});
      unused.erase(unused.begin(), unused.begin() + static_cast<std::ptrdiff_t>(added));
    }
    unused_[worker].numbers = std::move(unused);
  }

  [[nodiscard]] std::uint64_t word(NodeId number) const { return *table_.key_of(number); }

 private:
  static constexpr std::size_t kRun = 256;

  struct alignas(kCacheLine) Unused {
    std::vector<NodeId> numbers;
  };

  void top_up(std::vector<NodeId>& unused, std::size_t count) {
    if (unused.size() >= count) return;
    const std::size_t missing = count - unused.size();
    const std::uint64_t first = next_.fetch_add(missing, std::memory_order_relaxed);
    if (first + missing > kNoId) throw std::bad_alloc();
    unused.resize(count);
    std::iota(unused.end() - static_cast<std::ptrdiff_t>(missing), unused.end(), static_cast<NodeId>(first));
  }

  LockFreeStore table_;
  std::vector<Unused> unused_;
  std::atomic<std::uint64_t> next_{0};
};

class TreeStore final : public PartedStore {
 public:
  explicit TreeStore(const StoreSetup& setup)
      : words_(setup.key_words),
        small_roots_(one_word(setup, 32)),
        roots_(one_word(setup, 64)),
        scratch_(setup.workers) {
    for (std::size_t width = words_; width > 1; width = std::bit_ceil(width) / 2) levels_.emplace_back(width, setup);
  }

  std::size_t find_or_add(const KeyBatch& batch) override {
    Scratch& scratch = scratch_[batch.worker];
    scratch.rows.assign(batch.keys, batch.keys + batch.count * words_);
    for (const Level& level : levels_) fold(level, batch, scratch);
    return find_or_add_roots(batch, scratch.rows.data());
  }

  void for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const override {
    std::vector<std::uint64_t> key(words_);
    const auto visit_root = [&](std::uint64_t root, NodeId id) {
      key[0] = root;
      for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) unfold(*level, key.data());
      visit(key.data(), id);
    };
    small_roots_.for_each_in_part(part, parts,
                                  [&](const std::uint64_t* root, NodeId id) { visit_root(widen(*root), id); });
    roots_.for_each_in_part(part, parts, [&](const std::uint64_t* root, NodeId id) { visit_root(*root, id); });
  }

  [[nodiscard]] std::string name() const override { return "tree"; }

 private:
  // Pairs that lack a second word are spread evenly, so that the halves of the tree hold equal parts of the key.
  struct Level {
    Level(std::size_t words, const StoreSetup& setup) : width(words), numbers(std::make_unique<WordNumbers>(setup)) {
      const std::size_t pairs = std::bit_ceil(words) / 2;
      for (std::size_t pair = 0; pair <= pairs; ++pair) starts.push_back(pair * words / pairs);
    }
    [[nodiscard]] std::size_t pairs() const { return starts.size() - 1; }
    [[nodiscard]] bool is_whole(std::size_t pair) const { return starts[pair + 1] - starts[pair] == 2; }

    std::size_t width;
    std::vector<std::size_t> starts;  // the first word of each pair, and `width` last
    std::unique_ptr<WordNumbers> numbers;
  };

  struct alignas(kCacheLine) Scratch {
    std::vector<std::uint64_t> rows;  // a row for each key, which each level halves
    std::vector<std::uint64_t> changed;
    std::vector<std::uint32_t> sources;  // for each word of `rows`, its place in `changed`
    std::vector<NodeId> numbers;
  };

  // A root whose two numbers have 16 bits each fits into a slot, and takes no other memory.
  static bool is_small(std::uint64_t root) { return (root & 0xFFFF0000FFFF0000) == 0; }
  static std::uint64_t narrow(std::uint64_t root) { return (root | root >> 16) & 0xFFFFFFFF; }
  static std::uint64_t widen(std::uint64_t root) { return (root & 0xFFFF) | root >> 16 << 32; }

  // Neighbours in a batch are mostly siblings, so only the words that differ from the row above are looked up.
  static void gather_changes(std::size_t width, std::size_t count, Scratch& scratch) {
    scratch.changed.resize(count);
    scratch.sources.resize(count);
    scratch.numbers.resize(count);
    std::uint32_t changes = 0;
    for (std::size_t index = 0; index < count; ++index) {
      const bool same = index >= width && scratch.rows[index] == scratch.rows[index - width];
      scratch.sources[index] = same ? scratch.sources[index - width] : changes;
      scratch.changed[changes] = scratch.rows[index];
      changes += same ? 0 : 1;
    }
    scratch.changed.resize(changes);
  }

  static void fold(const Level& level, const KeyBatch& batch, Scratch& scratch) {
    gather_changes(level.width, batch.count * level.width, scratch);
    level.numbers->number(batch.worker, scratch.changed.data(), scratch.changed.size(), scratch.numbers.data());
    std::uint64_t* folded = scratch.rows.data();
    for (std::size_t row = 0; row < batch.count; ++row) {
      for (std::size_t pair = 0; pair < level.pairs(); ++pair) {
        const std::uint32_t* sources = &scratch.sources[row * level.width + level.starts[pair]];
        const std::uint64_t right = level.is_whole(pair) ? scratch.numbers[sources[1]] : 0;
        *folded++ = scratch.numbers[sources[0]] | right << 32;
      }
    }
  }

  static void unfold(const Level& level, std::uint64_t* row) {
    for (std::size_t pair = level.pairs(); pair-- > 0;) {
      const std::uint64_t numbers = row[pair];
      row[level.starts[pair]] = level.numbers->word(static_cast<NodeId>(numbers));
      if (level.is_whole(pair)) row[level.starts[pair] + 1] = level.numbers->word(static_cast<NodeId>(numbers >> 32));
    }
  }

  // New keys must get their ids in order, so the two tables take turns.
  std::size_t find_or_add_roots(KeyBatch batch, std::uint64_t* roots) {
    batch.keys = roots;
    std::size_t added = 0;
    for (std::size_t first = 0, end = 0; first < batch.count; first = end) {
      const bool small = is_small(roots[first]);
      for (; end < batch.count && is_small(roots[end]) == small; ++end) {
        if (small) roots[end] = narrow(roots[end]);
      }
      added += (small ? small_roots_ : roots_).find_or_add(part_of(batch, 1, first, end - first, added));
    }
    return added;
  }

  std::size_t words_;
  std::vector<Level> levels_;
  LockFreeStore small_roots_;
  LockFreeStore roots_;
  std::vector<Scratch> scratch_;
};

}  // namespace

std::unique_ptr<PartedStore> make_tree(const StoreSetup& setup) { return std::make_unique<TreeStore>(setup); }

}  // namespace stcsp::stores
