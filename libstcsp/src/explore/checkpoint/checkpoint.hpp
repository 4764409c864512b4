// A search on disk. docs/architecture.md gives the format.
#pragma once

#include <array>
#include <cstdint>
#include <istream>
#include <ostream>
#include <string>

#include "explore/ordered/ordered_search.hpp"

namespace stcsp::detail {

inline constexpr std::array<char, 16> kCheckpointMagic{'s', 't', 'c', 's', 'p', '-', 'c', 'h',
                                                       'e', 'c', 'k', 'p', 'o', 'i', 'n', 't'};
// Versions 1 and 2 are only read. Their nodes are in no order, and version 2 has no edges.
inline constexpr std::uint64_t kNodesOnlyVersion = 2;
inline constexpr std::uint64_t kCheckpointVersion = 3;

// Holds the block that was open at a save. The next such chunk replaces it.
inline constexpr char kOpenBlockChunk = 'O';

struct CheckpointHeader {
  std::array<char, 16> magic = kCheckpointMagic;
  std::uint64_t version = kCheckpointVersion;
  std::uint64_t model_digest = 0;
  std::uint64_t step_digest = 0;
  // The bytes of chunks that count; in versions 1 and 2, a bound on the ids. 0 if the search had not begun.
  std::uint64_t extent = 0;

  friend bool operator==(const CheckpointHeader&, const CheckpointHeader&) = default;
};

struct SummedHeader {
  CheckpointHeader header;
  std::uint64_t checksum = 0;

  static SummedHeader of(const CheckpointHeader& header);
  friend bool operator==(const SummedHeader&, const SummedHeader&) = default;
};

// How much of a search a file holds.
struct CheckpointMark {
  CheckpointHeader header;
  std::uint64_t block_bytes = 0;
  std::uint64_t key_bytes = 0;
};

// These heed no limit, since they also run once one is met. With no `search`, the checkpoint says to begin afresh.
CheckpointMark write_checkpoint(std::ostream& out, const CheckpointHeader& digests, const SavedSearch* search);
// Adds what is new since `mark`. A kill leaves the file as it was before, or as it is after. Returns false, and
// changes nothing, unless `path` is the regular file that `mark` describes. Throws InputError if the disk refuses.
bool extend_checkpoint(const std::string& path, CheckpointMark& mark, const SavedSearch& search);

struct CheckpointSource {
  std::istream& in;
  const std::string& name;
  std::uint64_t model_digest;
  const Step& step;
};

struct Resumption {
  std::optional<CheckpointMark> mark;  // if the file can be extended
  std::string notice;                  // for the user, if some of the work must be done again
  bool had_edges = false;              // so that the file is worth more than a search that has not caught up with it
};

// Starts `search` from a checkpoint. Throws InputError if that is damaged or belongs to another model.
Resumption read_checkpoint(const CheckpointSource& source, OrderedSearch& search, Budget& budget);

// For nodes that are encoded otherwise than the step would. The search then starts afresh.
inline std::string searching_again(const std::string& name) {
  return "the checkpoint " + name + " encodes nodes as another release or other passes do; searching again";
}

}  // namespace stcsp::detail
