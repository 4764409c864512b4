#include <utility>

#include "explore/checkpoint/checkpoint.hpp"
#include "explore/checkpoint/digest.hpp"
#include "explore/checkpoint/read_unordered.hpp"
#include "explore/ordered/key_chunks.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// What follows the bytes that the header counts is from a save that was cut short.
CheckpointMark read_chunks(const CheckpointSource& source, const CheckpointHeader& header, OrderedSearch& search,
                           Budget& budget) {
  const auto supply = [&](char* to, std::size_t size) {
    return static_cast<std::size_t>(source.in.read(to, static_cast<std::streamsize>(size)).gcount());
  };
  ChunkReader reader(supply, budget, 0);
  ChunkLog blocks;
  ChunkLog keys;
  std::string open_block;
  bool ends_a_save = false;
  TextBuffer bytes;
  while (reader.offset() < header.extent) {
    budget.count_work("byte", reader.offset(), header.extent);
    FileChunk chunk = reader.next();
    chunk.verify();
    ends_a_save = chunk.kind == kOpenBlockChunk;
    if (ends_a_save) {
      open_block = std::move(chunk.content);
      continue;
    }
    // Both kinds begin with their first node and their number of nodes.
    require_sound(chunk.kind == kKeysChunk || chunk.kind == kStatesChunk);
    ChunkLog& log = chunk.kind == kKeysChunk ? keys : blocks;
    ByteCursor head(chunk.content);
    require_sound(head.varint() == log.item_count());
    const std::uint64_t count = head.varint();
    require_sound(count != 0 && count / kGreatestZstdRatio <= chunk.content.size());
    bytes.clear();
    put_chunk(bytes, chunk.kind, chunk.content);
    log.append(bytes.view(), count, budget);
    log.bytes.spill(budget);
  }
  require_sound(reader.offset() == header.extent && ends_a_save);
  const CheckpointMark mark{header, blocks.bytes.size(), keys.bytes.size()};
  search.start(std::move(blocks), std::move(keys), open_block);
  return mark;
}

}  // namespace

Resumption read_checkpoint(const CheckpointSource& source, OrderedSearch& search, Budget& budget) {
  const auto refusal = [&](const std::string& why) { return InputError("the checkpoint " + source.name + " " + why); };
  SummedHeader start{{.magic = {}}};
  const bool whole = source.in.read(reinterpret_cast<char*>(&start), sizeof(start)).good();
  const CheckpointHeader& header = start.header;
  if (header.magic != kCheckpointMagic) throw InputError(source.name + " is not a checkpoint");
  try {
    require_sound(whole);
    if (header.version == 0 || header.version > kCheckpointVersion) {
      throw refusal("has version " + std::to_string(header.version) + ", and this stcsp reads versions 1 to 3");
    }
    const bool ordered = header.version == kCheckpointVersion;
    require_sound(ordered ? start == SummedHeader::of(header) : matches_its_checksum(source.in, budget));
    if (header.model_digest != source.model_digest) throw refusal("was saved for another model");
    if (header.extent == 0 || header.step_digest != step_digest(source.step)) {
      search.start();
      return {.notice = header.extent == 0 ? "" : searching_again(source.name)};
    }
    if (ordered) return {read_chunks(source, header, search, budget)};
    EarlierWork earlier = read_unordered(source.in, header, source.step, search.nodes(), budget);
    Resumption resumption{.had_edges = header.version != kNodesOnlyVersion};
    if (!earlier.edges) {
      resumption.notice = "the checkpoint " + source.name +
                          (resumption.had_edges ? " has too many edges for the memory limit" : " has no edges") +
                          ", so its nodes are expanded again";
    }
    search.start(std::move(earlier));
    return resumption;
  } catch (const DamagedFile&) {
    throw refusal("is damaged or cut short");
  }
}

}  // namespace stcsp::detail
