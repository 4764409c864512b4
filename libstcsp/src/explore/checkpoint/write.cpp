#include <xxhash.h>

#include <algorithm>
#include <vector>

#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"

namespace stcsp::detail {
namespace {

class SummedOutput {
 public:
  explicit SummedOutput(std::ostream& out) : out_(out) { XXH3_64bits_reset(&state_); }

  template <class T>
  void write(const T* items, std::size_t count) {
    if (count == 0) return;
    XXH3_64bits_update(&state_, items, count * sizeof(T));
    out_.write(reinterpret_cast<const char*>(items), static_cast<std::streamsize>(count * sizeof(T)));
  }
  void write_number(std::uint64_t number) { write(&number, 1); }
  void write_checksum() { write_number(XXH3_64bits_digest(&state_)); }

 private:
  XXH3_state_t state_{};
  std::ostream& out_;
};

void write_edges(SummedOutput& out, const Search& search, std::size_t label_words) {
  constexpr std::size_t kLabelsPerWrite = 1024;
  std::vector<std::uint64_t> labels(kLabelsPerWrite * label_words);
  for (const EdgeBlock* block : search.blocks()) {
    if (block->nodes.empty()) continue;
    out.write_number(block->nodes.size());
    out.write(block->nodes.data(), block->nodes.size());
    if (!search.keeps_edges()) continue;
    out.write(block->targets.data(), block->edges);
    for (std::size_t first = 0; first < block->edges; first += kLabelsPerWrite) {
      const std::size_t count = std::min(kLabelsPerWrite, block->edges - first);
      block->labels.read(first, count, label_words, labels.data());
      out.write(labels.data(), count * label_words);
    }
  }
  out.write_number(0);
}

void write_nodes(SummedOutput& out, const Store& store, std::size_t key_words) {
  std::vector<NodeId> ids;
  std::vector<std::uint64_t> keys;
  const auto flush = [&] {
    out.write_number(ids.size());
    out.write(ids.data(), ids.size());
    out.write(keys.data(), keys.size());
    ids.clear();
    keys.clear();
  };
  store.for_each([&](const std::uint64_t* key, NodeId id) {
    if (ids.size() == kMaxChildren) flush();
    ids.push_back(id);
    keys.insert(keys.end(), key, key + key_words);
  });
  if (!ids.empty()) flush();
  out.write_number(0);
}

}  // namespace

void write_checkpoint(std::ostream& out, std::uint64_t model_digest, const Step* step, const Search* search) {
  SummedOutput summed(out);
  CheckpointHeader header{.model_digest = model_digest};
  if (search != nullptr) {
    if (!search->keeps_edges()) header.version = kNodesOnlyVersion;
    header.step_digest = step_digest(*step);
    header.id_bound = search->nodes().id_bound();
  }
  summed.write(&header, 1);
  if (search != nullptr) {
    write_edges(summed, *search, step->layout.words);
    write_nodes(summed, search->nodes().store(), step->key_words);
  }
  summed.write_checksum();
}

}  // namespace stcsp::detail
