#include "engines/explicit/lasso.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "reduce/job.hpp"
#include "reduce/unfolder.hpp"
#include "support/assert.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// The first part of a node's children ends at this many, or at this much work once it has any.
constexpr std::uint64_t kFirstPartChildren = kMaxChildren / 2;
constexpr std::uint64_t kFirstPartWork = 1 << 16;
// A new node is compared with this many of the last nodes of its group on the path.
constexpr std::size_t kMostComparedOnPath = 256;
// A loop that only subsumption closes may take very many rounds to repeat a node. After these the search goes on.
constexpr Threshold<std::size_t> kMostUnfoldedRounds{"lasso.unfolded_rounds", 8, 2};
constexpr Threshold<std::uint64_t> kDeadBeforeRestart{"lasso.restart", 200, 1};

}  // namespace

Letter first_letter(const LabelLayout& layout, const std::uint64_t* label) {
  Letter letter;
  letter.reserve(layout.variables.size());
  for (const LabelLayout::Bounds& bounds : layout.variables) letter.push_back(bounds.min.read(label));
  return letter;
}

LassoSearch::LassoSearch(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget,
                         const Dominance* dominance)
    : step_(step),
      nodes_(nodes),
      statistics_(statistics),
      budget_(budget),
      dominance_(dominance),
      dead_(dominance != nullptr && dominance->ordered() ? dominance->make_fronts(budget) : nullptr),
      expander_(step, budget, [] { return true; }) {}

LassoSearch::Mark& LassoSearch::mark(NodeId id) {
  if (id >= marks_.size()) marks_.resize(std::size_t{id} + 1 + id / 8);
  return marks_[id];
}

std::size_t LassoSearch::owed(std::size_t child) const {
  std::size_t count = 0;
  for (std::size_t word = 0; word < step_.key_words; ++word) {
    count += std::popcount(keys_[child * step_.key_words + word] & step_.until_mask[word]);
  }
  return count;
}

void LassoSearch::enter(NodeId id, const std::uint64_t* key, bool inner) {
  const Mark earlier = path_.empty() ? kNew : path_.back().last_accepting;
  const auto depth = static_cast<Mark>(path_.size() + 1);
  mark(id) = inner ? kDead : depth;
  path_.push_back({.id = id,
                   .last_accepting = step_.accepting(key) ? depth : earlier,
                   .inner = inner,
                   .first = ids_.size(),
                   .next = ids_.size()});
  path_keys_.insert(path_keys_.end(), key, key + step_.key_words);
  if (inner) return;
  if (dead_) path_.back().earlier_in_group = std::exchange(last_in_group_[dominance_->group(last_key().data())], depth);
  ++statistics_.expanded;
  budget_.count_nodes(0, 1);
}

bool LassoSearch::closes_loop(NodeId child) const {
  return marks_[child] != kNew && marks_[child] <= path_.back().last_accepting;
}

// Returns whether it has found a run.
bool LassoSearch::try_child(std::size_t child) {
  Frame& frame = path_.back();
  const std::uint64_t* const key = &keys_[child * step_.key_words];
  Mark& state = marks_[ids_[child]];
  if (closes_loop(ids_[child])) {
    if (dominance_ != nullptr && dominance_->symmetric()) return unfold_trace(state, true);
    read_trace(state);
    return true;
  }
  if (dead_ && state == kNew && !frame.inner) {
    if (dead_->superseded(key, 0, 1)) {
      state = kDead;
      ++statistics_.subsumed;
    } else if (closes_by_subsuming(key)) {
      return true;
    }
  }
  if (state == (frame.inner ? kLeft : kNew)) {
    enter(ids_[child], key, frame.inner);
  } else if (state != kDead) {
    frame.all_dead = false;
  }
  return false;
}

bool LassoSearch::closes_by_subsuming(const std::uint64_t* key) {
  const Mark last_accepting = path_.back().last_accepting;
  if (last_accepting == kNew || work_unfolding_ > work_) return false;
  const auto last = last_in_group_.find(dominance_->group(key));
  Mark depth = last == last_in_group_.end() ? kNew : last->second;
  for (std::size_t compared = 0; depth != kNew && compared < kMostComparedOnPath; ++compared) {
    if (depth <= last_accepting && dominance_->subsumes(key, &path_keys_[(depth - 1) * step_.key_words])) {
      return unfold_trace(depth, false);
    }
    depth = path_[depth - 1].earlier_in_group;
  }
  return false;
}

void LassoSearch::leave() {
  drop_children();
  Frame& frame = path_.back();
  if (frame.last_accepting == path_.size() && !frame.inner && !frame.all_dead) {
    frame.inner = true;
    frame.complete = false;
    frame.next = frame.first;
    return;
  }
  const bool dead = frame.inner || frame.all_dead;
  // A node that only an inner search has entered is not known to be dead until that search ends.
  if (dead_ && marks_[frame.id] != kDead) {
    if (dead) dead_->insert(last_key().data(), 0, 0);
    ++dead_since_restart_;
    const auto last = last_in_group_.find(dominance_->group(last_key().data()));
    last->second = frame.earlier_in_group;
    if (last->second == kNew) last_in_group_.erase(last);
  }
  marks_[frame.id] = dead ? kDead : kLeft;
  path_.pop_back();
  path_keys_.resize(path_.size() * step_.key_words);
  if (!dead && !path_.empty()) path_.back().all_dead = false;
}

// Where all nodes accept, each that was left is dead, so a restart loses only the path.
bool LassoSearch::is_stuck() const {
  return dead_since_restart_ >= path_.size() && !step_.recurring && path_.front().last_accepting != kNew &&
         dead_since_restart_ >= budget_.threshold(kDeadBeforeRestart) + restarts_;
}

void LassoSearch::start_again() {
  const NodeId root = path_.front().id;
  const std::vector<std::uint64_t> keys = std::exchange(path_keys_, {});
  for (; !path_.empty(); path_.pop_back()) {
    drop_children();
    marks_[path_.back().id] = kNew;
  }
  last_in_group_.clear();
  ++restarts_;
  dead_since_restart_ = 0;
  enter(root, keys.data(), false);
}

double LassoSearch::danger(std::size_t child) const {
  constexpr double kNoise = 0.05;
  if (!dead_) return 0;
  const std::span key(&keys_[child * step_.key_words], step_.key_words);
  std::uint64_t hash = restarts_;
  for (const std::uint64_t word : key) hash = stirred(hash, word);
  return (restarts_ == 0 ? 0 : kNoise * static_cast<double>(hash % 1024) / 1024) - dominance_->promise(key.data());
}

void LassoSearch::drop_children() {
  const std::size_t first = path_.back().first;
  ids_.resize(first);
  order_.resize(first);
  keys_.resize(first * step_.key_words);
  if (!plain_keys_.empty()) plain_keys_.resize(keys_.size());
  labels_.resize(first * step_.layout.words);
}

// Returns false at the limit. Where a part ends does not depend on such pauses.
bool LassoSearch::list_children(const WorkLimit& limit) {
  Frame& frame = path_.back();
  if (!std::exchange(listing_now_, true)) {
    drop_children();
    listing_ = frame.rest ? std::move(*frame.rest) : Listing();
    frame.rest.reset();
    frame.next = frame.first;
    part_start_ = work_;
  }
  bool part_ended = false;
  const auto go_on = [&](std::uint64_t work) {
    const std::size_t listed = ids_.size() - frame.first;
    part_ended = listed >= listing_.children + kFirstPartChildren ||
                 (listed != 0 && work_ - part_start_ >= listing_.work + kFirstPartWork);
    if (part_ended || !limit.allows(work_ + work)) return false;
    work_ += work;
    return true;
  };
  const auto take = [&](const Children& children) {
    ids_.resize(ids_.size() + children.count);
    const std::span listed(children.keys, children.count * step_.key_words);
    std::uint64_t* const keys = &*keys_.insert(keys_.end(), listed.begin(), listed.end());
    if (dominance_ != nullptr && dominance_->symmetric()) {
      plain_keys_.insert(plain_keys_.end(), listed.begin(), listed.end());
      statistics_.symmetric += dominance_->represent(keys, children.count);
    }
    nodes_.find_or_add(worker_index(), keys, children.count, &ids_[ids_.size() - children.count]);
    labels_.insert(labels_.end(), children.labels, children.labels + children.count * step_.layout.words);
    work_ += children.count;
    statistics_.edges += children.count;
  };
  frame.complete = expander_.expand(last_key(), listing_.position, std::cref(go_on), std::cref(take));
  if (!frame.complete && !part_ended) return false;
  listing_now_ = false;
  listing_.children += ids_.size() - frame.first;
  listing_.work += work_ - part_start_;
  statistics_.failures += listing_.children == 0 ? 1 : 0;
  if (!frame.complete) frame.rest = std::make_unique<Listing>(std::move(listing_));
  order_children();
  return true;
}

// First a child that closes a loop, then those that owe least, and of those the best placed.
void LassoSearch::order_children() {
  const Frame& frame = path_.back();
  ranks_.clear();
  for (std::size_t child = frame.first; child < ids_.size(); ++child) {
    mark(ids_[child]);
    const bool closes = closes_loop(ids_[child]);
    const unsigned kind = closes                                             ? (ids_[child] == frame.id ? 0 : 1)
                          : step_.accepting(&keys_[child * step_.key_words]) ? 2
                                                                             : 3;
    ranks_.emplace_back(4 * owed(child) + kind, danger(child), child);
  }
  Ticker ticker(budget_);
  const auto before = [&](const auto& left, const auto& right) {
    ticker.tick();
    return left < right;
  };
  if (!std::ranges::is_sorted(ranks_)) std::ranges::sort(ranks_, before);
  for (const auto& rank : ranks_) order_.push_back(std::get<2>(rank));
}

SearchEnd LassoSearch::advance(NodeId id, const std::uint64_t* key, const WorkLimit& limit) {
  STCSP_ASSERT(path_.empty() || path_.front().id == id);
  if (mark(id) == kNew) enter(id, key, false);
  Ticker ticker(budget_);
  while (!path_.empty()) {
    ticker.tick();
    Frame& frame = path_.back();
    if (!listing_now_ && frame.next < ids_.size()) {
      if (try_child(order_[frame.next++])) return SearchEnd::Found;
    } else if (frame.complete) {
      leave();
      if (!path_.empty() && is_stuck()) start_again();
    } else if (!list_children(limit)) {
      return SearchEnd::Paused;
    }
  }
  return SearchEnd::NoSolution;
}

std::optional<Trace> LassoSearch::from(const std::uint64_t* key) {
  if (advance(nodes_.id_of(key), key, {}) != SearchEnd::Found) return std::nullopt;
  return trace();
}

void LassoSearch::read_trace(Mark loop_start) {
  trace_ = {};
  Ticker ticker(budget_);
  for (const Frame& frame : path_) {
    ticker.tick();
    const std::uint64_t* label = labels_.data() + order_[frame.next - 1] * step_.layout.words;
    (trace_.stem.size() + 1 < loop_start ? trace_.stem : trace_.loop).push_back(first_letter(step_.layout, label));
  }
}

// Follows the path, and then its loop again and again. Unless `in_step`, it may give up and return false.
bool LassoSearch::unfold_trace(Mark loop_start, bool in_step) {
  const std::vector<std::uint64_t>& children = dominance_->symmetric() ? plain_keys_ : keys_;
  Unfolder run(*dominance_, step_, path_keys_.data(), std::nullopt, budget_);
  std::map<std::vector<std::uint64_t>, std::size_t> round_starts;
  std::vector<Letter> letters;
  for (std::size_t depth = 0;; depth = depth + 1 == path_.size() ? loop_start - 1 : depth + 1) {
    if (depth + 1 == loop_start) {
      const auto [start, added] = round_starts.try_emplace(run.key(), letters.size());
      const auto middle = letters.begin() + static_cast<std::ptrdiff_t>(start->second);
      if (!added) {
        trace_ = {{letters.begin(), middle}, {middle, letters.end()}};
        return true;
      }
      if (!in_step && round_starts.size() > budget_.threshold(kMostUnfoldedRounds)) break;
    }
    run.follow(&children[order_[path_[depth].next - 1] * step_.key_words], in_step || letters.size() < path_.size());
    letters.push_back(first_letter(step_.layout, run.label()));
  }
  work_unfolding_ += run.edges_seen() + kFirstPartChildren * letters.size();
  return false;
}

}  // namespace stcsp::detail
