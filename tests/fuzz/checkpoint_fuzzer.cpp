// Any bytes are refused or resumed. So are edits of real checkpoints, whose checksums are then made right again.
#include <xxhash.h>

#include <cstdlib>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "assemble/assemble.hpp"
#include "engines/call.hpp"
#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"
#include "stcsp/error.hpp"

namespace {

using namespace stcsp::detail;

template <class T>
std::string bytes_of(const T& item) {
  return {reinterpret_cast<const char*>(&item), sizeof(item)};
}

struct Subject {
  Subject() {
    Budget budget;
    step = prepare_step(model.data(), {}, {}, budget);
    digests.step_digest = step_digest(step);
    in_arena(1, [&] {
      OrderedSearch search(step, {model.data().variables, std::nullopt, true}, budget);
      search.start();
      for (int round = 0; round < 3; ++round) search.run(FullSearch::Clock::now());
      const SavedSearch saved = search.save();
      std::string buffer;
      keys = saved.keys.read(0, buffer);
      open_block = content_of(saved.open_block);
    });
    // Version 1, with an edge from the initial node to itself.
    CheckpointHeader header = digests;
    header.version = header.extent = 1;
    const std::string one = bytes_of(std::uint64_t{1});
    const std::string end = bytes_of(std::uint64_t{0});
    unordered = bytes_of(header) + one + bytes_of(ExpandedNode{kRootNode, 2}) + bytes_of(kRootNode) +
                std::string(step.layout.words * 8, 0) + end + one + bytes_of(kRootNode) +
                bytes_of(step.initial_key.at(0)) + end;
  }

  stcsp::Model model = stcsp::parse_model("var x : [0, 10]; first x == 0; abs (next x - x) <= 2; 1 until x eq 9;");
  Step step;
  CheckpointHeader digests;
  std::string keys;
  std::string open_block;
  std::string unordered;
};

bool resumes(const Subject& subject, const std::string& bytes) {
  Budget budget({.memory_bytes = std::uint64_t{3} << 29});
  std::istringstream in(bytes);
  try {
    in_arena(1, [&] {
      OrderedSearch search(subject.step, {subject.model.data().variables}, budget);
      read_checkpoint({in, "fuzz", 0, subject.step}, search, budget);
      search.run(std::nullopt);
      SearchGraph graph = std::move(search).into_graph();
      const Buffer<NodeStatus> statuses = prune(graph, budget);
      Assembly assembly(graph, statuses, kRootNode, automaton_head(subject.model.data(), subject.step), budget);
      static_cast<void>(std::move(assembly).into_automaton());
    });
  } catch (const stcsp::Error&) {
    return false;
  }
  return true;
}

std::string edited(std::string bytes, std::span<const std::uint8_t> edits) {
  for (std::size_t at = 0; at + 3 <= edits.size(); at += 3) {
    const std::size_t place = (edits[at] + 256U * edits[at + 1]) % bytes.size();
    if (edits[at + 2] == 0) {
      bytes.resize(place + 1);
    } else {
      bytes[place] = static_cast<char>(bytes[place] ^ edits[at + 2]);
    }
  }
  return bytes;
}

std::string ordered_file(const Subject& subject, const std::string& keys, const std::string& open_block) {
  TextBuffer chunks;
  put_chunk(chunks, 'K', keys);
  put_chunk(chunks, kOpenBlockChunk, open_block);
  CheckpointHeader header = subject.digests;
  header.extent = chunks.size();
  return bytes_of(SummedHeader::of(header)).append(chunks.view());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Subject subject;
  resumes(subject, std::string(data, data + size));
  const std::string unordered = edited(subject.unordered, {data, size});
  for (const std::string& file : {unordered + bytes_of(XXH3_64bits(unordered.data(), unordered.size())),
                                  ordered_file(subject, edited(subject.keys, {data, size}), subject.open_block),
                                  ordered_file(subject, subject.keys, edited(subject.open_block, {data, size}))}) {
    if (!resumes(subject, file) && size < 3) std::abort();
  }
  return 0;
}
