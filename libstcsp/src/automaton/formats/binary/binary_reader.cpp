// The chunks are read in order, which works for a pipe too. Their heads give the size of the automaton and a layout for
// its labels, and then all threads decode the blocks straight into place.
#include <algorithm>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "automaton/builder.hpp"
#include "automaton/formats/binary/block.hpp"
#include "automaton/formats/readers.hpp"
#include "automaton/validation.hpp"
#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

class BinaryReader {
 public:
  BinaryReader(ByteSupply supply, const std::string& name, Budget& budget)
      : chunks_(std::move(supply), budget), name_(name), budget_(budget) {}

  AutomatonData read() {
    if (const std::uint64_t version = chunks_.version(); version != kBinaryVersion) {
      refuse("this release reads version " + std::to_string(kBinaryVersion) + " of the .stcsp format, not " +
             std::to_string(version));
    }
    const FileChunk head = chunks_.next();
    head.verify();
    if (head.kind != kHeadChunk) throw DamagedFile{"it does not begin with its head"};
    JsonHead json = read_json_head(head.content, name_ + " (its head)", budget_);
    automaton_ = std::move(json.automaton);
    per_edge_.resize(automaton_.variables.size());
    ranged_.resize(automaton_.variables.size());
    while (take(chunks_.next())) {
    }
    if (!chunks_.at_end()) throw DamagedFile{"it goes on after its end"};

    if (!json.initial && states_ != 0) refuse("there are states, so one must be initial");
    if (json.initial && static_cast<std::uint64_t>(*json.initial) >= states_) {
      refuse("there is no state " + std::to_string(*json.initial));
    }
    if (states_ == 0) return std::move(automaton_);
    automaton_.initial = static_cast<StateId>(json.initial.value_or(0));
    choose_layout();
    decode_blocks();
    if (const std::optional<BrokenPromise> broken = find_broken_promise(automaton_, budget_)) {
      refuse("state " + std::to_string(broken->state) + " " + broken->cause);
    }
    return std::move(automaton_);
  }

  [[noreturn]] void refuse(const std::string& cause) const { throw InputError(name_ + ": error: " + cause); }

 private:
  struct Block {
    std::string content;
    std::uint64_t first_edge = 0;
  };

  // Returns false after the last chunk.
  bool take(FileChunk chunk) {
    chunk.verify();
    if (chunk.kind == kEndChunk) {
      if (ByteCursor(chunk.content).varint() != states_) throw DamagedFile{"some of its states are missing"};
      return false;
    }
    if (chunk.kind >= 'a' && chunk.kind <= 'z') return true;
    if (chunk.kind != kStatesChunk) {
      refuse("this release cannot read the chunk at byte " + std::to_string(chunk.offset));
    }
    const BlockHead head = read_block_head(chunk.content, automaton_.variables);
    if (head.first_state != states_ || head.states == 0) throw DamagedFile{"its blocks do not follow one another"};
    for (std::size_t variable = 0; variable < head.storage.size(); ++variable) {
      if ((head.storage[variable] & kPerEdge) != 0) per_edge_[variable] += head.edges;
      if ((head.storage[variable] & kRanged) != 0) ranged_[variable] = true;
    }
    states_ += head.states;
    next_state_id(states_ - 1);
    blocks_.push_back({std::move(chunk.content), std::exchange(edges_, edges_ + head.edges)});
    return true;
  }

  // A variable that differs among the edges of only a few states, such as a free initial one, is better in the rows.
  void choose_layout() {
    constexpr std::uint64_t kRareShare = 8;
    LabelLayout& layout = automaton_.layout;
    FieldPacker packer;
    for (const bool own : {true, false}) {
      if (!own) layout.own_bits = packer.bits();
      for (std::size_t variable = 0; variable < layout.variables.size(); ++variable) {
        if ((per_edge_[variable] > edges_ / kRareShare) != own) continue;
        auto& [low, high] = layout.variables[variable];
        low = packer.add(automaton_.variables[variable].range);
        high = ranged_[variable] ? packer.add(automaton_.variables[variable].range) : low;
      }
    }
    layout.words = packer.words();
  }

  void decode_blocks() {
    struct Worker {
      std::unique_ptr<BlockDecoder> decoder;
      StateRun run;
    };
    automaton_.accepting = {states_, budget_};
    automaton_.first_edge = {states_ + 1, budget_};
    automaton_.first_edge[states_] = edges_;
    allocate_edges(automaton_, budget_);
    std::vector<Worker> workers(worker_count());
    // The first damage in the file is reported, whichever thread meets damage first.
    std::vector<std::optional<DamagedFile>> damage(blocks_.size());
    parallel_for(blocks_.size(), 1, budget_, [&](std::size_t index, std::size_t /*end*/) {
      auto& [decoder, run] = workers[worker_index()];
      if (!decoder) decoder = std::make_unique<BlockDecoder>(budget_);
      run.variables = automaton_.variables;
      run.layout = &automaton_.layout;
      const Block block = std::move(blocks_[index]);
      try {
        decoder->decode(read_block_head(block.content, run.variables), states_, run);
      } catch (const DamagedFile& found) {
        damage[index] = found;
        return;
      }
      std::ranges::copy(run.accepting, automaton_.accepting.data() + run.first_number);
      std::transform(run.first_edge.begin(), run.first_edge.end() - 1, automaton_.first_edge.data() + run.first_number,
                     [first = block.first_edge](std::uint64_t edge) { return first + edge; });
      store_edges(run, automaton_, budget_);
    });
    for (const std::optional<DamagedFile>& found : damage) {
      if (found) throw DamagedFile(*found);
    }
  }

  ChunkReader chunks_;
  const std::string& name_;
  Budget& budget_;
  AutomatonData automaton_;
  std::deque<Block> blocks_;
  std::uint64_t states_ = 0;
  std::uint64_t edges_ = 0;
  std::vector<std::uint64_t> per_edge_;  // for each variable, the edges of the blocks that store it for each edge
  std::vector<bool> ranged_;             // for each variable
};

}  // namespace

AutomatonData read_binary(ByteSupply supply, const std::string& name, Budget& budget) {
  BinaryReader reader(std::move(supply), name, budget);
  try {
    return reader.read();
  } catch (const DamagedFile& damage) {
    reader.refuse("the file is damaged: " + damage.cause);
  }
}

}  // namespace stcsp::detail
