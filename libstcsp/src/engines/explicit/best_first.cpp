// The open list of the search, and how its waves are made. best_first_wave.cpp has what the threads do in one.
#include "engines/explicit/best_first.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "engines/explicit/lasso.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::uint64_t> kUnitWork{"search.unit", 1 << 13, 4};
constexpr Threshold<std::uint64_t> kLeastWaveWork{"search.wave", 1 << 14, 16};
constexpr std::uint64_t kMostWaveWork = 1 << 21;
constexpr std::size_t kMostUnitNodes = 256;
// A wave is this share of the work so far. With bounds it is smaller, so that ties go to the nodes nearest the goal.
constexpr std::uint64_t kBlindWaves = 16;
constexpr std::uint64_t kGuidedWaves = 128;
constexpr std::uint64_t kExpansionsPerLookahead = 64;
constexpr std::uint64_t kExpansionsPerRepeat = 16;
// Fronts that spare few nodes grow long, and each node is compared with a whole front.
constexpr std::uint64_t kNodesBeforeJudgingFronts = 1 << 15;
constexpr std::uint64_t kOpenedPerSubsumed = 16;
constexpr std::size_t kMostSamples = 512;

}  // namespace

PathLength whole_length(const PathLength& path, Weight rest) {
  PathLength whole{0, path.steps + std::max<Value>(least_steps(rest), 1)};
  if (__builtin_add_overflow(path.cost, least_cost(rest), &whole.cost)) whole.cost = std::numeric_limits<Value>::max();
  return whole;
}

BestFirstSearch::BestFirstSearch(const Step& step, std::span<const std::uint64_t> start, Guidance guidance,
                                 SearchOrder order, NodeSet& nodes, Statistics& statistics, Budget& budget)
    : step_(step),
      guidance_(std::move(guidance)),
      order_(order),
      nodes_(nodes),
      statistics_(statistics),
      budget_(budget),
      paths_(guidance_.pricing.has_value(), budget),
      workers_(worker_count()) {
  if (nodes.exact() && !guidance_.symmetric() && !guidance_.relevance) kept_words_ = step.layout.words;
  start_ = nodes.id_of(start.data());
  paths_.grow_to(nodes.id_bound());
  paths_.write(start_, start_, {});
  OpenList::Entries entry{start_};
  entry.insert(entry.end(), start.begin(), start.end());
  open_.push(rank_of({}, 0), std::move(entry));
  while (guidance_.dominance && guidance_.dominance->ordered() && fronts_.size() < core_count()) {
    fronts_.push_back(guidance_.dominance->make_fronts(budget));
  }
}

Rank BestFirstSearch::rank_of(const PathLength& path, Weight rest) const {
  if (order_.kind == SearchOrder::Kind::Greedy) return {{least_cost(rest), least_steps(rest)}, {}, path};
  const PathLength whole = whole_length(path, rest);
  if (by_levels()) return {{0, path.steps}, whole, path};
  return {whole, {whole.cost - path.cost, whole.steps - path.steps}, path};
}

std::size_t BestFirstSearch::reduce(std::uint64_t* keys, std::size_t count) const {
  if (guidance_.symmetric()) return guidance_.dominance->represent(keys, count);
  if (guidance_.relevance) guidance_.relevance->clear_others(keys, count);
  return 0;
}

std::optional<PathLength> BestFirstSearch::lower_bound() const {
  if (order_.kind != SearchOrder::Kind::Best || by_levels() || (exhausted() && goals_.empty())) return std::nullopt;
  PathLength least{std::numeric_limits<Value>::max(), std::numeric_limits<Value>::max()};
  for (const OpenList* list : {&open_, &goals_}) {
    if (!list->empty()) least = std::min(least, list->best().first);
  }
  for (const Unit& unit : unfinished_) least = std::min(least, unit.best);
  return least;
}

std::optional<BestFirstSearch::Node> BestFirstSearch::take_goal(bool now) {
  now = now || exhausted() || order_.kind == SearchOrder::Kind::Greedy;
  while (!goals_.empty() && (now || goals_.best().first == lower_bound())) {
    const PathLength path = goals_.best().path;
    OpenList::Entries entry;
    goals_.pop(entry_words(), entry);
    const auto id = static_cast<NodeId>(entry[0]);
    if (paths_.length(id, paths_.read(id)) == path) return Node{id, {entry.begin() + 1, entry.end()}};
  }
  return std::nullopt;
}

void BestFirstSearch::want_below(const PathLength& length) {
  guidance_.below = length;
  goals_.drop_from(length);
  if (!by_levels()) open_.drop_from(length);
}

BestFirstSearch::Unit& BestFirstSearch::next_unit() {
  if (wave_units_ == units_.size()) units_.emplace_back();
  return units_[wave_units_++];
}

void BestFirstSearch::fill_wave() {
  wave_units_ = 0;
  for (Unit& unit : unfinished_) next_unit() = std::move(unit);
  unfinished_.clear();
  if (open_.empty()) return;
  const bool guided = (guidance_.bounds || guidance_.host_bound) && !by_levels();
  const PathLength best = open_.best().first;
  // An expansion that goes on and on shares the time with the nodes that have a better rank.
  if (wave_units_ != 0 && (by_levels() || best >= units_[0].best)) return;
  const std::uint64_t wave_work =
      std::clamp(work_ / (guided ? kGuidedWaves : kBlindWaves), budget_.threshold(kLeastWaveWork), kMostWaveWork);
  std::size_t room =
      std::max<std::size_t>(wave_work / node_work_, std::min<std::size_t>(1 + expanded_ / kBlindWaves, 8));
  const std::size_t fewest = std::clamp<std::size_t>(room / 64, 1, 32);
  const std::size_t unit_nodes =
      std::clamp<std::size_t>(budget_.threshold(kUnitWork) / node_work_, fewest, kMostUnitNodes);
  if (order_.kind == SearchOrder::Kind::Beam) {
    if (std::exchange(level_, best.steps) != best.steps) level_nodes_ = 0;
    room = std::min(room, order_.width - level_nodes_);
  }
  // Without costs or bounds a rank is a whole level, and nothing is gained by mixing two.
  const bool mixes = !by_levels() && (guided || guidance_.pricing);
  lookahead_ = repeats_ * kExpansionsPerRepeat > expanded_
                   ? lookahead_ / 2
                   : std::min({lookahead_ + lookahead_ / 4 + 1, room, expanded_ / kExpansionsPerLookahead});
  std::size_t taken = 0;
  const auto has_more = [&] {
    return taken < room && !open_.empty() && (open_.best().first == best || (mixes && taken < lookahead_));
  };
  while (has_more()) {
    Unit& unit = next_unit();
    unit.entries.clear();
    unit.parts.clear();
    unit.best = open_.best().first;
    for (std::size_t own = 0; own < unit_nodes && has_more();) {
      const PathLength path = open_.best().path;
      const std::size_t words = open_.pop(std::min(unit_nodes - own, room - taken) * entry_words(), unit.entries);
      unit.parts.emplace_back(words, path);
      own += words / entry_words();
      taken += words / entry_words();
    }
    sample(unit);
  }
  level_nodes_ += taken;
  if (order_.kind != SearchOrder::Kind::Beam || level_nodes_ < order_.width) return;
  while (!open_.empty() && open_.best().first == best) open_.drop_best();
}

// Every so many nodes. When there are too many, every other one goes.
void BestFirstSearch::sample(const Unit& unit) {
  const std::size_t words = step_.key_words;
  const std::uint64_t* entry = unit.entries.data();
  for (const auto& [size, path] : unit.parts) {
    const std::size_t count = size / entry_words();
    for (; until_sample_ < count; until_sample_ += sample_stride_) {
      const std::uint64_t* key = entry + until_sample_ * entry_words() + 1;
      samples_.keys.insert(samples_.keys.end(), key, key + words);
      samples_.paths.push_back(path);
      if (samples_.paths.size() < kMostSamples) continue;
      for (std::size_t kept = 0; kept < kMostSamples / 2; ++kept) {
        samples_.paths[kept] = samples_.paths[2 * kept + 1];
        std::copy_n(&samples_.keys[(2 * kept + 1) * words], words, &samples_.keys[kept * words]);
      }
      samples_.paths.resize(kMostSamples / 2);
      samples_.keys.resize(kMostSamples / 2 * words);
      sample_stride_ *= 2;
    }
    until_sample_ -= count;
    entry += size;
  }
}

NodeSamples BestFirstSearch::samples() const {
  constexpr std::size_t kOpenSamples = kMostSamples / 4;
  NodeSamples all = samples_;
  std::size_t entries = 0;
  open_.for_each_run([&](std::span<const std::uint64_t> run) {
    entries += run.size() / entry_words();
    return true;
  });
  std::size_t next = 0;
  open_.for_each_run([&](std::span<const std::uint64_t> run) {
    for (; next < run.size(); next += (1 + entries / kOpenSamples) * entry_words()) {
      all.keys.insert(all.keys.end(), &run[next] + 1, &run[next] + entry_words());
    }
    next -= run.size();
    return true;
  });
  return all;
}

void BestFirstSearch::finish_wave() {
  Counts all;
  for (Unit& unit : std::span(units_).first(wave_units_)) {
    for (Run& run : unit.runs) {
      // A beam takes each goal to have a way on, which the caller then finds out.
      if (run.goals && order_.kind == SearchOrder::Kind::Beam)
        guidance_.below = std::min(run.rank.path, guidance_.below.value_or(run.rank.path));
      opened_ += run.entries.size() / entry_words();
      (run.goals ? goals_ : open_).push(run.rank, std::move(run.entries));
    }
    const Counts own = std::exchange(unit.counts, {});
    all.work += own.work;
    all.expanded += own.expanded;
    repeats_ += own.repeats;
    subsumed_ += own.subsumed;
    bounded_ += own.bounded;
    statistics_.edges += own.edges;
    statistics_.failures += own.failures;
    statistics_.bounded += own.bounded;
    statistics_.subsumed += own.subsumed;
    statistics_.symmetric += own.symmetric;
    if (!unit.position.empty()) unfinished_.push_back(std::exchange(unit, {}));
  }
  if (opened_ > kNodesBeforeJudgingFronts && subsumed_ * kOpenedPerSubsumed < opened_) fronts_.clear();
  work_ += 1 + all.work;
  expanded_ += all.expanded;
  statistics_.expanded += all.expanded;
  budget_.count_nodes(0, all.expanded);
  if (all.expanded != 0 || !unfinished_.empty()) node_work_ = 1 + all.work / std::max<std::uint64_t>(all.expanded, 1);
}

// The last edges of the best paths form a tree, unless a loop of negative cost has made one of its own nodes cheaper.
std::vector<BestFirstSearch::Node> BestFirstSearch::behind_negative_loops() {
  enum Mark : std::uint8_t { Unknown, OnTheWay, Rooted, Looping };
  Buffer<Mark> marks(paths_.size(), budget_);
  marks[start_] =
      static_cast<NodeId>(paths_.read(start_)) == start_ && paths_.length(start_, paths_.read(start_)).steps == 0
          ? Rooted
          : Unknown;
  std::vector<Node> found;
  std::vector<NodeId> way;
  Ticker ticker(budget_);
  const auto look_behind = [&](NodeId node, const std::uint64_t* key) {
    NodeId id = node;
    for (way.clear(); marks[id] == Unknown && !PathTable::is_dead(paths_.read(id)); ticker.tick()) {
      marks[way.emplace_back(id)] = OnTheWay;
      id = static_cast<NodeId>(paths_.read(id));
    }
    // What follows a dead node is dead too, and the caller finds that out in the same way.
    const Mark mark = marks[id] == Rooted ? Rooted : Looping;
    for (const NodeId passed : way) marks[passed] = mark;
    if (mark == Looping && !PathTable::is_dead(paths_.read(node)))
      found.push_back({node, {key, key + step_.key_words}});
  };
  open_.for_each_run([&](std::span<const std::uint64_t> run) {
    for (std::size_t at = 0; at < run.size(); at += entry_words())
      look_behind(static_cast<NodeId>(run[at]), &run[at + 1]);
    return true;
  });
  // A loop's only node may be in the middle of its expansion at every look.
  for (const Unit& unit : unfinished_) {
    for (std::size_t place = 0; place < unit.parents.size(); ++place) {
      look_behind(unit.parents[place].id, &unit.keys[place * step_.key_words]);
    }
  }
  return found;
}

std::vector<std::pair<NodeId, PathLength>> BestFirstSearch::path_to(NodeId id) {
  std::vector<std::pair<NodeId, PathLength>> path;
  for (Ticker ticker(budget_); path.empty() || path.back().first != start_; ticker.tick()) {
    const PathTable::Link link = paths_.read(id);
    path.emplace_back(id, paths_.length(id, link));
    id = static_cast<NodeId>(link);
  }
  std::ranges::reverse(path);
  return path;
}

std::optional<std::vector<Letter>> BestFirstSearch::kept_letters(NodeId id) {
  if (kept_words_ == 0) return std::nullopt;
  std::vector<Letter> letters;
  for (const auto& [node, length] : path_to(id)) {
    if (node != start_) letters.push_back(first_letter(step_.layout, &labels_[node * kept_words_]));
  }
  return letters;
}

}  // namespace stcsp::detail
