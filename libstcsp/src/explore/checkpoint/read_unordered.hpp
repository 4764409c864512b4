// Reads the checkpoints of versions 1 and 2.
#pragma once

#include <istream>

#include "explore/checkpoint/checkpoint.hpp"

namespace stcsp::detail {

// Reads the whole file.
bool matches_its_checksum(std::istream& in, Budget& budget);

// Restores the nodes, and returns the edges too if there are any and they leave the search most of the memory.
// Throws DamagedFile.
EarlierWork read_unordered(std::istream& in, const CheckpointHeader& header, const Step& step, NodeSet& nodes,
                           Budget& budget);

}  // namespace stcsp::detail
