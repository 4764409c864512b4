// Starts an ordered search from its logs. They come from a file, so all in them is checked, on all threads.
#include <algorithm>
#include <array>
#include <mutex>
#include <numeric>
#include <utility>

#include "explore/ordered/key_chunks.hpp"
#include "explore/ordered/ordered_search.hpp"

namespace stcsp::detail {

void OrderedSearch::start(ChunkLog blocks, ChunkLog keys, std::string_view open_block) {
  log_->blocks = std::move(blocks);
  keys_ = std::move(keys);
  const std::uint64_t in_blocks = log_->blocks.item_count();
  require_sound(keys_.item_count() != 0 && in_blocks <= keys_.item_count() && keys_.item_count() < kIdCount);
  restore_keys(in_blocks);

  std::mutex mutex;
  const auto check = [&](const StateRun& run) {
    require_sound(run.state_count() != 0 && run.state_count() <= found_ - run.first_number);
    for (std::size_t node = 0; node < run.state_count(); ++node) {
      require_sound((run.accepting[node] != 0) == (kinds_[run.first_number + node] == NodeKind::Accepting));
    }
    const std::lock_guard lock(mutex);
    count_edges(run);
  };
  std::vector<std::unique_ptr<BlockLogReader>> readers(worker_count());
  parallel_for(log_->blocks.chunk_count(), 1, budget_, [&](std::size_t block, std::size_t /*end*/) {
    std::unique_ptr<BlockLogReader>& reader = readers[worker_index()];
    if (!reader) reader = std::make_unique<BlockLogReader>(*log_, found_, budget_);
    check(reader->block(block, true));
    budget_.count_work("block", block, log_->blocks.chunk_count());
  });
  if (!open_block.empty()) {
    StateRun run{.variables = log_->variables, .layout = &log_->layout};
    BlockDecoder(budget_).decode(read_block_head(open_block, log_->variables), found_, run);
    require_sound(run.first_number == in_blocks);
    check(run);
    const StateRun* const only = &run;
    cutter_.add({&only, 1});
  }
  earlier_.expanded = expanded_;
  budget_.count_nodes(0, expanded_);
  if (!logs_keys_) keys_ = {};
}

// A node's id is then its number. The keys from `frontier` on are also queued.
void OrderedSearch::restore_keys(std::uint64_t frontier) {
  const std::size_t words = step_.key_words;
  const std::uint64_t count = keys_.item_count();
  numbers_.grow_to(count + 1, budget_);
  kinds_.grow_to(count, budget_);
  queue_.grow_to((count - frontier) * words, budget_);
  queue_start_ = frontier;
  parallel_for(keys_.chunk_count(), 1, budget_, [&](std::size_t chunk, std::size_t /*end*/) {
    std::string buffer;
    std::vector<std::uint64_t> keys;
    const std::uint64_t first_node = read_keys(keys_.read(chunk, buffer), words, keys, budget_);
    const std::size_t key_count = keys.size() / words;
    require_sound(chunk != 0 || std::ranges::equal(step_.initial_key, std::span(keys).first(words)));
    for (std::size_t place = 0; place < key_count; ++place) {
      const std::uint64_t node = first_node + place;
      const std::uint64_t* const key = &keys[place * words];
      require_sound(step_.well_formed(key));
      numbers_[node] = static_cast<NodeId>(node + 1);
      kinds_[node] = kind_of(step_, key);
      if (node >= frontier) std::copy_n(key, words, key_of(node));
    }
    std::array<NodeId, kMaxChildren> ids{};
    for (std::size_t place = 0; place < key_count; place += kMaxChildren) {
      std::iota(ids.begin(), ids.end(), static_cast<NodeId>(first_node + place));
      require_sound(nodes_->restore(&keys[place * words], ids.data(), std::min(kMaxChildren, key_count - place)));
    }
  });
  found_ = logged_keys_ = count;
}

}  // namespace stcsp::detail
