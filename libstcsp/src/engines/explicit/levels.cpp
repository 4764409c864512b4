#include "engines/explicit/levels.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engines/explicit/lasso.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostUnitNodes = 256;
constexpr std::uint64_t kUsualUnitWork = 1 << 13;
constexpr std::uint64_t kMostUnitWork = 1 << 20;
// Less is done sooner than other threads could begin.
constexpr std::uint64_t kLeastWaveWork = 1 << 14;
constexpr std::uint64_t kWaveWorkForEachCore = 1 << 18;
constexpr std::size_t kMostWaveWordsForEachCore = 1 << 21;
// Units that one task numbers.
constexpr std::size_t kNumberingGrain = 2;

void lower_to(std::atomic<std::size_t>& bound, std::size_t value) {
  for (std::size_t old = bound.load(); value < old && !bound.compare_exchange_weak(old, value);) {
  }
}

}  // namespace

LevelSearch::LevelSearch(const Step& step, NodeId id, const std::uint64_t* key, NodeSet& nodes, Statistics& statistics,
                         Budget& budget)
    : step_(step),
      nodes_(nodes),
      statistics_(statistics),
      budget_(budget),
      keys_(step.key_words, budget),
      links_(1 + step.layout.words, budget),
      expander_(step, budget, [] { return true; }),
      workers_(worker_count()) {
  see_first(id);
  keys_.grow_to(++numbered_);
  std::copy_n(key, step.key_words, keys_[0]);
}

bool LevelSearch::see_first(NodeId id) {
  if (seen(id)) return false;
  if (id / 64 >= seen_.size()) seen_.resize(id / 64 + 1);
  seen_[id / 64] |= std::uint64_t{1} << id % 64;
  return true;
}

void LevelSearch::go_on(const WorkLimit& limit) {
  if (next_ == level_end_) begin_level();
  const std::size_t count = wave_size(limit);
  count > 1 ? expand_wave(count, limit) : expand_alone(limit);
}

// The step's batches, and so the work counted, depend on the units. So their size must not depend on threads.
void LevelSearch::begin_level() {
  node_work_ = 1 + (work_ - level_start_) / (level_end_ - level_begin_);
  level_begin_ = std::exchange(level_end_, numbered_);
  level_start_ = work_;
  const std::size_t fewest = std::clamp<std::size_t>((level_end_ - level_begin_) / 256, 1, 32);
  unit_nodes_ = std::clamp<std::size_t>(kUsualUnitWork / node_work_, fewest, kMostUnitNodes);
}

std::size_t LevelSearch::wave_size(const WorkLimit& limit) const {
  const std::uint64_t unit_work = node_work_ * unit_nodes_;
  if (workers_.size() == 1 || alone_next_ || !position_.empty() || unit_work > kMostUnitWork / 2) return 1;
  const std::uint64_t left = std::min((level_end_ - next_) * node_work_, limit.work - std::min(limit.work, work_));
  if (left < kLeastWaveWork) return 1;
  const std::uint64_t wanted = core_count() * std::max(kWaveWorkForEachCore, 4 * unit_work);
  return (std::min(left, wanted) + unit_work - 1) / unit_work;
}

void LevelSearch::copy_keys(std::size_t first, std::vector<std::uint64_t>& keys) const {
  const std::size_t words = step_.key_words;
  const std::size_t count = std::min(unit_nodes_, level_end_ - first);
  keys.resize(count * words);
  for (std::size_t node = 0; node < count; ++node) {
    const std::uint64_t* key = keys_[first + node];
    for (std::size_t word = 0; word < words; ++word) keys[node * words + word] = key[word];
  }
}

LevelSearch::Goal LevelSearch::make_goal(const Children& children, std::size_t child, NodeId id, std::size_t first,
                                         std::uint64_t work) const {
  const std::uint64_t* key = children.keys + child * step_.key_words;
  const std::uint64_t* label = children.labels + child * step_.layout.words;
  return {id, work, first + children.parents[child], {key, key + step_.key_words}, {label, label + step_.layout.words}};
}

void LevelSearch::write_node(std::size_t number, std::size_t parent, const std::uint64_t* key,
                             const std::uint64_t* label) {
  std::uint64_t* const own_key = keys_[number];
  std::uint64_t* const link = links_[number];
  link[0] = parent;
  for (std::size_t word = 0, words = step_.key_words; word < words; ++word) own_key[word] = key[word];
  for (std::size_t word = 0, words = step_.layout.words; word < words; ++word) link[1 + word] = label[word];
}

void LevelSearch::finish_nodes(std::size_t count) {
  if (count == 0) return;
  node_work_ = 1 + (work_ - unit_start_) / count;
  unit_start_ = work_;
  next_ += count;
  keys_.free_before(next_);
  statistics_.expanded += count;
  budget_.count_nodes(0, count);
}

void LevelSearch::expand_alone(const WorkLimit& limit) {
  alone_next_ = false;
  copy_keys(next_, unit_keys_);
  // To resume costs a share of what the unit has taken, so after a pause it goes at least as far again.
  const std::uint64_t far_enough = 2 * work_ - unit_start_;
  const auto gate = [&](std::uint64_t work) {
    if (!limit.allows(work_) || (!goals.empty() && work_ >= far_enough)) return false;
    work_ += work;
    return true;
  };
  const auto take = [&](const Children& children) {
    std::array<NodeId, kMaxChildren> ids;
    std::array<std::uint32_t, kMaxChildren> new_places;
    work_ += children.count;
    statistics_.edges += children.count;
    nodes_.find_or_add(worker_index(), children.keys, children.count, ids.data(), new_places.data());
    keys_.grow_to(numbered_ + children.count);
    links_.grow_to(numbered_ + children.count);
    std::size_t unseen = 0;
    for (std::uint32_t child = 0; child < children.count; ++child) {
      new_places[unseen] = child;
      unseen += seen(ids[child]) ? 0 : 1;
    }
    for (const std::uint32_t child : std::span(new_places).first(unseen)) {
      if (!see_first(ids[child])) continue;
      const std::uint64_t* key = children.keys + child * step_.key_words;
      if (step_.untils_met(key)) {
        goals.push_back(make_goal(children, child, ids[child], next_, work_));
      } else {
        write_node(numbered_++, next_ + children.parents[child], key, children.labels + child * step_.layout.words);
      }
    }
  };
  if (expander_.expand(unit_keys_, position_, std::cref(gate), std::cref(take))) {
    finish_nodes(unit_keys_.size() / step_.key_words);
  }
}

// Only the units before the first that was given up are kept. The others have done nothing but add keys to the store.
void LevelSearch::expand_wave(std::size_t count, const WorkLimit& limit) {
  if (units_.size() < count) units_.resize(count);
  const std::size_t most_words = kMostWaveWordsForEachCore * core_count();
  std::atomic<std::size_t> kept{count};
  std::atomic<std::size_t> words{0};
  parallel_for(count, 1, budget_, [&](std::size_t index, std::size_t /*end*/) {
    if (index >= kept.load()) return;
    if (!expand_unit(index, kept, limit)) return lower_to(kept, index);
    if ((words += units_[index].children.size()) > most_words) lower_to(kept, index + 1);
  });
  const std::span<Unit> wave = std::span(units_).first(kept);
  keep_earliest(wave);
  number_children(wave);
  for (Unit& unit : wave) {
    for (Goal& goal : unit.goals) {
      goal.work += work_;
      if (see_first(goal.id)) goals.push_back(std::move(goal));
    }
    work_ += unit.work;
    statistics_.edges += unit.edges;
  }
  alone_next_ = wave.size() < count;
  finish_nodes(std::min(wave.size() * unit_nodes_, level_end_ - next_));
  if (alone_next_) units_.clear();
}

bool LevelSearch::expand_unit(std::size_t index, const std::atomic<std::size_t>& kept, const WorkLimit& limit) {
  const unsigned place = worker_index();
  Worker& worker = workers_[place];
  if (!worker.expander) worker.expander = std::make_unique<ExpansionDriver>(step_, budget_);
  const std::size_t first = next_ + index * unit_nodes_;
  copy_keys(first, worker.keys);
  Unit& unit = units_[index];
  unit.children.clear();
  unit.goals.clear();
  unit.work = unit.edges = 0;
  const auto gate = [&](std::uint64_t work) {
    unit.work += work;
    return unit.work <= kMostUnitWork && index < kept.load(std::memory_order_relaxed) && limit.allows(work_);
  };
  const auto take = [&](const Children& children) {
    std::array<NodeId, kMaxChildren> ids;
    std::array<std::uint32_t, kMaxChildren> places;
    unit.work += children.count;
    unit.edges += children.count;
    nodes_.find_or_add(place, children.keys, children.count, ids.data(), places.data());
    std::size_t unseen = 0;
    for (std::uint32_t child = 0; child < children.count; ++child) {
      places[unseen] = child;
      unseen += seen(ids[child]) ? 0 : 1;
    }
    const std::size_t key_words = step_.key_words;
    const std::size_t label_words = step_.layout.words;
    const std::size_t before = unit.children.size();
    unit.children.resize(before + unseen * child_words());
    std::uint64_t* out = unit.children.data() + before;
    for (const std::uint32_t child : std::span(places).first(unseen)) {
      const std::uint64_t* key = children.keys + child * key_words;
      if (step_.untils_met(key)) {
        unit.goals.push_back(make_goal(children, child, ids[child], first, unit.work));
        continue;
      }
      *out++ = (first + children.parents[child]) << 32 | ids[child];
      for (std::size_t word = 0; word < key_words; ++word) *out++ = key[word];
      for (std::size_t word = 0; word < label_words; ++word) *out++ = children.labels[child * label_words + word];
    }
    unit.children.resize(static_cast<std::size_t>(out - unit.children.data()));
  };
  BatchPath position;
  return worker.expander->expand(worker.keys, position, std::cref(gate), std::cref(take));
}

// Every id that is claimed gets its number in this wave, so a claim is never read in a later one.
void LevelSearch::keep_earliest(std::span<Unit> wave) {
  constexpr auto kRelaxed = std::memory_order_relaxed;
  const std::size_t id_bound = nodes_.id_bound();
  if (claims_.size() < id_bound) {
    claims_ = {};
    claims_ = {id_bound + id_bound / 2, budget_};
  }
  if (seen_.size() <= id_bound / 64) seen_.resize(id_bound / 64 + 1);
  const std::size_t words = child_words();
  const auto filter = [&](const auto& keeps) {
    parallel_for(wave.size(), kNumberingGrain, budget_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        std::vector<std::uint64_t>& children = wave[index].children;
        const auto own = static_cast<std::uint32_t>(wave.size() - index);
        std::size_t size = 0;
        for (std::size_t from = 0, all = children.size(); from < all; from += words) {
          const bool kept = keeps(claims_[static_cast<NodeId>(children[from])], own);
          for (std::size_t word = 0; word < words; ++word) children[size + word] = children[from + word];
          size += kept ? words : 0;
        }
        children.resize(size);
      }
    });
  };
  filter([&](std::uint32_t& place, std::uint32_t own) {
    const std::atomic_ref claim(place);
    for (std::uint32_t best = claim.load(kRelaxed); best < own;) {
      if (claim.compare_exchange_weak(best, own, kRelaxed)) return true;
    }
    return false;
  });
  filter([](std::uint32_t claim, std::uint32_t own) { return claim == own; });
}

void LevelSearch::number_children(std::span<Unit> wave) {
  const std::size_t words = child_words();
  for (Unit& unit : wave) unit.first_number = std::exchange(numbered_, numbered_ + unit.children.size() / words);
  keys_.grow_to(numbered_);
  links_.grow_to(numbered_);
  parallel_for(wave.size(), kNumberingGrain, budget_, [&](std::size_t begin, std::size_t end) {
    for (const Unit& unit : wave.subspan(begin, end - begin)) {
      std::size_t number = unit.first_number;
      for (std::size_t at = 0; at < unit.children.size(); at += words) {
        const std::uint64_t* child = unit.children.data() + at;
        const auto id = static_cast<NodeId>(*child);
        std::atomic_ref(seen_[id / 64]).fetch_or(std::uint64_t{1} << id % 64, std::memory_order_relaxed);
        write_node(number++, *child >> 32, child + 1, child + 1 + step_.key_words);
      }
    }
  });
}

std::vector<Letter> LevelSearch::path_to(const Goal& goal) const {
  std::vector<Letter> letters{first_letter(step_.layout, goal.label.data())};
  Ticker ticker(budget_);
  for (std::size_t number = goal.parent; number != 0; number = links_[number][0]) {
    ticker.tick();
    letters.push_back(first_letter(step_.layout, links_[number] + 1));
  }
  std::ranges::reverse(letters);
  return letters;
}

}  // namespace stcsp::detail
