#include <zstd.h>

#include <algorithm>
#include <new>
#include <string>

#include "automaton/formats/binary/block.hpp"
#include "io/text/source.hpp"
#include "support/field_mover.hpp"

namespace stcsp::detail {
namespace {

void read_degrees(ByteCursor& bytes, const BlockHead& head, StateRun& run) {
  run.accepting.resize(head.states);
  run.first_edge.assign(head.states + 1, 0);
  for (std::size_t state = 0; state < head.states; ++state) {
    const std::uint64_t number = bytes.varint();
    require_sound(number / 2 <= head.edges - run.first_edge[state], "a block has more edges than it says");
    run.accepting[state] = number & 1;
    run.first_edge[state + 1] = run.first_edge[state] + number / 2;
  }
  require_sound(run.first_edge.back() == head.edges, "a block has fewer edges than it says");
}

void read_targets(ByteCursor& source, std::uint64_t state_count, StateRun& run) {
  ByteCursor bytes = source;  // a copy, which the targets cannot alias
  std::uint64_t* const first = run.targets.data();
  std::uint64_t* target = first;
  const auto distance = [&bytes] {
    const std::uint64_t number = bytes.varint();
    return number >> 1 ^ (0 - (number & 1));
  };
  std::size_t earlier_degree = 0;
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    const std::size_t degree = run.first_edge[state + 1] - run.first_edge[state];
    const std::uint64_t* const end = target + degree;
    for (const std::uint64_t* paired = target + std::min(degree, earlier_degree); target != paired; ++target) {
      *target = *(target - earlier_degree) + distance();
    }
    for (; target != end; ++target) *target = (target == first ? 0 : target[-1]) + distance();
    earlier_degree = degree;
  }
  source = bytes;
  const auto missing = std::ranges::find_if(run.targets, [=](std::uint64_t to) { return to >= state_count; });
  if (missing != run.targets.end()) throw DamagedFile{"there is no state " + std::to_string(*missing)};
}

// Adding to each field what its range leaves unused makes it carry exactly if its value is too great. So one addition
// checks all the fields of a word.
bool within_ranges(std::span<const std::uint64_t> records, const LabelLayout& fields,
                   std::span<const Variable> variables) {
  std::vector<std::uint64_t> unused(fields.words);
  std::vector<std::uint64_t> top_bits(fields.words);
  for (std::size_t variable = 0; variable < variables.size(); ++variable) {
    for (const BitField& field : {fields.variables[variable].min, fields.variables[variable].max}) {
      if (field.mask == 0) continue;
      unused[field.word] |= (field.mask - spread(variables[variable].range)) << field.shift;
      top_bits[field.word] |= (field.mask ^ field.mask >> 1) << field.shift;
    }
  }
  for (std::size_t word = 0; word < fields.words; ++word) {
    const std::uint64_t addend = unused[word];
    std::uint64_t carries = 0;
    for (std::size_t at = word; addend != 0 && at < records.size(); at += fields.words) {
      carries |= (records[at] & addend) | ((records[at] | addend) & ~(records[at] + addend));
    }
    if ((carries & top_bits[word]) != 0) return false;
  }
  return true;
}

// Checks the records, and makes of each the part of a label that it holds.
void convert_records(std::span<const std::uint64_t> records, std::size_t count, const LabelLayout& fields,
                     const StateRun& run, std::uint64_t* labels) {
  require_sound(within_ranges(records, fields, run.variables), "an edge gives a variable a value outside its range");
  FieldMover mover(run.layout->words);
  for (std::size_t variable = 0; variable < run.variables.size(); ++variable) {
    const auto& [low, high] = fields.variables[variable];
    if (low.mask == 0) continue;
    for (std::size_t at = 0; high != low && at < records.size(); at += fields.words) {
      if (low.read(&records[at]) <= high.read(&records[at])) continue;
      throw DamagedFile{"an edge's range for " + in_quotes(run.variables[variable].name) + " is empty"};
    }
    const LabelLayout::Bounds& bounds = run.layout->variables[variable];
    mover.add(low, bounds.min);
    if (bounds.max != bounds.min) mover.add(high, bounds.max);
  }
  mover.convert(records.data(), fields.words, count, labels);
}

void add_state_parts(const std::uint64_t* part, StateRun& run) {
  const std::size_t words = run.layout->words;
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    const std::size_t first = run.first_edge[state];
    const std::size_t end = run.first_edge[state + 1];
    if (first == end) continue;
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t bits = *part++;
      std::uint64_t* labels = run.labels.data() + word;
      for (std::size_t edge = first; edge < end; ++edge) labels[edge * words] |= bits;
    }
  }
}

}  // namespace

void gather_bytes(ByteCursor& from, std::size_t count, std::size_t words, std::size_t bytes,
                  std::vector<std::uint64_t>& records) {
  const char* plane = from.take(count * bytes).data();
  records.assign(count * words, 0);
  for (std::size_t byte = 0; byte < bytes && count != 0; ++byte, plane += count) {
    std::uint64_t* word = records.data() + byte / 8;
    const std::size_t shift = byte % 8 * 8;
    for (std::size_t place = 0; place < count; ++place) {
      word[place * words] |= std::uint64_t{static_cast<unsigned char>(plane[place])} << shift;
    }
  }
}

BlockHead read_block_head(std::string_view content, std::span<const Variable> variables) {
  ByteCursor bytes(content);
  BlockHead head;
  head.first_state = bytes.varint();
  head.states = bytes.varint();
  head.edges = bytes.varint();
  while (head.storage.size() < variables.size()) {
    const std::uint64_t number = bytes.varint();
    require_sound(number / 4 <= variables.size() - head.storage.size(), "a block has too many variables");
    head.storage.resize(head.storage.size() + number / 4, static_cast<std::uint8_t>(number % 4));
  }
  head.frame = bytes.rest();
  head.raw_bytes = ZSTD_getFrameContentSize(head.frame.data(), head.frame.size());
  // Every state and every edge takes a byte at least.
  require_sound(head.raw_bytes / kGreatestZstdRatio <= head.frame.size() && head.states <= head.raw_bytes &&
                    head.edges <= head.raw_bytes - head.states,
                "a block holds less than it says");
  return head;
}

BlockDecoder::BlockDecoder(Budget& budget) : context_(ZSTD_createDCtx(), ZSTD_freeDCtx), budget_(budget) {
  if (!context_) throw std::bad_alloc();
}

void BlockDecoder::decode_targets(const BlockHead& head, std::uint64_t state_count, StateRun& run) {
  if (head.raw_bytes > raw_.capacity()) budget_.admit(head.raw_bytes + head.states * (1 + run.layout->words) * 8);
  raw_.resize(head.raw_bytes);
  require_sound(ZSTD_decompressDCtx(context_.get(), raw_.data(), raw_.size(), head.frame.data(), head.frame.size()) ==
                    raw_.size(),
                "a block cannot be decompressed");
  ByteCursor bytes(raw_);
  run.first_number = head.first_state;
  read_degrees(bytes, head, run);
  run.resize_edges(head.edges, budget_);
  read_targets(bytes, state_count, run);
  after_targets_ = bytes.rest();
  budget_.poll();
}

void BlockDecoder::decode(const BlockHead& head, std::uint64_t state_count, StateRun& run) {
  decode_targets(head, state_count, run);
  ByteCursor bytes(after_targets_);
  const std::size_t with_edges = head.states - run.dead_end_count();
  const RecordLayout state_record(run.variables, head.storage, false);
  gather_bytes(bytes, with_edges, state_record.fields.words, state_record.bytes, records_);
  from_differences(records_, state_record.fields.words);
  state_parts_.resize(with_edges * run.layout->words);
  convert_records(records_, with_edges, state_record.fields, run, state_parts_.data());

  const RecordLayout edge_record(run.variables, head.storage, true);
  gather_bytes(bytes, head.edges, edge_record.fields.words, edge_record.bytes, records_);
  convert_records(records_, head.edges, edge_record.fields, run, run.labels.data());
  add_state_parts(state_parts_.data(), run);
  require_sound(bytes.rest().empty(), "a block holds more than it says");
}

}  // namespace stcsp::detail
