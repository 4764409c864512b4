// A round expands its nodes again, and asks the owner of each child for that child's number.
#include "cluster/states.hpp"

#include <algorithm>
#include <limits>

namespace stcsp::cluster {
namespace {

constexpr std::uint64_t kNoNumber = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kRunsPerThread = 8;

std::uint64_t count_live_here(Shard& shard) {
  return shard.count([&](NodeId begin, NodeId end) {
    std::uint64_t count = 0;
    for (NodeId node = begin; node < end; ++node) count += shard.status(node) == NodeStatus::Live ? 1 : 0;
    return count;
  });
}

}  // namespace

// The questions of a run that still has its edges to dead nodes, and as each target the rank that owns it.
struct States::PendingRun {
  detail::StateRun run;
  std::vector<std::vector<std::uint64_t>> keys;  // for each owner
  std::vector<std::size_t> next_answer;          // for each owner
};

std::uint64_t count_live(const RankContext& context) { return context.group.sum(count_live_here(context.shard)); }

States::States(const RankContext& context, const detail::AutomatonData& head, std::uint64_t run_values)
    : context_(context),
      head_(head),
      live_(count_live_here(context.shard), context.budget),
      places_(context.shard.id_bound(), context.budget) {
  Shard& shard = context.shard;
  RankGroup& group = context.group;
  detail::Ticker ticker(context.budget);
  for (NodeId node = 0, place = 0; node < places_.size(); ++node) {
    ticker.tick();
    if (shard.status(node) != NodeStatus::Live) continue;
    live_[place] = node;
    places_[node] = ++place;
  }

  const std::uint64_t degree = group.sum(shard.edges) / group.sum(context.messages.here.nodes) + 1;
  const std::uint64_t edge_values = shard.step.layout.variables.size() + shard.step.key_words + 4;
  run_states_ = std::max<std::uint64_t>(1, run_values / edge_values / degree);
  round_states_ = run_states_ * kRunsPerThread * (group.sum(detail::worker_count()) / group.size());
  const std::vector<std::uint64_t> counts = group.gather<std::uint64_t>(live_.size());
  for (std::uint64_t first = 0, most = std::ranges::max(counts); first < most; first += round_states_) {
    for (unsigned rank = 0; rank < group.size(); ++rank) {
      if (rank == group.rank()) round_starts_.push_back(count_);
      count_ += std::min(round_states_, counts[rank] - std::min(counts[rank], first));
    }
  }

  const bool mine = count_ != 0 && shard.partition.owner(shard.step.initial_key.data()) == group.rank();
  initial_ = group.sum(mine ? answer({shard.step.initial_key, {}}).words.front() : 0);
}

void States::expand_run(std::span<const NodeId> nodes, PendingRun& pending) const {
  Shard& shard = context_.shard;
  const std::size_t words = shard.step.key_words;
  detail::StateRun& run = pending.run;
  run.variables = head_.variables;
  run.layout = &head_.layout;
  for (const NodeId node : nodes) run.accepting.push_back(shard.accepting(node) ? 1 : 0);
  pending.keys.resize(context_.group.size());
  const auto ask_owners = [&](const std::uint64_t* key, std::size_t count, std::uint64_t* owner) {
    for (; count != 0; --count, ++owner, key += words) {
      std::vector<std::uint64_t>& keys = pending.keys[*owner = shard.partition.owner(key)];
      for (std::size_t word = 0; word < words; ++word) keys.push_back(key[word]);
    }
  };
  shard.expand_again(detail::worker_index(), nodes, ask_owners, run);
}

WordsByRank States::ask(std::vector<PendingRun>& pending_runs) const {
  WordsByRank questions{{}, {0}};
  for (unsigned rank = 0; rank < context_.group.size(); ++rank) {
    for (PendingRun& pending : pending_runs) {
      pending.next_answer.push_back(questions.words.size() / context_.shard.step.key_words);
      questions.words.insert(questions.words.end(), pending.keys[rank].begin(), pending.keys[rank].end());
    }
    questions.starts.push_back(questions.words.size());
  }
  return questions;
}

WordsByRank States::answer(const WordsByRank& questions) const {
  const std::size_t words = context_.shard.step.key_words;
  WordsByRank answers{std::vector<std::uint64_t>(questions.words.size() / words), questions.starts};
  for (std::size_t& start : answers.starts) start /= words;
  detail::parallel_for(answers.words.size(), kBatchItems, context_.budget, [&](std::size_t begin, std::size_t end) {
    const unsigned worker = detail::worker_index();
    const std::span<const NodeId> nodes = context_.shard.look_up(worker, &questions.words[begin * words], end - begin);
    context_.shard.expect_no_new_node(worker);
    for (const NodeId node : nodes)
      answers.words[begin++] = places_[node] != 0 ? number_at(places_[node] - 1) : kNoNumber;
  });
  return answers;
}

std::uint64_t States::for_each_round(const std::function<void(std::span<const detail::StateRun>)>& visit) {
  std::uint64_t edges = 0;
  for (std::size_t round = 0; round < round_starts_.size(); ++round) {
    const std::size_t first = std::min<std::size_t>(live_.size(), round * round_states_);
    const std::span<const NodeId> nodes(live_.data() + first,
                                        std::min<std::size_t>(round_states_, live_.size() - first));
    std::vector<PendingRun> pending_runs((nodes.size() + run_states_ - 1) / run_states_);
    detail::parallel_for(nodes.size(), run_states_, context_.budget, [&](std::size_t begin, std::size_t end) {
      PendingRun& mine = pending_runs[begin / run_states_];
      mine.run.first_number = number_at(first + begin);
      expand_run(nodes.subspan(begin, end - begin), mine);
    });
    const WordsByRank answers = context_.group.exchange(answer(context_.group.exchange(ask(pending_runs))));
    std::vector<detail::StateRun> runs(pending_runs.size());
    detail::parallel_for(pending_runs.size(), 1, context_.budget, [&](std::size_t index, std::size_t /*end*/) {
      PendingRun& mine = pending_runs[index];
      for (std::uint64_t& target : mine.run.targets) target = answers.words[mine.next_answer[target]++];
      mine.run.remove_edges_to(kNoNumber);
      runs[index] = std::move(mine.run);
    });
    for (const detail::StateRun& run : runs) edges += run.targets.size();
    visit(runs);
  }
  return context_.group.sum(edges);
}

}  // namespace stcsp::cluster
