#include "explore/ordered/ordered_search.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "explore/ordered/key_chunks.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kPiecesPerCore = 8;
constexpr std::size_t kWordsPerPiece = std::size_t{1} << 14;
// The sizes come from the round before. Where the degree has jumped since, a piece or a round ends at this many times
// its size.
constexpr std::size_t kMostOverrun = 4;
// The step is slow on fewer nodes, and fewer edges are done sooner than another thread could begin.
constexpr std::size_t kFewestPieceNodes = 96;
// A stop loses the round that it meets.
constexpr std::chrono::milliseconds kLongRound{200};
constexpr std::size_t kKeyWordsPerChunk = std::size_t{1} << 15;

}  // namespace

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
  nodes_->set_fast_share(setup.fast_store_share);
}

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
std::span<Piece> OrderedSearch::expand_pieces() {
  const std::size_t waiting = found_ - expanded_;
  std::size_t shares = std::clamp<std::size_t>(waiting / kFewestPieceNodes, 1, pieces_.size());
  if (shares > cores_) shares -= shares % cores_;
  const std::size_t grain = std::min(piece_nodes_, (waiting + shares - 1) / shares);
  const std::size_t count = std::min(waiting, grain * pieces_.size());
  std::atomic<std::size_t> words{0};
  const auto expand = [&](std::size_t begin, std::size_t end) {
    Piece& piece = pieces_[begin / grain];
    piece.run.accepting.clear();
    if (begin == 0 || words <= kMostOverrun * kWordsPerPiece * pieces_.size()) {
      std::unique_ptr<PieceExpander>& worker = workers_[worker_index()];
      if (!worker) {
        const auto threads_idle = [this] { return unfinished_pieces_ < cores_; };
        worker = std::make_unique<PieceExpander>(step_, log_->layout.words, *nodes_, earlier_, budget_, threads_idle);
      }
      const std::span keys(key_of(expanded_ + begin), (end - begin) * step_.key_words);
      worker->expand({expanded_ + begin, keys, numbers_, kMostOverrun * kWordsPerPiece}, piece);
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
  workers_.clear();
  nodes_.reset();
  numbers_ = {};
  queue_ = {};
  keys_ = {};
  earlier_ = {};
  pieces_.clear();
  return {std::move(log_), std::move(kinds_), edges_, failures_ != 0};
}

}  // namespace stcsp::detail
