// A checkpoint is the set of nodes and nothing else, so any number of ranks, threads and any store can go on from it.
//
// The file is 64-bit little-endian words: a Header, from version 2 on the model's digest, and then blocks up to one of
// no records. A block is the number of its records, a checksum of them that is seeded with the one before, and the
// records: each a Mark and a key.
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <system_error>

#include "cluster/stages.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::cluster {
namespace {

constexpr std::array<char, 16> kCheckpointMagic{"stcsp-mpi-nodes"};
constexpr std::uint64_t kCheckpointVersion = 2;
constexpr std::size_t kBlockWords = std::size_t{1} << 17;

enum Mark : std::uint64_t { kUnexpanded, kExpanded, kDead };

struct Header {
  std::array<char, 16> magic = kCheckpointMagic;
  std::uint64_t version = kCheckpointVersion;
  std::uint64_t digest = 0;  // of the model and the step together
  std::uint64_t edges = 0;
  std::uint64_t failures = 0;
};

struct BlockHead {
  std::uint64_t records = 0;
  std::uint64_t checksum = 0;
};

std::size_t block_records(const Shard& shard) { return kBlockWords / (shard.step.key_words + 1) + 1; }

std::string_view bytes_of(const std::vector<std::uint64_t>& words) {
  return {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(std::uint64_t)};
}

class CheckpointWriter {
 public:
  CheckpointWriter(const std::string& path, const Header& header, std::uint64_t model_digest, std::size_t record_words)
      : file_(path),
        record_bytes_(record_words * 8),
        checksum_(XXH3_64bits_withSeed(&header, sizeof(header), model_digest)) {
    file_.stream().write(reinterpret_cast<const char*>(&header), sizeof(header));
    file_.stream().write(reinterpret_cast<const char*>(&model_digest), sizeof(model_digest));
  }

  void add_block(std::string_view records) {
    checksum_ = XXH3_64bits_withSeed(records.data(), records.size(), checksum_);
    const BlockHead head{records.size() / record_bytes_, checksum_};
    file_.stream().write(reinterpret_cast<const char*>(&head), sizeof(head)) << records;
  }

  void commit() {
    add_block("");
    file_.commit();
  }

 private:
  OutputFile file_;
  std::size_t record_bytes_;
  std::uint64_t checksum_;
};

class CheckpointReader {
 public:
  CheckpointReader(const std::string& path, SearchDigest digest, const Shard& shard)
      : path_(path), shard_(shard), file_(path, std::ios::binary) {
    if (!file_) throw InputError("cannot read '" + path + "': " + std::generic_category().message(errno));
    if (!read(&header_, sizeof(header_)) || header_.magic != kCheckpointMagic) {
      refuse("is no checkpoint of stcsp-solve-mpi");
    }
    if (header_.version == 0 || header_.version > kCheckpointVersion)
      refuse("is a checkpoint of a later version of stcsp");
    // Version 1 cannot tell another model from another encoding, so it is never refused.
    std::uint64_t model_digest = 0;
    if (header_.version != 1) {
      if (!read(&model_digest, sizeof(model_digest))) refuse_damage();
      if (model_digest != digest.model) refuse("is a checkpoint of another model, or of another --prefix");
    }
    checksum_ = XXH3_64bits_withSeed(&header_, sizeof(header_), model_digest);
  }

  [[nodiscard]] const Header& header() const { return header_; }

  // Empty at the end.
  std::vector<std::uint64_t> next_block() {
    const std::size_t width = shard_.step.key_words + 1;
    BlockHead head;
    if (!read(&head, sizeof(head)) || head.records > block_records(shard_)) refuse_damage();
    std::vector<std::uint64_t> words(head.records * width);
    if (!read(words.data(), words.size() * 8)) refuse_damage();
    checksum_ = XXH3_64bits_withSeed(words.data(), words.size() * 8, checksum_);
    if (checksum_ != head.checksum) refuse_damage();
    for (std::size_t start = 0; start < words.size(); start += width) {
      if (words[start] > kDead || !fits(&words[start + 1])) refuse_damage();
    }
    return words;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { throw InputError("'" + path_ + "' " + cause); }
  [[noreturn]] void refuse_damage() const { refuse("is damaged or cut short"); }

  bool read(void* target, std::size_t bytes) {
    return static_cast<bool>(file_.read(static_cast<char*>(target), static_cast<std::streamsize>(bytes)));
  }

  [[nodiscard]] bool fits(const std::uint64_t* key) const {
    const std::size_t bits = shard_.step.key_bits;
    for (std::size_t word = bits / 64; word < shard_.step.key_words; ++word) {
      if (key[word] >> (word == bits / 64 ? bits % 64 : 0) != 0) return false;
    }
    return true;
  }

  std::string path_;
  const Shard& shard_;
  std::ifstream file_;
  Header header_;
  std::uint64_t checksum_ = 0;
};

WordsByRank sort_by_owner(const RankContext& context, const std::vector<std::uint64_t>& records) {
  const std::size_t width = context.shard.step.key_words + 1;
  std::vector<std::vector<std::uint64_t>> shares(context.group.size());
  for (const std::uint64_t* record = records.data(); record != records.data() + records.size(); record += width) {
    std::vector<std::uint64_t>& share = shares[context.shard.partition.owner(record + 1)];
    share.insert(share.end(), record, record + width);
  }
  WordsByRank by_rank{{}, {0}};
  for (const std::vector<std::uint64_t>& share : shares) {
    by_rank.words.insert(by_rank.words.end(), share.begin(), share.end());
    by_rank.starts.push_back(by_rank.words.size());
  }
  return by_rank;
}

void restore_nodes(const RankContext& context, const std::vector<std::uint64_t>& records) {
  Shard& shard = context.shard;
  const std::size_t width = shard.step.key_words + 1;
  detail::parallel_for(records.size() / width, kBatchItems, context.budget, [&](std::size_t begin, std::size_t end) {
    std::vector<std::uint64_t> keys;
    for (const std::uint64_t* record = &records[begin * width]; keys.size() < (end - begin) * (width - 1);) {
      keys.insert(keys.end(), record + 1, record + width);
      record += width;
    }
    std::vector<NodeId> unexpanded;
    for (const NodeId node : shard.look_up(detail::worker_index(), keys.data(), end - begin)) {
      const std::uint64_t mark = records[begin++ * width];
      if (mark == kUnexpanded) unexpanded.push_back(node);
      if (mark == kExpanded) shard.set_status(node, NodeStatus::Restored);
      if (mark == kDead) shard.set_status(node, NodeStatus::Dead);
    }
    shard.frontier.push(unexpanded);
  });
}

}  // namespace

// Polls no budget, as a limit is one reason to be here.
void save_checkpoint(const RankContext& context, const std::string& path, SearchDigest digest) {
  Shard& shard = context.shard;
  const std::size_t words = shard.step.key_words;
  const Header header{.digest = digest.model ^ digest.step,
                      .edges = context.group.sum(shard.edges),
                      .failures = context.group.sum(shard.failures)};
  std::unique_ptr<CheckpointWriter> writer;
  if (context.group.is_root()) writer = std::make_unique<CheckpointWriter>(path, header, digest.model, words + 1);
  const std::uint64_t most_ids = std::ranges::max(context.group.gather(shard.id_bound()));
  std::vector<std::uint64_t> records;
  for (std::uint64_t first = 0; first < most_ids; first += block_records(shard)) {
    records.clear();
    const std::uint64_t end = std::min<std::uint64_t>(shard.id_bound(), first + block_records(shard));
    for (auto node = static_cast<NodeId>(first); node < end; ++node) {
      const NodeStatus status = shard.status(node);
      if (status == NodeStatus::Absent) continue;
      records.push_back(status == NodeStatus::Found ? kUnexpanded : status == NodeStatus::Dead ? kDead : kExpanded);
      records.insert(records.end(), shard.key(node), shard.key(node) + words);
    }
    context.group.send_to_root(bytes_of(records), [&](std::string_view bytes) {
      if (!bytes.empty()) writer->add_block(bytes);
    });
  }
  context.group.synchronise();
  if (writer) writer->commit();
}

bool load_checkpoint(const RankContext& context, const std::string& path, SearchDigest digest) {
  std::unique_ptr<CheckpointReader> reader;
  if (context.group.is_root()) reader = std::make_unique<CheckpointReader>(path, digest, context.shard);
  if (context.group.sum(reader && reader->header().digest != (digest.model ^ digest.step) ? 1 : 0) != 0) return false;
  if (reader) {
    context.shard.edges = reader->header().edges;
    context.shard.failures = reader->header().failures;
  }
  while (true) {
    const std::vector<std::uint64_t> records = reader ? reader->next_block() : std::vector<std::uint64_t>();
    if (context.group.sum(records.size()) == 0) break;
    restore_nodes(context, context.group.exchange(sort_by_owner(context, records)).words);
  }
  if (context.group.sum(context.messages.here.nodes) == 0) throw InputError("'" + path + "' holds no node");
  return true;
}

}  // namespace stcsp::cluster
