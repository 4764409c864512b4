// The file is a run of little-endian 64-bit words: two of magic, the version, the words and the bits of a key, then
// for each batch the number of its keys and the keys, and last a zero.
#include "profile/key_trace.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <string_view>

#include "profile/watched_store.hpp"
#include "stcsp/error.hpp"

namespace stcsp::profile {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kTraceMagic = "stcsp-key-trace\n";
constexpr std::uint64_t kTraceVersion = 1;
constexpr std::size_t kHeaderWords = 5;

void write_words(std::ostream& out, std::span<const std::uint64_t> words) {
  out.write(reinterpret_cast<const char*>(words.data()), static_cast<std::streamsize>(words.size_bytes()));
}

void write_word(std::ostream& out, std::uint64_t word) { write_words(out, {&word, 1}); }

[[noreturn]] void refuse_trace(const std::string& path, const std::string& cause) {
  throw InputError("cannot replay '" + path + "': " + cause);
}

}  // namespace

Statistics record_trace(const Model& model, Options options, std::ostream& out) {
  const StoreType exact = builtin_store("auto");
  options.threads = 1;
  options.build_automaton = false;
  options.store = exact;
  options.store->make = [&](const StoreSetup& setup) {
    out << kTraceMagic;
    for (const std::uint64_t word : {kTraceVersion, setup.key_words, setup.key_bits}) write_word(out, word);
    return std::make_unique<WatchedStore>(exact.make(setup), [&out, setup](Store& store, const KeyBatch& batch) {
      if (batch.count != 0) write_word(out, batch.count);
      write_words(out, {batch.keys, batch.count * setup.key_words});
      return store.find_or_add(batch);
    });
  };
  Statistics statistics = solve(model, options).statistics;
  write_word(out, 0);
  return statistics;
}

KeyTrace::KeyTrace(const std::string& path, const Limits& limits)
    : memory_(make_store_memory(limits)), words_(memory_.get()) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) refuse_trace(path, std::strerror(errno));
  if (!S_ISREG(status.st_mode)) refuse_trace(path, "it is not a regular file");
  words_.resize((static_cast<std::size_t>(status.st_size) + 7) / 8);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(words_.data()), status.st_size)) refuse_trace(path, std::strerror(errno));
  read_header(path);
  if (status.st_size % 8 != 0) refuse_trace(path, "it is cut short");
  find_batches(path);
}

void KeyTrace::read_header(const std::string& path) {
  if (words_.size() < kHeaderWords || std::memcmp(words_.data(), kTraceMagic.data(), kTraceMagic.size()) != 0) {
    refuse_trace(path, "it is not a key trace; make one with --record");
  }
  if (words_[2] != kTraceVersion) {
    refuse_trace(path, "its version is " + std::to_string(words_[2]) + ", and this release reads version " +
                           std::to_string(kTraceVersion));
  }
  key_words = words_[3];
  key_bits = words_[4];
  if (key_words == 0 || key_words > words_.size() || key_bits > key_words * 64)
    refuse_trace(path, "its header is damaged");
}

void KeyTrace::find_batches(const std::string& path) {
  for (auto rest = std::span<const std::uint64_t>(words_).subspan(kHeaderWords); rest.size() != 1 || rest[0] != 0;) {
    if (rest.empty() || rest[0] > (rest.size() - 1) / key_words) refuse_trace(path, "it is cut short");
    if (rest[0] == 0) refuse_trace(path, "there is more after its end");
    largest_batch = std::max(largest_batch, rest[0]);
    batches.push_back(rest.subspan(1, rest[0] * key_words));
    if (!fits(batches.back())) refuse_trace(path, "a key is wider than its header says");
    rest = rest.subspan(1 + batches.back().size());
  }
}

// A store may index memory with a key, and trusts its width.
bool KeyTrace::fits(std::span<const std::uint64_t> keys) const {
  std::uint64_t stray = 0;
  for (std::size_t word = key_bits / 64; word < key_words; ++word) {
    const std::size_t used = word == key_bits / 64 ? key_bits % 64 : 0;
    for (std::size_t index = word; index < keys.size(); index += key_words) stray |= keys[index] >> used;
  }
  return stray == 0;
}

}  // namespace stcsp::profile
