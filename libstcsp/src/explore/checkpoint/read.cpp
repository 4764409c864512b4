#include <xxhash.h>

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"
#include "stcsp/error.hpp"
#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

class CheckpointReader {
 public:
  CheckpointReader(std::istream& in, const std::string& name, const Step& step, Budget& budget)
      : in_(in), name_(name), step_(step), budget_(budget), done_(step.layout, budget), waiting_(step.key_words) {}

  bool start(Search& search, std::uint64_t model_digest) {
    const CheckpointHeader header = read_checked_header();
    if (header.model_digest != model_digest) refuse("was saved for another model");
    if (header.id_bound == 0 || header.step_digest != step_digest(step_)) {
      search.start();
      return header.id_bound == 0;
    }
    require(header.id_bound < std::numeric_limits<NodeId>::max());
    marks_ = Buffer<std::uint8_t>(header.id_bound, budget_);
    has_edges_ = header.version != kNodesOnlyVersion;
    const std::uint64_t left_at_edges = left_;
    for_each_block([&](const std::vector<ExpandedNode>& heads, std::uint64_t edges) {
      for (const ExpandedNode& node : heads) mark(node.id, node.accepting() ? kExpanded | kAccepting : kExpanded);
      skip_edges(edges);
    });
    while (read_nodes(search.nodes())) {
    }
    require(left_ == 0 && (marks_[kRootNode] & kStored) != 0);
    // The nodes come first, as the search needs them, and the edges only if there is still room.
    const auto read_log = [&](bool with_edges) {
      done_ = search.new_log();
      if (!with_edges) done_.drop_edges();
      in_.seekg(sizeof(header));
      left_ = left_at_edges;
      for_each_block([&](const std::vector<ExpandedNode>& heads, std::uint64_t edges) { log_block(heads, edges); });
    };
    if (!has_edges_ || !fits_in_memory([&] { read_log(true); })) read_log(false);
    require(std::ranges::all_of(marks_, [](std::uint8_t marks) { return marks == 0 || (marks & kStored) != 0; }));
    search.start(std::move(done_), std::move(waiting_));
    return true;
  }

 private:
  enum Mark : std::uint8_t { kStored = 1, kTarget = 2, kExpanded = 4, kAccepting = 8 };

  [[noreturn]] void refuse(const std::string& why) const { throw InputError("the checkpoint " + name_ + " " + why); }
  void require(bool sound) const {
    if (!sound) refuse("is damaged or cut short");
  }

  template <class T>
  void read(T* items, std::size_t count) {
    budget_.poll();
    require(count <= left_ / sizeof(T));
    left_ -= count * sizeof(T);
    require(count == 0 || in_.read(reinterpret_cast<char*>(items), static_cast<std::streamsize>(count * sizeof(T))));
  }
  // Sizes come from the file, so they are held against its length before any memory is taken.
  template <class T>
  std::vector<T> read_list(std::uint64_t count, std::size_t width = 1) {
    require(count <= left_ / sizeof(T) / width);
    std::vector<T> list(count * width);
    read(list.data(), list.size());
    return list;
  }
  std::uint64_t read_number() { return read_list<std::uint64_t>(1)[0]; }

  // Verifies the whole file, and leaves it just after the header.
  CheckpointHeader read_checked_header() {
    const std::streamoff size = in_.seekg(0, std::ios::end).tellg();
    if (size < 0) refuse("is not a regular file");
    CheckpointHeader header{.magic = {}};
    in_.seekg(0).read(reinterpret_cast<char*>(&header), sizeof(header));
    if (header.magic != kCheckpointMagic) throw InputError(name_ + " is not a checkpoint");
    require(static_cast<std::uint64_t>(size) >= sizeof(header) + sizeof(std::uint64_t));
    if (header.version != kCheckpointVersion && header.version != kNodesOnlyVersion) {
      refuse("has version " + std::to_string(header.version) + ", and this stcsp reads versions 1 and 2");
    }
    const std::uint64_t summed = static_cast<std::uint64_t>(size) - sizeof(std::uint64_t);
    XXH3_state_t state{};
    XXH3_64bits_reset(&state);
    in_.seekg(0);
    for (left_ = summed; left_ != 0;) {
      const std::vector<char> bytes = read_list<char>(std::min<std::uint64_t>(left_, 1 << 16));
      XXH3_64bits_update(&state, bytes.data(), bytes.size());
    }
    left_ = sizeof(std::uint64_t);
    require(read_number() == XXH3_64bits_digest(&state));
    in_.seekg(sizeof(header));
    left_ = summed - sizeof(header);
    return header;
  }

  // A node has each mark but kTarget once.
  void mark(NodeId id, unsigned marks) {
    require(id < marks_.size() && (marks_[id] & marks & ~kTarget) == 0);
    marks_[id] |= marks;
  }

  // Reads the nodes of each edge block, and leaves its edges to `visit`.
  template <class Visit>
  void for_each_block(const Visit& visit) {
    while (true) {
      const std::vector<ExpandedNode> heads = read_list<ExpandedNode>(read_number());
      if (heads.empty()) return;
      std::uint64_t edges = 0;
      for (const ExpandedNode& node : heads) edges += node.degree();
      visit(heads, edges);
    }
  }

  void skip_edges(std::uint64_t edges) {
    if (!has_edges_) return;
    const std::uint64_t edge_bytes = sizeof(NodeId) + step_.layout.words * sizeof(std::uint64_t);
    require(edges <= left_ / edge_bytes);
    left_ -= edges * edge_bytes;
    in_.seekg(static_cast<std::streamoff>(edges * edge_bytes), std::ios::cur);
  }

  void log_block(const std::vector<ExpandedNode>& heads, std::uint64_t edges) {
    if (done_.keeps_edges()) {
      budget_.admit(edges * (sizeof(NodeId) + step_.layout.words * sizeof(std::uint64_t)));
      const std::vector<NodeId> targets = read_list<NodeId>(edges);
      const std::vector<std::uint64_t> labels = read_list<std::uint64_t>(edges * step_.layout.words);
      for (const NodeId target : targets) mark(target, kTarget);
      std::ranges::copy(targets, done_.append(edges, labels.data()));
    } else {
      skip_edges(edges);
    }
    for (const ExpandedNode& node : heads) done_.close(node.id, node.degree(), node.accepting());
  }

  bool read_nodes(NodeSet& nodes) {
    const std::uint64_t count = read_number();
    require(count <= kMaxChildren);
    const std::vector<NodeId> ids = read_list<NodeId>(count);
    const std::vector<std::uint64_t> keys = read_list<std::uint64_t>(count, step_.key_words);
    for (std::size_t place = 0; place < count; ++place) {
      const std::uint64_t* key = &keys[place * step_.key_words];
      mark(ids[place], kStored);
      require(step_.well_formed(key) &&
              (ids[place] != kRootNode || std::equal(key, key + step_.key_words, step_.initial_key.begin())));
      if ((marks_[ids[place]] & kExpanded) == 0) {
        waiting_.push(ids[place], key);
      } else {
        require(((marks_[ids[place]] & kAccepting) != 0) == step_.accepting(key));
      }
    }
    require(count == 0 || nodes.restore(keys.data(), ids.data(), count));
    return count != 0;
  }

  std::istream& in_;
  const std::string& name_;
  const Step& step_;
  Budget& budget_;
  std::uint64_t left_ = 0;  // bytes before the checksum
  bool has_edges_ = true;
  Buffer<std::uint8_t> marks_;
  EdgeLog done_;
  Frontier waiting_;
};

}  // namespace

bool read_checkpoint(std::istream& in, const std::string& name, std::uint64_t model_digest, const Step& step,
                     Search& search, Budget& budget) {
  return CheckpointReader(in, name, step, budget).start(search, model_digest);
}

}  // namespace stcsp::detail
