// Each batch down to the split depth begins a *piece*, which lasts until the next such batch. Every thread walks the
// top of the tree, and so numbers the pieces alike. It takes numbers from a shared counter, records the batches and
// children of those pieces, and skips the subtrees of all others. With 14 queens the top is some 40 batches of 100,000.
//
// The calling thread, the leader, also plays the records back to its caller in the order of the pieces. If that is
// the slower part, the others wait until there is room. The thread of the oldest piece can always go on.
#include "explore/expansion/shared_expansion.hpp"

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// A stretch of one piece.
struct Recording {
  // A run of children, or with none a batch.
  struct Event {
    std::uint32_t children = 0;
    std::uint32_t depth = 0;
    std::uint64_t work = 0;
  };

  std::vector<Event> events;
  std::vector<std::uint32_t> parents;
  std::vector<std::uint64_t> keys;
  std::vector<std::uint64_t> labels;

  [[nodiscard]] bool full() const { return events.size() >= 64 || bytes() >= std::size_t{64} << 10; }
  [[nodiscard]] std::size_t bytes() const {
    return events.size() * sizeof(Event) + parents.size() * sizeof(std::uint32_t) +
           (keys.size() + labels.size()) * sizeof(std::uint64_t);
  }
};

class SharedExpansion {
 public:
  SharedExpansion(const ExpansionJob& job, BatchPath& position, Budget& budget)
      : job_(job), start_(position), position_(position), budget_(budget) {}

  bool run(BatchWalk& own) {
    const std::size_t first = take_piece();
    tasks_.run_and_wait([&] {
      const EndOnExit end{ended_};
      for (unsigned helper = 1; helper < cores_; ++helper) tasks_.spawn([this] { help(); });
      const std::size_t last = work(own, start_, first, true);
      while (play_back() <= last && wait()) {
      }
    });
    if (!paused_) position_.clear();
    return !paused_;
  }

 private:
  static constexpr std::size_t kBytesForEachCore = std::size_t{2} << 20;

  struct Piece {
    std::deque<Recording> records;
    bool whole = false;
  };
  struct EndOnExit {
    ~EndOnExit() { ended.store(true, std::memory_order_relaxed); }
    std::atomic<bool>& ended;
  };

  [[nodiscard]] bool ended() const { return ended_.load(std::memory_order_relaxed); }

  // Returns false if there is nothing more to wait for.
  bool wait() {
    budget_.poll();
    std::this_thread::yield();
    return !tasks_.failed() && !ended();
  }

  std::size_t take_piece() {
    const std::lock_guard lock(mutex_);
    pieces_.emplace_back();
    return oldest_ + pieces_.size() - 1;
  }

  void help() {
    if (ended()) return;
    BatchWalk walk(job_.step, budget_);
    work(walk, std::span(start_).first(std::min(start_.size(), job_.split_depth + 1)), take_piece(), false);
  }

  // Returns the last piece that it took. No later one has any batch.
  std::size_t work(BatchWalk& walk, std::span<const std::uint64_t> from, std::size_t own, bool leader) {
    Recording record;
    std::size_t piece = 0;
    bool begun = false;
    const auto visit = [&](std::size_t depth, std::uint64_t batch_work) {
      if (std::exchange(begun, true) && depth <= job_.split_depth) ++piece;
      if (piece > own || record.full()) hand_in(std::exchange(record, {}), own, piece > own, leader);
      if (ended()) return BatchWalk::Order::Stop;
      if (piece > own) own = take_piece();
      if (piece == own) record.events.push_back({0, static_cast<std::uint32_t>(depth), batch_work});
      return piece == own || depth < job_.split_depth ? BatchWalk::Order::Run : BatchWalk::Order::Skip;
    };
    const auto keep = [&](const Children& children) {
      if (piece != own) return;
      record.events.push_back({static_cast<std::uint32_t>(children.count)});
      record.parents.insert(record.parents.end(), children.parents, children.parents + children.count);
      record.keys.insert(record.keys.end(), children.keys, children.keys + children.count * job_.step.key_words);
      record.labels.insert(record.labels.end(), children.labels,
                           children.labels + children.count * job_.step.layout.words);
    };
    if (walk.run(job_.keys, from, visit, keep)) hand_in(std::move(record), own, true, leader);
    return own;
  }

  void hand_in(Recording record, std::size_t piece, bool whole, bool leader) {
    while (!try_to_hand_in(record, piece, whole)) {
      if (leader) play_back();
      if (!wait()) return;
    }
    if (tasks_.failed()) ended_.store(true, std::memory_order_relaxed);
    if (leader) play_back();
  }

  bool try_to_hand_in(Recording& record, std::size_t piece, bool whole) {
    const std::lock_guard lock(mutex_);
    Piece& own = pieces_[piece - oldest_];
    if (bytes_ > cores_ * kBytesForEachCore && (piece != oldest_ || !own.records.empty())) return false;
    bytes_ += record.bytes();
    own.records.push_back(std::move(record));
    own.whole = whole;
    return true;
  }

  std::optional<Recording> next_record() {
    const std::lock_guard lock(mutex_);
    for (; !pieces_.empty() && pieces_.front().whole && pieces_.front().records.empty(); ++oldest_) pieces_.pop_front();
    if (pieces_.empty() || pieces_.front().records.empty()) return std::nullopt;
    Recording record = std::move(pieces_.front().records.front());
    pieces_.front().records.pop_front();
    bytes_ -= record.bytes();
    return record;
  }

  // Plays all that is ready, and returns the oldest piece that is left.
  std::size_t play_back() {
    while (!ended()) {
      const std::optional<Recording> record = next_record();
      if (!record) break;
      budget_.poll();
      paused_ = !play(*record);
      if (paused_) ended_.store(true, std::memory_order_relaxed);
    }
    return oldest_;
  }

  bool play(const Recording& record) {
    std::size_t child = 0;
    for (const Recording::Event& event : record.events) {
      if (event.children != 0) {
        job_.take({event.children, record.parents.data() + child, record.keys.data() + child * job_.step.key_words,
                   record.labels.data() + child * job_.step.layout.words});
        child += event.children;
      } else {
        if (std::exchange(played_, true)) move_on(position_, event.depth);
        if (!job_.go_on(event.work)) return false;
      }
    }
    return true;
  }

  const ExpansionJob& job_;
  const BatchPath start_;
  BatchPath& position_;  // of the last batch played
  Budget& budget_;
  const unsigned cores_ = core_count();
  TaskGroup tasks_;
  bool played_ = false;
  bool paused_ = false;
  std::atomic<bool> ended_{false};
  alignas(64) std::mutex mutex_;
  std::deque<Piece> pieces_;  // those that are taken and not wholly played
  std::size_t oldest_ = 0;    // the number of the first of them, which only the leader changes
  std::size_t bytes_ = 0;
};

}  // namespace

bool expand_together(const ExpansionJob& job, BatchWalk& walk, BatchPath& position, Budget& budget) {
  return SharedExpansion(job, position, budget).run(walk);
}

}  // namespace stcsp::detail
