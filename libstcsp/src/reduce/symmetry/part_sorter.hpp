// Sorts the alike parts of a key. Keys that differ by an exchange then mostly become equal: always, unless the parts
// hold pointers to each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "reduce/symmetry/alike_parts.hpp"
#include "stcsp/dominance.hpp"

namespace stcsp::detail {

class PartSorter {
 public:
  // One thread's working memory.
  struct Scratch {
    std::vector<std::uint64_t> ranks;
    PartOrder sorted;
    PartOrder order;  // after sort() has changed a key, where each part went
    std::vector<std::uint64_t> key;
  };

  // Parts are sorted first by the fields that must be equal, so that sorted keys can subsume each other.
  PartSorter(const AlikeParts& parts, std::span<const KeyField> fields, std::size_t key_words);

  [[nodiscard]] std::size_t size() const { return size_; }
  // Returns whether the key changed.
  bool sort(std::uint64_t* key, Scratch& scratch) const;
  void exchange(std::uint64_t* key, const PartOrder& order, Scratch& scratch) const;

 private:
  static constexpr std::uint32_t kNoPart = UINT32_MAX;

  struct Place {
    std::uint32_t word;
    std::uint32_t shift;
  };
  struct Family {
    std::vector<Place> places;
    std::uint64_t mask;
    std::uint64_t weight;  // in a part's rank; 0 for pointers
  };
  // What a value of a pointer names.
  struct Name {
    std::uint32_t part = kNoPart;
    std::uint32_t family = 0;
  };
  struct Pointer {
    BitField field;
    std::uint32_t owner = kNoPart;
    std::uint64_t mark = 0;   // equal within a family
    std::vector<Name> names;  // from the least value on
    std::vector<std::vector<Value>> families;
    std::optional<std::pair<BitField, Value>> idle;

    [[nodiscard]] Name read(const std::uint64_t* key) const {
      if (idle && idle->first.read(key) == idle->second) return {};
      return names[key[field.word] >> field.shift & field.mask];
    }
  };

  void add_pointers(const AlikeParts& parts, std::span<const KeyField> fields);

  std::size_t size_;
  std::vector<Family> families_;
  std::vector<Pointer> pointers_;
  std::vector<std::uint64_t> unmoved_;  // the bits of a key that are in no family
};

}  // namespace stcsp::detail
