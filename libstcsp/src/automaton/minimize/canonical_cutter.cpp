#include "automaton/minimize/canonical_cutter.hpp"

#include <algorithm>
#include <bit>

namespace stcsp::detail {

CanonicalCutter::CanonicalCutter(const AutomatonData& automaton, const Buffer<StateId>& leaders,
                                 const SplitLabels& split, Budget& budget)
    : automaton_(automaton),
      leaders_(leaders),
      split_(split),
      words_(split.layout().words),
      budget_(budget),
      ticker_(budget),
      boxes_(automaton, split.layout(), budget),
      cutter_(budget) {}

void CanonicalCutter::cut(std::size_t state, EdgeList& out) {
  constexpr BoxId kManyEdges = 256;
  const std::size_t first = automaton_.first_edge[state];
  const BoxId count = next_state_id(automaton_.first_edge[state + 1] - first);
  extend_within(labels_, count * words_, budget_);
  count < kManyEdges ? ticker_.tick() : budget_.poll();
  split_.read_source(state, source_labels_, budget_);
  split_.convert(source_labels_.data(), count, labels_.data());
  if (join_one_run(automaton_.targets.data() + first, count, out)) return;
  links_.resize(count);
  for (BoxId edge = 0; edge < count; ++edge) links_[edge] = {edge, leaders_[automaton_.targets[first + edge]]};
  sort_links();
  if (link_by_target()) merge_targets(first);

  make_room(out.labels, links_.size() * words_, &budget_);
  for (const Link& link : links_) {
    if (link.target == kNoState) continue;
    out.targets.push_back(link.target);
    for (const std::uint64_t word : std::span(label(link), words_)) out.labels.push_back(word);
  }
}

// Many states offer one choice: their edges run up the values of one variable, and agree on the others. Then only
// neighbours can join. For any other state this does nothing.
bool CanonicalCutter::join_one_run(const StateId* targets, BoxId count, EdgeList& out) {
  if (words_ != 1 || count < 2) return false;
  const std::uint64_t* const labels = labels_.data();
  const auto [low, high] = split_.layout().variables[split_.first_difference(labels, labels + 1)];
  const std::uint64_t low_bits = low.mask << low.shift;
  const std::uint64_t high_bits = high.mask << high.shift;
  std::uint64_t faults = 0;
  for (BoxId edge = 1; edge < count; ++edge) {
    faults |= (labels[edge] ^ labels[0]) & ~(low_bits | high_bits);
    faults |= (labels[edge] & low_bits) < (labels[edge - 1] & low_bits) ? 1 : 0;
  }
  if (faults != 0) return false;

  std::size_t last = out.targets.size();
  make_room(out.labels, count, &budget_);
  out.targets.resize(last + count);
  out.labels.resize(last + count);
  // Whether two edges join is hard to predict, so this loop does not branch on it.
  std::uint64_t joined = out.labels[last] = labels[0];
  StateId previous = out.targets[last] = leaders_[targets[0]];
  for (BoxId edge = 1; edge < count; ++edge) {
    const StateId target = leaders_[targets[edge]];
    const std::uint64_t gap = ((labels[edge] & low_bits) >> low.shift) - ((labels[edge - 1] & high_bits) >> high.shift);
    const std::uint64_t apart = ((gap ^ 1) | (target ^ previous)) != 0 ? 1 : 0;
    joined = labels[edge] ^ ((labels[edge] ^ joined) & low_bits & (apart - 1));
    last += apart;
    out.labels[last] = joined;
    out.targets[last] = previous = target;
  }
  out.targets.resize(last + 1);
  out.labels.resize(last + 1);
  return true;
}

void CanonicalCutter::sort_links() {
  const auto earlier = [&](const Link& left, const Link& right) { return split_.earlier(label(left), label(right)); };
  if (std::is_sorted(links_.begin(), links_.end(), earlier)) return;
  std::sort(links_.begin(), links_.end(), [&](const Link& left, const Link& right) {
    ticker_.tick();
    return earlier(left, right);
  });
}

// Tells whether any two links have one target. A slot holds the latest link of a target, plus 1.
bool CanonicalCutter::link_by_target() {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  slots_.assign(std::bit_ceil(4 * links_.size()), 0);
  const int shift = std::countl_zero(slots_.size()) + 1;
  bool any = false;
  for (BoxId link = 0; link < links_.size(); ++link) {
    const StateId target = links_[link].target;
    std::size_t at = target * kGoldenRatio >> shift;
    while (slots_[at] != 0 && links_[slots_[at] - 1].target != target) at = (at + 1) & (slots_.size() - 1);
    if (slots_[at] != 0) {
      links_[slots_[at] - 1].next = link;
      links_[link].is_first = false;
      any = true;
    }
    slots_[at] = link + 1;
  }
  return any;
}

void CanonicalCutter::merge_targets(std::size_t first_edge) {
  pieces_.targets.clear();
  pieces_.labels.clear();
  const std::size_t count = links_.size();
  for (BoxId link = 0; link < count; ++link) {
    if (links_[link].is_first && links_[link].next != 0 && !join_along_one_variable(link)) cut_anew(first_edge, link);
  }
  if (pieces_.targets.empty()) return;
  std::erase_if(links_, [](const Link& link) { return link.target == kNoState; });
  labels_.resize(count * words_);
  labels_.insert(labels_.end(), pieces_.labels.begin(), pieces_.labels.end());
  for (std::size_t piece = 0; piece < pieces_.targets.size(); ++piece) {
    links_.push_back({next_state_id(count + piece), pieces_.targets[piece]});
  }
  sort_links();
}

// Gives just what cut_anew() would, if the edges of a target differ in one variable. Otherwise it does nothing.
bool CanonicalCutter::join_along_one_variable(BoxId first) {
  std::uint64_t* growing = label(links_[first]);
  const std::size_t variable = split_.first_difference(growing, label(links_[links_[first].next]));
  for (BoxId link = links_[first].next; link != 0; link = links_[link].next) {
    if (!split_.differ_only_in(variable, growing, label(links_[link]))) return false;
  }
  for (BoxId link = links_[first].next; link != 0; link = links_[link].next) {
    if (split_.join(variable, growing, label(links_[link]))) {
      links_[link].target = kNoState;
    } else {
      growing = label(links_[link]);
    }
  }
  return true;
}

void CanonicalCutter::cut_anew(std::size_t first_edge, BoxId first) {
  const StateId target = links_[first].target;
  group_.clear();
  BoxId link = first;
  do {
    group_.push_back(first_edge + links_[link].edge);
    links_[link].target = kNoState;
    link = links_[link].next;
  } while (link != 0);
  cutter_.cut(boxes_.load(group_), [target](std::span<const BoxId> /*holders*/) { return target; });
  for (std::size_t piece = 0; piece < cutter_.pieces().size(); ++piece) {
    boxes_.append(cutter_.pieces()[piece], target, pieces_);
  }
}

}  // namespace stcsp::detail
