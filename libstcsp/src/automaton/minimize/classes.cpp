// Two states are told apart by a set of targets if the letters that lead there differ, which their weights show.
// That turns the problem into lumping a weighted graph, done in O(m log n) as by Valmari and Franceschinis (2010).
//
// Labels often reveal most of the state. So a parallel pass first groups the states by all the letters that they read,
// and the serial refinement sees only the edges of states in blocks of more than one.
#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>
#include <vector>

#include "automaton/builder.hpp"
#include "automaton/graph.hpp"
#include "automaton/minimize/stages.hpp"
#include "support/parallel.hpp"
#include "support/prefetch.hpp"
#include "support/reversed_edges.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerGrouping = 2048;

// The threads race for the lead of a group. No result depends on who wins.
Buffer<StateId> group_by_signature(const Buffer<std::uint64_t>& signatures, Budget& budget) {
  constexpr std::size_t kLookAhead = 16;
  Buffer<StateId> leaders(signatures.size(), budget);
  Buffer<StateId> slots(std::bit_ceil(2 * signatures.size()), budget);  // a state plus 1
  const std::size_t mask = slots.size() - 1;
  parallel_for(signatures.size(), kStatesPerGrouping, budget, [&](std::size_t begin, std::size_t end) {
    for (auto state = static_cast<StateId>(begin); state < end; ++state) {
      if (state + kLookAhead < end) prefetch(&slots[scrambled(signatures[state + kLookAhead]) & mask]);
      for (std::size_t at = scrambled(signatures[state]);; ++at) {
        const std::atomic_ref slot(slots[at & mask]);
        StateId entry = slot.load(std::memory_order_relaxed);
        if (entry == 0 && slot.compare_exchange_strong(entry, state + 1, std::memory_order_relaxed)) entry = state + 1;
        if (signatures[entry - 1] != signatures[state]) continue;
        leaders[state] = entry - 1;
        break;
      }
    }
  });
  return leaders;
}

class ClassSplitter {
 public:
  ClassSplitter(const Buffer<StateId>& leaders, Budget& budget)
      : budget_(budget),
        ticker_(budget),
        states_(leaders.size(), budget),
        order_(leaders.size(), budget),
        blocks_(leaders.size(), budget) {
    for (StateId state = 0; state < leaders.size(); ++state) {
      if (leaders[state] == state) states_[state].block = block_count_++;
    }
    for (StateId state = 0; state < leaders.size(); ++state) {
      ticker_.tick();
      const StateId block = states_[leaders[state]].block;
      states_[state] = {kUntouched, block, blocks_[block].size++};
    }
    for (StateId block = 1; block < block_count_; ++block) {
      blocks_[block].begin = blocks_[block - 1].begin + blocks_[block - 1].size;
    }
    for (StateId state = 0; state < leaders.size(); ++state) {
      ticker_.tick();
      states_[state].place += blocks_[states_[state].block].begin;
      order_[states_[state].place] = state;
    }
  }

  // The largest part of a split block keeps its number and the others get new ones. So taking the blocks in order as
  // splitters meets a state again only in a block of at most half the size.
  void run(const AutomatonData& automaton, const LetterWeights& weights) {
    if (block_count_ == order_.size()) return;
    reverse_edges(automaton, weights);
    for (StateId splitter = 0; splitter < block_count_; ++splitter) {
      weigh_edges_into(blocks_[splitter]);
      for (const StateId state : touched_states_) move_to_front(state);
      for (const StateId block : touched_blocks_) split(block);
      for (const StateId state : touched_states_) states_[state].weight = kUntouched;
      touched_states_.clear();
      touched_blocks_.clear();
    }
  }

  void write_leaders(Buffer<StateId>& leaders) {
    parallel_for(leaders.size(), kStatesPerGrouping, budget_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t state = begin; state < end; ++state)
        leaders[state] = order_[blocks_[states_[state].block].begin];
    });
  }

 private:
  static constexpr LetterWeight kUntouched = ~LetterWeight{0};

  struct Member {
    LetterWeight weight;  // of its edges into the splitter
    StateId block;
    StateId place;  // in `order_`
  };
  // A stretch of `order_`, with its touched states first.
  struct Block {
    StateId begin;
    StateId size;
    StateId touched;
  };

  [[nodiscard]] bool alone(StateId state) const { return blocks_[states_[state].block].size == 1; }

  void reverse_edges(const AutomatonData& automaton, const LetterWeights& weights) {
    const StateGraph graph = StateGraph::of(automaton);
    incoming_.count(order_.size(), order_.size(), budget_, [&](StateId state, const auto& add) {
      if (!alone(state)) std::ranges::for_each(graph.successors(state), add);
    });
    incoming_weights_ = {incoming_.size(), budget_};
    std::vector<std::uint64_t> labels;
    incoming_.fill(order_.size(), budget_, [&](StateId state, const auto& add) {
      if (alone(state)) return;
      weights.split().read_source(state, labels, budget_);
      const std::uint64_t* label = labels.data();
      for (const StateId target : graph.successors(state)) {
        ticker_.tick();
        incoming_weights_[add(target)] = weights.of_label(label);
        label += weights.split().source_words();
      }
    });
  }

  void weigh_edges_into(const Block& splitter) {
    for (const StateId target : std::span(&order_[splitter.begin], splitter.size)) {
      ticker_.tick();
      for (auto edge = incoming_.first(target); edge < incoming_.first(target + 1); ++edge) {
        ticker_.tick();
        LetterWeight& sum = states_[incoming_.source(edge)].weight;
        if (sum == kUntouched) {
          if (alone(incoming_.source(edge))) continue;
          touched_states_.push_back(incoming_.source(edge));
          sum = 0;
        }
        sum = add_weights(sum, incoming_weights_[edge]);
      }
    }
  }

  void move_to_front(StateId state) {
    ticker_.tick();
    Member& member = states_[state];
    Block& block = blocks_[member.block];
    if (block.touched == 0) touched_blocks_.push_back(member.block);
    const StateId front = block.begin + block.touched++;
    states_[order_[front]].place = member.place;
    std::swap(order_[front], order_[member.place]);
    member.place = front;
  }

  // Sorting skips the weight of a majority, so a state is sorted only when its block is about to halve.
  void group_by_weight(std::span<StateId> touched) {
    LetterWeight candidate = 0;
    std::size_t lead = 0;
    for (const StateId state : touched) {
      if (lead == 0) candidate = states_[state].weight;
      lead = states_[state].weight == candidate ? lead + 1 : lead - 1;
    }
    if (lead == touched.size()) return;
    const auto rest = std::partition(touched.begin(), touched.end(),
                                     [&](StateId state) { return states_[state].weight == candidate; });
    std::sort(rest, touched.end(), [&](StateId left, StateId right) {
      ticker_.tick();
      return states_[left].weight < states_[right].weight;
    });
    for (const StateId& state : touched) states_[state].place = static_cast<StateId>(&state - order_.data());
  }

  void split(StateId number) {
    const Block whole = blocks_[number];
    group_by_weight({&order_[whole.begin], whole.touched});
    const StateId touched_end = whole.begin + whole.touched;
    Block largest{touched_end, whole.size - whole.touched, 0};
    for (StateId begin = whole.begin, end = begin; begin < touched_end; begin = end) {
      while (end < touched_end && states_[order_[end]].weight == states_[order_[begin]].weight) ++end;
      Block part{begin, end - begin, 0};
      if (part.size > largest.size) std::swap(part, largest);
      if (part.size != 0) add_block(part);
    }
    blocks_[number] = largest;
  }

  void add_block(const Block& block) {
    for (const StateId state : std::span(&order_[block.begin], block.size)) states_[state].block = block_count_;
    blocks_[block_count_++] = block;
  }

  Budget& budget_;
  Ticker ticker_;
  Buffer<Member> states_;
  Buffer<StateId> order_;
  Buffer<Block> blocks_;
  StateId block_count_ = 0;
  ReversedEdges incoming_;
  Buffer<LetterWeight> incoming_weights_;
  std::vector<StateId> touched_states_;
  std::vector<StateId> touched_blocks_;
};

}  // namespace

Buffer<LetterWeight> weigh_states(const AutomatonData& automaton, const LetterWeights& weights, Budget& budget) {
  Buffer<LetterWeight> sums(automaton.state_count(), budget);
  parallel_for(sums.size(), kStatesPerGrouping, budget, [&](std::size_t begin, std::size_t end) {
    Ticker ticker(budget);
    LetterWeights::Scratch scratch;
    for (std::size_t state = begin; state < end; ++state) sums[state] = weights.of_state(state, scratch, ticker);
  });
  return sums;
}

Buffer<StateId> find_leaders(const AutomatonData& automaton, const Buffer<Colour>& colours,
                             const LetterWeights& weights, Buffer<LetterWeight> state_weights, Budget& budget) {
  parallel_for(colours.size(), kStatesPerGrouping, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      state_weights[state] = state_weights[state] << 1 | (colours[state].accepting ? 1 : 0);
    }
  });
  Buffer<StateId> leaders = group_by_signature(std::exchange(state_weights, {}), budget);
  ClassSplitter refinement(leaders, budget);
  refinement.run(automaton, weights);
  refinement.write_leaders(leaders);
  return leaders;
}

}  // namespace stcsp::detail
