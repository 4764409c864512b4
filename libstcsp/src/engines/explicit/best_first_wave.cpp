// One wave of the best-first search. Each stage runs on all threads, and ends before the next begins.
//
// A unit *claims* each child for which it has a shorter path, and the best claim stands. In general that is a stage of
// its own, since a claim must be compared with paths that other units hold. Where all paths of the wave are equal, the
// number of the unit decides, so it claims its children as it finds them, and most repeats are never stored.
#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>

#include "engines/explicit/best_first.hpp"
#include "engines/explicit/lasso.hpp"
#include "stcsp/error.hpp"
#include "support/parallel.hpp"
#include "support/prefetch.hpp"

namespace stcsp::detail {
namespace {

// A unit with more work is paused, so that a node with very many children cannot hold up the search.
constexpr Threshold<std::uint64_t> kLongUnitWork{"search.long-unit", 1 << 19, 2};
constexpr std::size_t kMostUnitChildren = 1 << 22;
constexpr std::uint64_t kWorkPerFrontQuery = 4;
// Labels save the replay of the path, which counts only beside a short search.
constexpr Threshold<std::uint64_t> kMostLabelWords{"search.kept-labels", 1 << 21, 0};

// Most keys and labels have one word, for which a call or a loop would cost many times the copy.
inline void copy_words(const std::uint64_t* from, std::size_t words, std::uint64_t* to) {
  *to = *from;
  if (words > 1) std::memmove(to + 1, from + 1, (words - 1) * sizeof(std::uint64_t));
}

void move_key(std::vector<std::uint64_t>& keys, std::size_t words, std::size_t from, std::size_t to) {
  copy_words(&keys[from * words], words, &keys[to * words]);
}

Value add_cost(Value sum, Value cost, bool may_be_negative) {
  if (!__builtin_add_overflow(sum, cost, &sum)) return sum;
  if (may_be_negative) throw InputError(kCostOverflows);
  return std::numeric_limits<Value>::max();
}

}  // namespace

template <class Work>
void BestFirstSearch::for_each_unit(const Work& work) {
  if (wave_units_ == 1) return work(units_[0]);
  parallel_for(wave_units_, 1, budget_, [&](std::size_t index, std::size_t /*end*/) { work(units_[index]); });
}

void BestFirstSearch::run_wave() {
  fill_wave();
  common_steps_ = find_common_steps();
  if (common_steps_ && wave_units_ > 1 && workers_.size() > 1) paths_.pin_rows();
  if (!fronts_.empty()) {
    for_each_unit([&](Unit& unit) { select_parents(unit); });
    drop_superseded_parents();
  }
  for_each_unit([&](Unit& unit) {
    if (fronts_.empty()) select_parents(unit);
    expand(unit);
  });
  if (!common_steps_) {
    paths_.grow_to(nodes_.id_bound());
    std::size_t claims = 0;
    for (Unit& unit : std::span(units_).first(wave_units_))
      unit.first_claim = std::exchange(claims, claims + unit.children.size());
    if (claims > std::numeric_limits<std::uint32_t>::max()) throw std::bad_alloc();
    for_each_unit([&](Unit& unit) { claim(unit); });
  }
  grow_or_drop_labels();
  for_each_unit([&](Unit& unit) {
    keep_winners(unit);
    if (fronts_.empty()) make_runs(unit);
  });
  if (!fronts_.empty()) {
    drop_subsumed_children();
    for_each_unit([&](Unit& unit) { make_runs(unit); });
  }
  finish_wave();
}

// Once this is false it stays so for the rest of the wave. The plan is the same with and without the labels.
bool BestFirstSearch::labels_fit(const Unit& unit) const {
  const std::size_t labels = std::max(nodes_.id_bound(), unit.children.size() * wave_units_);
  return kept_words_ != 0 && labels * kept_words_ <= budget_.threshold(kMostLabelWords);
}

void BestFirstSearch::grow_or_drop_labels() {
  if (kept_words_ == 0) return;
  if (std::ranges::all_of(std::span(units_).first(wave_units_), [&](const Unit& unit) { return labels_fit(unit); }))
    return labels_.grow_to(nodes_.id_bound() * kept_words_, budget_);
  kept_words_ = 0;
  labels_ = {};
  for (Unit& unit : units_) unit.child_labels = std::vector<std::uint64_t>();
}

std::optional<Value> BestFirstSearch::find_common_steps() const {
  if (guidance_.pricing || order_.kind == SearchOrder::Kind::Greedy || wave_units_ == 0) return std::nullopt;
  const PathLength& first = units_[0].parts[0].second;
  for (const Unit& unit : std::span(units_).first(wave_units_)) {
    if (std::ranges::any_of(unit.parts, [&](const auto& part) { return part.second != first; })) return std::nullopt;
  }
  return first.steps + 1;
}

// An entry is stale if its node has got a shorter path since.
void BestFirstSearch::select_parents(Unit& unit) {
  unit.shards.clear();
  if (!unit.position.empty()) return;
  unit.earlier_work = unit.fertile = unit.last_fertile = 0;
  const std::size_t words = entry_words();
  for (std::size_t at = 0; at < unit.entries.size(); at += words)
    prefetch(paths_.row(static_cast<NodeId>(unit.entries[at])));
  unit.parents.resize(unit.entries.size() / words);
  unit.keys.resize(unit.parents.size() * step_.key_words);
  Candidate* parent = unit.parents.data();
  std::uint64_t* key = unit.keys.data();
  const bool sharded = !fronts_.empty();
  const std::uint64_t* entry = unit.entries.data();
  for (const auto& [size, path] : unit.parts) {
    for (const std::uint64_t* const end = entry + size; entry != end; entry += words) {
      const auto id = static_cast<NodeId>(*entry);
      const std::atomic_ref place = paths_.link(id);
      const PathTable::Link link = place.load(std::memory_order_relaxed);
      if (paths_.length(id, link) != path) continue;
      place.store(link | PathTable::kExpanded, std::memory_order_relaxed);
      *parent++ = {id, id, path};
      copy_words(entry + 1, words - 1, std::exchange(key, key + words - 1));
      if (sharded) unit.shards.push_back(guidance_.dominance->group(entry + 1) % fronts_.size());
    }
  }
  unit.parents.resize(static_cast<std::size_t>(parent - unit.parents.data()));
  unit.keys.resize(unit.parents.size() * step_.key_words);
}

// Groups are independent of each other, so it does not matter how many shards there are. The start is in no front.
void BestFirstSearch::drop_superseded_parents() {
  const std::size_t words = step_.key_words;
  parallel_for(fronts_.size(), 1, budget_, [&](std::size_t shard, std::size_t /*end*/) {
    for (Unit& unit : std::span(units_).first(wave_units_)) {
      for (std::size_t place = 0; place < unit.shards.size(); ++place) {
        const std::atomic_ref own(unit.shards[place]);
        const PathLength& path = unit.parents[place].path;
        if (own.load(std::memory_order_relaxed) != shard || path.steps == 0) continue;
        if (fronts_[shard]->superseded(&unit.keys[place * words], path.cost, front_time(path)))
          own.store(kSubsumed, std::memory_order_relaxed);
      }
    }
  });
  for (Unit& unit : std::span(units_).first(wave_units_)) {
    if (!unit.position.empty()) continue;
    std::size_t kept = 0;
    for (std::size_t place = 0; place < unit.shards.size(); ++place) {
      if (unit.shards[place] == kSubsumed) continue;
      move_key(unit.keys, words, place, kept);
      unit.parents[kept++] = unit.parents[place];
    }
    unit.counts.work += kWorkPerFrontQuery * unit.parents.size();
    unit.counts.subsumed += unit.parents.size() - kept;
    unit.parents.resize(kept);
    unit.keys.resize(kept * words);
  }
}

void BestFirstSearch::expand(Unit& unit) {
  unit.children.clear();
  unit.child_keys.clear();
  unit.rests.clear();
  unit.offers = 0;
  if (unit.parents.empty()) return;
  const unsigned place = worker_index();
  Worker& worker = workers_[place];
  if (wave_units_ != 1 && !worker.expander) worker.expander = std::make_unique<ExpansionDriver>(step_, budget_);
  ExpansionDriver& expander = wave_units_ == 1 ? shared_expander_ : *worker.expander;
  // To resume costs a share of what the unit has taken, so after a pause it goes at least as far again.
  const std::uint64_t most_work = unit.counts.work + std::max(budget_.threshold(kLongUnitWork), unit.earlier_work);
  const auto gate = [&](std::uint64_t work) {
    if (unit.counts.work > most_work || unit.offers > kMostUnitChildren) return false;
    unit.counts.work += work;
    return true;
  };
  const auto take = [&](const Children& children) { take_children(children, unit, worker, place); };
  if (expander.expand(unit.keys, unit.position, std::cref(gate), std::cref(take))) {
    unit.counts.expanded += unit.parents.size();
    unit.counts.failures += unit.parents.size() - unit.fertile;
  }
  unit.earlier_work += unit.counts.work;
  budget_.admit((unit.child_keys.size() + unit.child_labels.size()) * sizeof(std::uint64_t));
}

bool BestFirstSearch::improves(const PathLength& path, NodeId id, PathTable::Link link) {
  if (link == 0) return true;
  if (order_.kind == SearchOrder::Kind::Greedy || PathTable::is_dead(link)) return false;
  const PathLength old = paths_.length(id, link);
  // A beam does not look for loops of negative cost, so it must not walk one.
  return path < old && (order_.kind == SearchOrder::Kind::Best || path.steps <= old.steps);
}

void BestFirstSearch::take_children(Children children, Unit& unit, Worker& worker, unsigned place) {
  const std::size_t words = step_.key_words;
  unit.counts.work += children.count;
  unit.counts.edges += children.count;
  std::uint32_t fertile = children.parents[0] + 1 != unit.last_fertile ? 1 : 0;
  for (std::size_t child = 1; child < children.count; ++child)
    fertile += children.parents[child] != children.parents[child - 1] ? 1 : 0;
  unit.fertile += fertile;
  unit.last_fertile = children.parents[children.count - 1] + 1;
  if (guidance_.symmetric() || guidance_.relevance) {
    worker.keys.assign(children.keys, children.keys + children.count * words);
    unit.counts.symmetric += reduce(worker.keys.data(), children.count);
    unit.counts.work += guidance_.symmetric() ? children.count * (1 + words) : 0;
    children.keys = worker.keys.data();
  }
  std::array<NodeId, kMaxChildren> ids;
  std::array<std::uint32_t, kMaxChildren> places;
  nodes_.find_or_add(place, children.keys, children.count, ids.data());
  const std::size_t count = common_steps_ ? claim_at_once({ids.data(), children.count}, unit, places.data())
                                          : find_shorter(children, ids.data(), unit, places.data());
  unit.children.resize(unit.children.size() + count);
  unit.child_keys.resize(unit.children.size() * words);
  const std::size_t label_words = labels_fit(unit) ? kept_words_ : 0;
  unit.child_labels.resize(unit.children.size() * label_words);
  std::uint64_t* kept_label = unit.child_labels.data() + (unit.children.size() - count) * label_words;
  Candidate* kept = unit.children.data() + unit.children.size() - count;
  std::uint64_t* kept_key = unit.child_keys.data() + (unit.children.size() - count) * words;
  for (const std::uint32_t child : std::span(places).first(count)) {
    const Candidate& parent = unit.parents[children.parents[child]];
    const std::uint64_t* key = children.keys + child * words;
    const PathLength path = path_of(children, child, unit);
    if (path.steps > PathTable::kMostSteps)
      throw Stopped(StopReason::NodeLimit, "a path has more than a billion steps");
    *kept++ = {ids[child], parent.id, path};
    copy_words(key, words, std::exchange(kept_key, kept_key + words));
    const std::uint64_t* label = children.labels + child * step_.layout.words;
    if (label_words != 0) copy_words(label, label_words, std::exchange(kept_label, kept_label + label_words));
    if (!guidance_.host_bound) continue;
    unit.rests.push_back(step_.untils_met(key) ? 0 : host_estimate(label, path.cost - parent.path.cost));
  }
}

inline PathLength BestFirstSearch::path_of(const Children& children, std::size_t child, const Unit& unit) const {
  const PathLength& from = unit.parents[children.parents[child]].path;
  if (!guidance_.pricing ||
      (!guidance_.pricing->last_cost_counts && step_.untils_met(children.keys + child * step_.key_words)))
    return {from.cost, from.steps + 1};
  const Value price = step_.layout.variables.back().min.read(children.labels + child * step_.layout.words);
  return {add_cost(from.cost, price, guidance_.negative_costs()), from.steps + 1};
}

// This and the next write the places of the children that the unit keeps for now, and return their number. Most
// children have a path that is no longer, and the first loop of each finds the others without a branch.
std::size_t BestFirstSearch::claim_at_once(std::span<const NodeId> ids, Unit& unit, std::uint32_t* places) {
  paths_.grow_to(nodes_.id_bound());
  const PathTable::Link mine = claim_of(unit);
  const PathTable::Link first_claim = PathTable::order_of(PathTable::without_last_part(mine));
  std::size_t offers = 0;
  std::size_t open = 0;
  for (std::uint32_t child = 0; child < ids.size(); ++child) {
    const PathTable::Link order = PathTable::order_of(paths_.link(ids[child]).load(std::memory_order_relaxed));
    places[open] = child;
    open += order > PathTable::order_of(mine) ? 1 : 0;
    offers += order >= first_claim ? 1 : 0;
  }
  unit.offers += offers;
  const bool alone = wave_units_ == 1 || workers_.size() == 1;
  std::size_t count = 0;
  for (const std::uint32_t child : std::span(places, open)) {
    const std::atomic_ref link = paths_.link(ids[child]);
    for (PathTable::Link old = link.load(std::memory_order_relaxed);
         PathTable::order_of(old) > PathTable::order_of(mine);) {
      const PathTable::Link claimed = mine | (old & PathTable::kExpanded);
      if (alone) link.store(claimed, std::memory_order_relaxed);
      if (!alone && !link.compare_exchange_weak(old, claimed, std::memory_order_relaxed)) continue;
      places[count++] = child;
      break;
    }
  }
  return count;
}

std::size_t BestFirstSearch::find_shorter(const Children& children, const NodeId* ids, Unit& unit,
                                          std::uint32_t* places) {
  const bool greedy = order_.kind == SearchOrder::Kind::Greedy;
  const bool last_cost_counts = guidance_.pricing.value_or(Pricing()).last_cost_counts;
  const BitField price = guidance_.pricing ? step_.layout.variables.back().min : BitField();
  std::size_t open = 0;
  for (std::uint32_t child = 0; child < children.count; ++child) {
    const PathTable::Link link = paths_.read(ids[child]);
    bool may_improve = link == 0;
    if (!may_improve && !greedy) {
      const PathLength& from = unit.parents[children.parents[child]].path;
      const PathLength old = paths_.length(ids[child], link);
      const Value cost = last_cost_counts || !step_.untils_met(children.keys + child * step_.key_words)
                             ? price.read(children.labels + child * step_.layout.words)
                             : 0;
      Value sum = 0;
      may_improve = __builtin_add_overflow(from.cost, cost, &sum) | (sum < old.cost) |
                    ((sum == old.cost) & (from.steps + 1 < old.steps));
    }
    places[open] = child;
    open += may_improve ? 1 : 0;
  }
  std::size_t count = 0;
  for (const std::uint32_t child : std::span(places, open)) {
    if (improves(path_of(children, child, unit), ids[child], paths_.read(ids[child]))) places[count++] = child;
  }
  unit.offers += count;
  return count;
}

// The claim on the unit's first child. Each later child has the next number, or with equal paths the same.
PathTable::Link BestFirstSearch::claim_of(const Unit& unit) const {
  if (!common_steps_) return PathTable::kClaimed | unit.first_claim;
  return PathTable::kClaimed | PathTable::link_of(*common_steps_, static_cast<std::uint32_t>(&unit - units_.data()));
}

// The host's bound counts from the time of the edge. Its cost is that of the time before if the last cost counts.
Weight BestFirstSearch::host_estimate(const std::uint64_t* label, Value cost) const {
  const std::optional<Value> bound = guidance_.host_bound(first_letter(step_.layout, label));
  if (!bound) return kDeadEnd;
  if (*bound <= 0 || guidance_.negative_costs()) return 0;
  if (!guidance_.pricing) return std::min(*bound, PathTable::kMostSteps);
  return weight_of_cost(std::max<Value>(*bound - (guidance_.pricing->last_cost_counts ? 0 : cost), 0));
}

void BestFirstSearch::claim(const Unit& unit) {
  constexpr PathTable::Link kNumber = std::numeric_limits<std::uint32_t>::max();
  const std::span<const Unit> wave = std::span(units_).first(wave_units_);
  const auto loses_to = [&](std::size_t other, std::size_t own, const PathLength& path) {
    const Unit& holder = *(std::ranges::upper_bound(wave, other, {}, &Unit::first_claim) - 1);
    return std::pair(holder.children[other - holder.first_claim].path, other) < std::pair(path, own);
  };
  for (const Candidate& child : unit.children) prefetch(paths_.row(child.id));
  for (std::size_t place = 0; place < unit.children.size(); ++place) {
    const std::size_t own = unit.first_claim + place;
    const std::atomic_ref link = paths_.link(unit.children[place].id);
    for (PathTable::Link old = link.load(std::memory_order_relaxed);;) {
      if ((old & PathTable::kClaimed) != 0 && loses_to(old & kNumber, own, unit.children[place].path)) break;
      const PathTable::Link mine = PathTable::kClaimed | (old & PathTable::kExpanded) | own;
      if (link.compare_exchange_weak(old, mine, std::memory_order_relaxed)) break;
    }
  }
}

void BestFirstSearch::keep_winners(Unit& unit) {
  const std::size_t words = step_.key_words;
  const std::span<Candidate> children = unit.children;
  const PathTable::Link first_claim = claim_of(unit);
  const std::size_t claim_stride = common_steps_ ? 0 : 1;
  std::size_t kept = 0;
  std::uint64_t repeats = 0;
  for (std::size_t place = 0; place < children.size(); ++place) {
    const Candidate& child = children[place];
    const PathTable::Link link = paths_.link(child.id).load(std::memory_order_relaxed);
    if ((link & ~PathTable::kExpanded) != first_claim + place * claim_stride) continue;
    repeats += (link & PathTable::kExpanded) != 0 ? 1 : 0;
    paths_.write(child.id, child.parent, child.path);
    if (kept_words_ != 0)
      copy_words(&unit.child_labels[place * kept_words_], kept_words_, &labels_[child.id * kept_words_]);
    if (kept++ == place) continue;
    move_key(unit.child_keys, words, place, kept - 1);
    if (guidance_.host_bound) unit.rests[kept - 1] = unit.rests[place];
    children[kept - 1] = child;
  }
  unit.counts.repeats += repeats;
  unit.children.resize(kept);
  unit.rests.resize(kept);
  if (guidance_.bounds || guidance_.host_bound || guidance_.below) apply_bounds(unit, workers_[worker_index()]);
  unit.shards.clear();
  for (std::size_t place = 0; place < unit.children.size() && !fronts_.empty(); ++place) {
    unit.shards.push_back(guidance_.dominance->group(&unit.child_keys[place * words]) % fronts_.size());
  }
}

void BestFirstSearch::apply_bounds(Unit& unit, Worker& worker) {
  const std::size_t words = step_.key_words;
  const std::size_t count = unit.children.size();
  worker.rests.assign(count, 0);
  if (guidance_.bounds) {
    guidance_.bounds->estimate(unit.child_keys.data(), count, worker.rests.data());
    unit.counts.work += count * guidance_.bounds->work() / kNanosecondsPerWork;
  }
  std::size_t kept = 0;
  for (std::size_t place = 0; place < count; ++place) {
    const Candidate child = unit.children[place];
    const Weight rest = std::max(unit.rests[place], worker.rests[place]);
    if (rest == kDeadEnd) {
      paths_.mark_dead(child.id);
      continue;
    }
    if (guidance_.below) {
      const bool goal = step_.untils_met(&unit.child_keys[place * words]);
      if (goal ? child.path >= *guidance_.below
               : !guidance_.negative_costs() && whole_length(child.path, rest) >= *guidance_.below)
        continue;
    }
    move_key(unit.child_keys, words, place, kept);
    unit.rests[kept] = rest;
    unit.children[kept++] = child;
  }
  unit.counts.bounded += count - kept;
  unit.children.resize(kept);
}

void BestFirstSearch::drop_subsumed_children() {
  parallel_for(fronts_.size(), 1, budget_, [&](std::size_t shard, std::size_t /*end*/) {
    for (Unit& unit : std::span(units_).first(wave_units_)) {
      for (std::size_t place = 0; place < unit.shards.size(); ++place) {
        const std::atomic_ref own(unit.shards[place]);
        const std::uint64_t* key = &unit.child_keys[place * step_.key_words];
        if (own.load(std::memory_order_relaxed) != shard || step_.untils_met(key)) continue;
        const PathLength& path = unit.children[place].path;
        if (!fronts_[shard]->insert(key, path.cost, front_time(path))) own.store(kSubsumed, std::memory_order_relaxed);
      }
    }
  });
}

void BestFirstSearch::make_runs(Unit& unit) {
  constexpr double kRanksPerPromise = 4096;
  const std::size_t words = step_.key_words;
  const std::span<const Candidate> children = unit.children;
  const std::uint64_t* const keys = unit.child_keys.data();
  const auto is_subsumed = [&](std::size_t place) { return !unit.shards.empty() && unit.shards[place] == kSubsumed; };
  std::vector<std::uint32_t>& run_by_hash = workers_[worker_index()].run_by_hash;
  unit.runs.clear();
  unit.counts.work += kWorkPerFrontQuery * unit.shards.size();
  for (std::size_t place = 0, end = 1; place < children.size(); place = end++) {
    if (is_subsumed(place)) {
      ++unit.counts.subsumed;
      continue;
    }
    const PathLength path = children[place].path;
    const Weight rest = unit.rests[place];
    const bool goal = step_.untils_met(keys + place * words);
    Rank rank = goal ? Rank{path, {}, path} : rank_of(path, rest);
    if (order_.by_promise && !goal) {
      const double promise = guidance_.dominance->promise(keys + place * words);
      rank.second = {static_cast<Value>(-kRanksPerPromise * promise), rank.second.cost};
    }
    while (end < children.size() && !order_.by_promise && children[end].path == path && unit.rests[end] == rest &&
           !is_subsumed(end) && step_.untils_met(keys + end * words) == goal) {
      ++end;
    }
    OpenList::Entries& entries = run_for(rank, goal, unit, run_by_hash).entries;
    entries.resize(entries.size() + (end - place) * (1 + words));
    for (std::uint64_t* entry = entries.data() + entries.size() - (end - place) * (1 + words); place < end; ++place) {
      *entry++ = children[place].id;
      copy_words(keys + place * words, words, std::exchange(entry, entry + words));
    }
  }
}

// A small table remembers the run of each rank. Where it forgets one, that rank just gets a second run.
BestFirstSearch::Run& BestFirstSearch::run_for(const Rank& rank, bool goals, Unit& unit,
                                               std::vector<std::uint32_t>& run_by_hash) {
  constexpr std::size_t kRemembered = 1024;
  run_by_hash.resize(kRemembered);
  const auto mix = [](Value number) { return static_cast<std::uint64_t>(number) * 0x9E3779B97F4A7C15 >> 32; };
  const std::uint64_t hash = mix(rank.path.cost) + 3 * mix(rank.first.cost) + 7 * mix(rank.first.steps) +
                             31 * mix(rank.second.cost) + 17 * mix(rank.path.steps);
  std::uint32_t& known = run_by_hash[hash % kRemembered];
  if (known >= unit.runs.size() || unit.runs[known].rank != rank || unit.runs[known].goals != goals) {
    known = static_cast<std::uint32_t>(unit.runs.size());
    unit.runs.push_back({rank, goals});
  }
  return unit.runs[known];
}

}  // namespace stcsp::detail
