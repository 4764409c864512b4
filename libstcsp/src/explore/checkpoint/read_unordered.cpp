#include "explore/checkpoint/read_unordered.hpp"

#include <xxhash.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

// The bytes of a file from some place up to its checksum.
class BoundedInput {
 public:
  BoundedInput(std::istream& in, std::uint64_t from, Budget& budget) : in_(in), budget_(budget) {
    const std::streamoff size = in.seekg(0, std::ios::end).tellg();
    require_sound(size >= 0 && static_cast<std::uint64_t>(size) >= from + sizeof(std::uint64_t));
    left = static_cast<std::uint64_t>(size) - from - sizeof(std::uint64_t);
    in.seekg(static_cast<std::streamoff>(from));
  }

  // Sizes come from the file, so they are held against its length before any memory is taken.
  template <class T>
  std::vector<T> list(std::uint64_t count, std::size_t width = 1) {
    budget_.poll();
    require_sound(width == 0 || count <= left / sizeof(T) / width);
    const std::size_t bytes = count * width * sizeof(T);
    budget_.admit(bytes);
    std::vector<T> items(count * width);
    left -= bytes;
    require_sound(bytes == 0 || in_.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(bytes)));
    return items;
  }
  std::uint64_t number() { return list<std::uint64_t>(1)[0]; }
  void skip(std::uint64_t count, std::size_t bytes) {
    require_sound(count <= left / bytes);
    left -= count * bytes;
    in_.seekg(static_cast<std::streamoff>(count * bytes), std::ios::cur);
  }

  std::uint64_t left = 0;

 private:
  std::istream& in_;
  Budget& budget_;
};

class UnorderedReader {
 public:
  UnorderedReader(std::istream& in, const CheckpointHeader& header, const Step& step, Budget& budget)
      : in_(in, sizeof(header), budget),
        step_(step),
        budget_(budget),
        has_edges_(header.version != kNodesOnlyVersion),
        keeps_edges_(has_edges_ && in_.left <= memory_room(budget) / 2),
        log_(step.layout, budget) {
    require_sound(header.extent <= kIdCount);
    marks_ = {header.extent, budget};
    if (keeps_edges_) work_.keys = {header.extent * step.key_words, budget};
  }

  EarlierWork read(NodeSet& nodes) {
    while (read_edges()) {
    }
    while (read_keys(nodes)) {
    }
    require_sound(in_.left == 0 && (marks_[kRootNode] & kStored) != 0);
    require_sound(std::ranges::all_of(marks_, [](std::uint8_t marks) { return marks == 0 || (marks & kStored) != 0; }));
    if (keeps_edges_) work_.edges.emplace(std::move(log_.blocks), marks_.size(), budget_);
    return std::move(work_);
  }

 private:
  enum Mark : std::uint8_t { kStored = 1, kTarget = 2, kExpanded = 4 };

  // A node has each mark but kTarget once.
  void mark(NodeId id, Mark mark) {
    require_sound(id < marks_.size() && (marks_[id] & mark & ~kTarget) == 0);
    marks_[id] |= mark;
  }

  bool read_edges() {
    const std::vector<ExpandedNode> heads = in_.list<ExpandedNode>(in_.number());
    std::uint64_t edges = 0;
    for (const ExpandedNode& node : heads) {
      mark(node.id, kExpanded);
      edges += node.degree();
    }
    work_.expanded += heads.size();
    if (keeps_edges_ && !heads.empty()) {
      const std::vector<NodeId> targets = in_.list<NodeId>(edges);
      const std::vector<std::uint64_t> labels = in_.list<std::uint64_t>(edges, step_.layout.words);
      for (const NodeId target : targets) mark(target, kTarget);
      std::ranges::copy(targets, log_.append(edges, labels.data()));
      for (const ExpandedNode& node : heads) log_.close(node.id, node.degree(), node.accepting());
    } else if (has_edges_) {
      in_.skip(edges, sizeof(NodeId) + step_.layout.words * sizeof(std::uint64_t));
    }
    return !heads.empty();
  }

  bool read_keys(NodeSet& nodes) {
    const std::size_t words = step_.key_words;
    const std::uint64_t count = in_.number();
    require_sound(count <= kMaxChildren);
    const std::vector<NodeId> ids = in_.list<NodeId>(count);
    const std::vector<std::uint64_t> keys = in_.list<std::uint64_t>(count, words);
    for (std::size_t place = 0; place < count; ++place) {
      const std::span<const std::uint64_t> key(&keys[place * words], words);
      mark(ids[place], kStored);
      require_sound(step_.well_formed(key.data()) &&
                    (ids[place] != kRootNode || std::ranges::equal(key, step_.initial_key)));
      if (keeps_edges_) std::ranges::copy(key, &work_.keys[ids[place] * words]);
    }
    require_sound(count == 0 || nodes.restore(keys.data(), ids.data(), count));
    return count != 0;
  }

  BoundedInput in_;
  const Step& step_;
  Budget& budget_;
  bool has_edges_;
  bool keeps_edges_;
  Buffer<std::uint8_t> marks_;
  EdgeLog log_;
  EarlierWork work_;
};

}  // namespace

bool matches_its_checksum(std::istream& in, Budget& budget) {
  BoundedInput file(in, 0, budget);
  XXH3_state_t state{};
  XXH3_64bits_reset(&state);
  while (file.left != 0) {
    const std::vector<char> bytes = file.list<char>(std::min<std::uint64_t>(file.left, 1 << 16));
    XXH3_64bits_update(&state, bytes.data(), bytes.size());
  }
  file.left = sizeof(std::uint64_t);
  return file.number() == XXH3_64bits_digest(&state);
}

EarlierWork read_unordered(std::istream& in, const CheckpointHeader& header, const Step& step, NodeSet& nodes,
                           Budget& budget) {
  return UnorderedReader(in, header, step, budget).read(nodes);
}

}  // namespace stcsp::detail
