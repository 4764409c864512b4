#include "explore/ordered/ordered_search.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "explore/expansion/expansion_driver.hpp"
#include "explore/ordered/key_chunks.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kPiecesPerCore = 8;
constexpr std::size_t kWordsPerPiece = std::size_t{1} << 14;
// The sizes come from the round before. Where the degree has jumped since, a piece or a round ends at this many times
// its size.
constexpr std::size_t kMostOverrun = 4;
// The step is slow on fewer nodes, and fewer edges are done sooner than another thread could begin.
constexpr std::size_t kFewestPieceNodes = 128;
// A stop loses the round that it meets.
constexpr std::chrono::milliseconds kLongRound{200};
constexpr std::size_t kKeyWordsPerChunk = std::size_t{1} << 15;

}  // namespace

// Consecutive nodes that one thread expands. An edge is open if its target had no number, and then has the id instead.
struct OrderedSearch::Piece {
  StateRun run;
  std::vector<std::uint64_t> open;  // for each open edge, its place and then its target's key
  std::size_t replayed = 0;

  [[nodiscard]] std::size_t words() const { return run.targets.size() + run.labels.size() + open.size(); }
};

class alignas(64) OrderedSearch::Worker {
 public:
  explicit Worker(OrderedSearch& search)
      : search_(search),
        step_(search.step_),
        index_(worker_index()),
        driver_(step_, search.budget_, [&search] { return search.unfinished_pieces_ < search.cores_; }),
        keys_(kMaxChildren * step_.key_words) {}

  // It may take fewer than `count` nodes, but at least one.
  void expand(std::uint64_t first, std::size_t count, Piece& piece) {
    StateRun& run = piece.run;
    run.first_number = first;
    run.first_edge.assign(count + 1, 0);
    run.labels.clear();
    piece.open.clear();
    piece.replayed = edges_ = 0;
    count = search_.earlier_.edges ? replay_or_step(*search_.earlier_.edges, count, piece) : step(0, count, piece);
    run.first_edge.resize(count + 1);
    run.accepting.resize(count);
    for (std::size_t node = 0; node < count; ++node) {
      run.accepting[node] = search_.kinds_[first + node] == NodeKind::Accepting ? 1 : 0;
      // A node with no child ends where the one before it does.
      run.first_edge[node + 1] = std::max(run.first_edge[node + 1], run.first_edge[node]);
    }
    const std::size_t edges = run.first_edge.back();
    run.targets.resize(edges);
    run.labels.resize(edges * search_.log_->layout.words);
    const std::size_t entry = 1 + step_.key_words;
    while (!piece.open.empty() && piece.open[piece.open.size() - entry] >= edges) {
      piece.open.resize(piece.open.size() - entry);
    }
  }

 private:
  [[nodiscard]] bool is_full(const Piece& piece) const {
    return edges_ + piece.run.labels.size() + piece.open.size() > kMostOverrun * kWordsPerPiece;
  }

  // These two return the end of the nodes that are whole.
  std::size_t step(std::size_t begin, std::size_t end, Piece& piece) {
    std::size_t whole = begin;
    const auto sink = [&](const Children& children) {
      constexpr std::uint64_t kWorkPerChild = 25;
      search_.budget_.spend(kWorkPerChild * children.count);
      step_.key_words == 1 ? take<1>(children, begin, piece) : take<0>(children, begin, piece);
      whole = begin + children.parents[children.count - 1];
    };
    const auto go_on = [&](std::uint64_t /*work*/) { return whole == 0 || !is_full(piece); };
    const std::span keys(search_.key_of(piece.run.first_number + begin), (end - begin) * step_.key_words);
    BatchPath position;
    return driver_.expand(keys, position, std::cref(go_on), std::cref(sink)) ? end : whole;
  }

  std::size_t replay_or_step(const SearchGraph& graph, std::size_t nodes, Piece& piece) {
    const std::size_t words = step_.key_words;
    std::vector<NodeId> ids(nodes);
    for (std::size_t node = 0; node < ids.size(); node += kMaxChildren) {
      search_.nodes_->find_or_add(index_, search_.key_of(piece.run.first_number + node),
                                  std::min(kMaxChildren, ids.size() - node), &ids[node], new_places_.data());
    }
    const auto has_edges = [&](NodeId id) { return id < graph.id_bound() && graph.kind(id) != NodeKind::Unused; };
    StateRun loaded{.layout = &step_.layout};
    std::vector<std::uint64_t> keys(kMaxChildren * words);
    const std::array<std::uint32_t, kMaxChildren> first_parent{};
    for (std::size_t begin = 0, end = 1; begin < ids.size(); begin = end++) {
      if (is_full(piece)) return begin;
      if (!has_edges(ids[begin])) {
        while (end < ids.size() && !has_edges(ids[end])) ++end;
        if (const std::size_t whole = step(begin, end, piece); whole != end) return whole;
        continue;
      }
      ++piece.replayed;
      graph.load({&ids[begin], 1}, loaded, search_.budget_);
      for (std::size_t edge = 0; edge < loaded.targets.size(); edge += kMaxChildren) {
        const std::size_t count = std::min(kMaxChildren, loaded.targets.size() - edge);
        for (std::size_t child = 0; child < count; ++child) {
          std::copy_n(&search_.earlier_.keys[loaded.targets[edge + child] * words], words, &keys[child * words]);
        }
        take<0>({count, first_parent.data(), keys.data(), loaded.label(edge)}, begin, piece);
      }
    }
    return nodes;
  }

  // The parents count from node `begin` of the piece. `Words` is 0 for keys of any length.
  template <std::size_t Words>
  void take(const Children& children, std::size_t begin, Piece& piece) {
    const std::size_t words = Words != 0 ? Words : step_.key_words;
    const std::size_t count = children.count;
    const std::size_t before = std::exchange(edges_, edges_ + count);
    StateRun& run = piece.run;
    if (run.targets.size() < edges_) {
      reserve_more(run.targets, edges_ - run.targets.size(), search_.budget_);
      run.targets.resize(edges_);
    }
    const std::size_t label_words = count * search_.log_->layout.words;
    reserve_more(run.labels, label_words, search_.budget_);
    run.labels.insert(run.labels.end(), children.labels, children.labels + label_words);

    // A child that equals its parent needs no look-up.
    const std::uint64_t first_parent = run.first_number + begin;
    const std::uint64_t* const parent_keys = search_.key_of(first_parent);
    const std::uint64_t* const child_keys = children.keys;
    const std::uint32_t* const parents = children.parents;
    std::uint64_t* const targets = run.targets.data() + before;
    std::uint64_t* const ends = run.first_edge.data() + begin + 1;
    std::uint64_t* const keys = keys_.data();
    std::size_t asked = 0;
    for (std::uint32_t child = 0; child < count; ++child) {
      const std::size_t parent = parents[child];
      std::uint64_t difference = 0;
      for (std::size_t word = 0; word < words; ++word) {
        const std::uint64_t bits = child_keys[child * words + word];
        keys[asked * words + word] = bits;
        difference |= bits ^ parent_keys[parent * words + word];
      }
      targets[child] = first_parent + parent;
      ends[parent] = before + child + 1;
      places_[asked] = child;
      asked += difference != 0 ? 1 : 0;
    }
    if (asked == 0) return;

    search_.nodes_->find_or_add(index_, keys, asked, ids_.data(), new_places_.data());
    const NodeId* const numbers = search_.numbers_.data();
    const std::size_t last = search_.numbers_.size() - 1;  // which has no number
    std::size_t opened = 0;
    for (std::uint32_t place = 0; place < asked; ++place) {
      const NodeId number = numbers[std::min<std::size_t>(ids_[place], last)];
      targets[places_[place]] = number - 1;
      new_places_[opened] = place;
      opened += number == 0 ? 1 : 0;
    }
    reserve_more(piece.open, opened * (1 + words), search_.budget_);
    piece.open.resize(piece.open.size() + opened * (1 + words));
    std::uint64_t* open = piece.open.data() + piece.open.size() - opened * (1 + words);
    for (const std::uint32_t place : std::span(new_places_).first(opened)) {
      targets[places_[place]] = ids_[place];
      *open++ = before + places_[place];
      for (std::size_t word = 0; word < words; ++word) *open++ = keys[place * words + word];
    }
  }

  OrderedSearch& search_;
  const Step& step_;
  unsigned index_;
  ExpansionDriver driver_;
  std::size_t edges_ = 0;  // of the piece so far
  // The children that differ from their parent.
  std::vector<std::uint64_t> keys_;
  std::array<std::uint32_t, kMaxChildren> places_{};
  std::array<NodeId, kMaxChildren> ids_{};
  std::array<std::uint32_t, kMaxChildren> new_places_{};
};

OrderedSearch::OrderedSearch(const Step& step, const Setup& setup, Budget& budget)
    : step_(step),
      budget_(budget),
      logs_keys_(setup.saved),
      nodes_(std::make_unique<NodeSet>(step, setup.store, worker_count(), budget)),
      log_(
          std::make_unique<BlockLog>(BlockLog{setup.variables, setup.variables.empty() ? LabelLayout{} : step.layout})),
      cutter_(*log_, chunks_),
      workers_(worker_count()),
      pieces_(kPiecesPerCore * cores_) {
  nodes_->expect_short_memory();
}

OrderedSearch::~OrderedSearch() = default;

void OrderedSearch::start() {
  nodes_->restore(step_.initial_key.data(), &kRootNode, 1);
  start(EarlierWork{});
}

void OrderedSearch::start(EarlierWork earlier) {
  earlier_ = std::move(earlier);
  make_room(1);
  std::ranges::copy(step_.initial_key, key_of(0));
  kinds_[0] = kind_of(step_, key_of(0));
  numbers_[kRootNode] = found_ = 1;
}

// For that many more numbers. The last entry of `numbers_` is beyond every id, and stands for those still to come.
void OrderedSearch::make_room(std::size_t nodes) {
  const std::uint64_t needed_from = logs_keys_ ? std::min(expanded_, logged_keys_) : expanded_;
  if (2 * (needed_from - queue_start_) > found_ - needed_from) {
    std::memmove(queue_.data(), queue_.data() + (needed_from - queue_start_) * step_.key_words,
                 (found_ - needed_from) * step_.key_words * sizeof(std::uint64_t));
    queue_start_ = needed_from;
  }
  numbers_.grow_to(nodes_->id_bound() + 1, budget_);
  kinds_.grow_to(found_ + nodes, budget_);
  queue_.grow_to((found_ + nodes - queue_start_) * step_.key_words, budget_);
}

bool OrderedSearch::run(std::optional<Clock::time_point> pause) {
  TaskGroup tasks;
  tasks.run_and_wait([&] {
    while (expanded_ < found_ && !tasks.failed()) {
      run_round(tasks);
      if (pause && Clock::now() >= *pause) break;
    }
    if (expanded_ == found_) cutter_.finish();
    chunks_.launch(tasks);
  });
  chunks_.drain();
  return expanded_ == found_;
}

// Returns the pieces that hold the next nodes, with no gap.
std::span<OrderedSearch::Piece> OrderedSearch::expand_pieces() {
  const std::size_t waiting = found_ - expanded_;
  const std::size_t shares = std::clamp<std::size_t>(waiting / kFewestPieceNodes, 1, 2 * cores_ - 1);
  const std::size_t grain = std::min(piece_nodes_, (waiting + shares - 1) / shares);
  const std::size_t count = std::min(waiting, grain * pieces_.size());
  std::atomic<std::size_t> words{0};
  const auto expand = [&](std::size_t begin, std::size_t end) {
    Piece& piece = pieces_[begin / grain];
    piece.run.accepting.clear();
    if (begin == 0 || words <= kMostOverrun * kWordsPerPiece * pieces_.size()) {
      std::unique_ptr<Worker>& worker = workers_[worker_index()];
      if (!worker) worker = std::make_unique<Worker>(*this);
      worker->expand(expanded_ + begin, end - begin, piece);
      words += piece.words();
    }
    --unfinished_pieces_;
  };
  const Clock::time_point began = Clock::now();
  unfinished_pieces_ = (count + grain - 1) / grain;
  parallel_for(count, grain, budget_, std::cref(expand));

  std::size_t used = 0;
  std::size_t nodes = 0;
  std::size_t used_words = 0;
  for (; nodes < count && nodes == used * grain && pieces_[used].run.state_count() != 0; ++used) {
    nodes += pieces_[used].run.state_count();
    used_words += pieces_[used].words();
  }
  const std::size_t most = Clock::now() - began > kLongRound ? grain / 2 : std::max(piece_nodes_, 2 * grain);
  piece_nodes_ = std::max<std::size_t>(1, std::min(most, kWordsPerPiece * nodes / (used_words + nodes)));
  return {pieces_.data(), used};
}

void OrderedSearch::run_round(TaskGroup& tasks) {
  const std::span<Piece> pieces = expand_pieces();
  chunks_.launch(tasks);
  std::size_t open = 0;
  for (const Piece& piece : pieces) open += piece.open.size() / (1 + step_.key_words);
  make_room(std::min<std::size_t>(open, nodes_->id_bound() - found_));
  runs_.clear();
  for (Piece& piece : pieces) {
    number(piece);
    runs_.push_back(&piece.run);
    if (piece.open.size() < kManyWords) continue;
    piece.open = std::vector<std::uint64_t>();
    budget_.admit(piece.words() * sizeof(std::uint64_t));
  }
  cutter_.add(runs_);
  for (const Piece& piece : pieces) {
    count_edges(piece.run);
    budget_.count_nodes(0, piece.run.state_count());
    replayed_ += piece.replayed;
  }

  if (earlier_.edges && replayed_ == earlier_.expanded) {
    earlier_.edges.reset();
    earlier_.keys = {};
  }
  for (Piece& piece : pieces_) {
    if (piece.run.targets.size() + piece.run.labels.size() >= kManyWords) piece = {};
  }
  if (logs_keys_ && (found_ - logged_keys_) * step_.key_words >= kKeyWordsPerChunk) log_keys();
  log_->blocks.bytes.spill(budget_);
  keys_.bytes.spill(budget_);
}

void OrderedSearch::number(Piece& piece) {
  const std::size_t words = step_.key_words;
  std::uint64_t* const targets = piece.run.targets.data();
  NodeId* const numbers = numbers_.data();
  std::uint64_t found = found_;
  std::uint64_t* key = queue_.data() + (found - queue_start_) * words;
  for (const std::uint64_t *open = piece.open.data(), *const end = open + piece.open.size(); open != end;
       open += 1 + words) {
    NodeId& number = numbers[targets[*open]];
    if (number == 0) {
      kinds_[found] = kind_of(step_, open + 1);
      number = static_cast<NodeId>(++found);
      for (std::size_t word = 0; word < words; ++word) *key++ = open[1 + word];
    }
    targets[*open] = number - 1;
  }
  found_ = found;
}

void OrderedSearch::count_edges(const StateRun& run) {
  expanded_ += run.state_count();
  edges_ += run.targets.size();
  failures_ += run.dead_end_count();
}

void OrderedSearch::log_keys() {
  const std::size_t words = step_.key_words;
  for (std::size_t count = 0; logged_keys_ < found_; logged_keys_ += count) {
    count = std::min<std::uint64_t>(found_ - logged_keys_, 2 * kKeyWordsPerChunk / words);
    std::vector<std::uint64_t> keys(key_of(logged_keys_), key_of(logged_keys_) + count * words);
    chunks_.add(keys_, count, [first = logged_keys_, own = std::move(keys), words](TextBuffer& out, Budget&) {
      put_keys(out, first, own, words);
    });
  }
}

SavedSearch OrderedSearch::save() {
  log_keys();
  chunks_.drain();
  TextBuffer open_block;
  cutter_.put_open_block(open_block);
  return {log_->blocks, keys_, std::string(open_block.view())};
}

void OrderedSearch::describe(Statistics& statistics) const {
  nodes_->describe(statistics);
  statistics.expanded = expanded_ - (earlier_.edges ? replayed_ : std::min(expanded_, earlier_.expanded));
  statistics.edges = edges_;
  statistics.failures = failures_;
}

SearchGraph OrderedSearch::into_graph() && {
  nodes_.reset();
  numbers_ = {};
  queue_ = {};
  keys_ = {};
  earlier_ = {};
  pieces_.clear();
  return {std::move(log_), std::move(kinds_), edges_, failures_ != 0};
}

}  // namespace stcsp::detail
