#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>
#include <string>

#include "automaton/formats/binary/block.hpp"
#include "support/field_mover.hpp"

namespace stcsp::detail {
namespace {

constexpr int kCompressionLevel = 1;
// Records are converted this many at a time, to stay in the cache.
constexpr std::size_t kRecordsPerStep = 1024;

std::vector<std::uint8_t> choose_storage(const StateRun& run) {
  const std::size_t words = run.layout->words;
  std::vector<std::uint64_t> varying(words);
  for (std::size_t word = 0; word < words; ++word) {
    std::uint64_t bits = 0;
    const std::uint64_t* labels = run.labels.data() + word;
    for (std::size_t state = 0; state < run.state_count(); ++state) {
      for (std::size_t first = run.first_edge[state], edge = first + 1; edge < run.first_edge[state + 1]; ++edge) {
        bits |= labels[edge * words] ^ labels[first * words];
      }
    }
    varying[word] = bits;
  }
  std::vector<std::uint8_t> storage;
  storage.reserve(run.variables.size());
  for (const LabelLayout::Bounds& bounds : run.layout->variables) {
    const bool per_edge = bounds.touch(varying.data());
    bool ranged = false;
    if (bounds.min != bounds.max) {
      for (std::size_t state = 0; state < run.state_count() && !ranged; ++state) {
        const std::size_t first = run.first_edge[state];
        const std::size_t end = std::min<std::size_t>(run.first_edge[state + 1], per_edge ? SIZE_MAX : first + 1);
        for (std::size_t edge = first; edge < end; ++edge) {
          ranged |= bounds.min.read(run.label(edge)) != bounds.max.read(run.label(edge));
        }
      }
    }
    storage.push_back(static_cast<std::uint8_t>((per_edge ? kPerEdge : 0) | (ranged ? kRanged : 0)));
  }
  return storage;
}

void append_storage(std::string& bytes, std::span<const std::uint8_t> storage) {
  for (std::size_t begin = 0, end = 0; begin < storage.size(); begin = end) {
    while (end < storage.size() && storage[end] == storage[begin]) ++end;
    append_varint(bytes, (end - begin) << 2 | storage[begin]);
  }
}

char* put_degrees(char* to, const StateRun& run) {
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    to = put_varint(to, 2 * (run.first_edge[state + 1] - run.first_edge[state]) + run.accepting[state]);
  }
  return to;
}

char* put_targets(char* to, const StateRun& run) {
  const auto put_distance = [&to](std::uint64_t distance) {
    to = put_varint(to, distance << 1 ^ (0 - (distance >> 63)));
  };
  const std::uint64_t* target = run.targets.data();
  std::size_t earlier_degree = 0;
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    const std::size_t degree = run.first_edge[state + 1] - run.first_edge[state];
    const std::uint64_t* const end = target + degree;
    for (const std::uint64_t* paired = target + std::min(degree, earlier_degree); target != paired; ++target) {
      put_distance(*target - *(target - earlier_degree));
    }
    for (; target != end; ++target) put_distance(*target - (target == run.targets.data() ? 0 : target[-1]));
    earlier_degree = degree;
  }
  return to;
}

FieldMover mover_to(const RecordLayout& record, const LabelLayout& layout) {
  FieldMover mover(record.fields.words);
  for (std::size_t variable = 0; variable < layout.variables.size(); ++variable) {
    const auto& [low, high] = record.fields.variables[variable];
    mover.add(layout.variables[variable].min, low);
    if (high != low) mover.add(layout.variables[variable].max, high);
  }
  return mover;
}

char* put_edge_records(char* to, const StateRun& run, const RecordLayout& record) {
  const FieldMover mover = mover_to(record, *run.layout);
  const std::size_t edges = run.targets.size();
  std::vector<std::uint64_t> records(std::min(edges, kRecordsPerStep) * record.fields.words);
  for (std::size_t first = 0; first < edges; first += kRecordsPerStep) {
    const std::size_t count = std::min(kRecordsPerStep, edges - first);
    mover.convert(run.label(first), run.layout->words, count, records.data());
    scatter_bytes(records.data(), count, record.fields.words, record.bytes, to + first, edges);
  }
  return to + edges * record.bytes;
}

// Each record is stored as its exclusive or with the one before. A state with no edge has none.
char* put_state_records(char* to, const StateRun& run, const RecordLayout& record) {
  const std::size_t label_words = run.layout->words;
  std::vector<std::uint64_t> labels(run.state_count() * label_words);
  std::size_t count = 0;
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    if (run.first_edge[state] == run.first_edge[state + 1]) continue;
    const std::uint64_t* label = run.label(run.first_edge[state]);
    for (std::size_t word = 0; word < label_words; ++word) labels[count * label_words + word] = label[word];
    ++count;
  }
  const std::size_t words = record.fields.words;
  std::vector<std::uint64_t> records(count * words);
  mover_to(record, *run.layout).convert(labels.data(), label_words, count, records.data());
  to_differences(records, words);
  scatter_bytes(records.data(), count, record.fields.words, record.bytes, to, count);
  return to + count * record.bytes;
}

}  // namespace

void scatter_bytes(const std::uint64_t* records, std::size_t count, std::size_t words, std::size_t bytes, char* to,
                   std::size_t stride) {
  for (std::size_t byte = 0; byte < bytes; ++byte, to += stride) {
    const std::uint64_t* from = records + byte / 8;
    const std::size_t shift = byte % 8 * 8;
    for (std::size_t place = 0; place < count; ++place) to[place] = static_cast<char>(from[place * words] >> shift);
  }
}

void append_compressed(std::string& bytes, std::string_view raw) {
  const std::size_t start = bytes.size();
  bytes.resize(start + ZSTD_compressBound(raw.size()));
  const std::size_t size =
      ZSTD_compress(&bytes[start], bytes.size() - start, raw.data(), raw.size(), kCompressionLevel);
  // With room for the worst case, nothing else can go wrong.
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  bytes.resize(start + size);
}

RecordLayout::RecordLayout(std::span<const Variable> variables, std::span<const std::uint8_t> storage, bool per_edge) {
  FieldPacker packer;
  fields.variables.resize(variables.size());
  for (std::size_t variable = 0; variable < variables.size(); ++variable) {
    if (((storage[variable] & kPerEdge) != 0) != per_edge) continue;
    auto& [low, high] = fields.variables[variable];
    low = packer.add(variables[variable].range);
    high = (storage[variable] & kRanged) != 0 ? packer.add(variables[variable].range) : low;
  }
  fields.words = packer.words();
  bytes = (packer.bits() + 7) / 8;
}

void put_block(TextBuffer& out, const StateRun& run, Budget& budget) {
  const std::vector<std::uint8_t> storage = choose_storage(run);
  const RecordLayout state_record(run.variables, storage, false);
  const RecordLayout edge_record(run.variables, storage, true);
  const std::size_t edges = run.targets.size();
  const std::size_t room =
      run.state_count() * (kLongestVarint + state_record.bytes) + edges * (kLongestVarint + edge_record.bytes);
  budget.admit(room);
  const std::unique_ptr<char[]> raw(new char[room]);  // NOLINT(modernize-avoid-c-arrays): most of it stays untouched
  char* end = put_targets(put_degrees(raw.get(), run), run);
  end = put_edge_records(put_state_records(end, run, state_record), run, edge_record);
  budget.poll();

  std::string content;
  for (const std::uint64_t number : {run.first_number, std::uint64_t{run.state_count()}, std::uint64_t{edges}}) {
    append_varint(content, number);
  }
  append_storage(content, storage);
  append_compressed(content, {raw.get(), end});
  put_chunk(out, kStatesChunk, content);
}

}  // namespace stcsp::detail
