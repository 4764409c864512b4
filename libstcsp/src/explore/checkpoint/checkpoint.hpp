// A search on disk. docs/architecture.md gives the format.
#pragma once

#include <array>
#include <cstdint>
#include <istream>
#include <ostream>
#include <string>

#include "explore/search.hpp"

namespace stcsp::detail {

inline constexpr std::array<char, 16> kCheckpointMagic{'s', 't', 'c', 's', 'p', '-', 'c', 'h',
                                                       'e', 'c', 'k', 'p', 'o', 'i', 'n', 't'};
inline constexpr std::uint64_t kCheckpointVersion = 1;
// The same, from a search that has dropped its edges: the edge blocks have no targets and no labels.
inline constexpr std::uint64_t kNodesOnlyVersion = 2;

struct CheckpointHeader {
  std::array<char, 16> magic = kCheckpointMagic;
  std::uint64_t version = kCheckpointVersion;
  std::uint64_t model_digest = 0;
  std::uint64_t step_digest = 0;
  std::uint64_t id_bound = 0;  // 0 if the search had not begun; then only the checksum follows
};

// With no `search`, the checkpoint says to begin afresh. It heeds no limit, since it also runs once one is met.
void write_checkpoint(std::ostream& out, std::uint64_t model_digest, const Step* step, const Search* search);

// Starts `search` from a checkpoint. Throws InputError, with `name`, if that is damaged or belongs to another model.
// Returns false if its nodes are encoded otherwise than `step` would; the search then starts afresh.
bool read_checkpoint(std::istream& in, const std::string& name, std::uint64_t model_digest, const Step& step,
                     Search& search, Budget& budget);

// What to tell the user in that case.
inline std::string searching_again(const std::string& name) {
  return "the checkpoint " + name + " encodes nodes as another release or other passes do; searching again";
}

}  // namespace stcsp::detail
