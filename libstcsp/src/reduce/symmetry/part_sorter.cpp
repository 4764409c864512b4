#include "reduce/symmetry/part_sorter.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace stcsp::detail {
namespace {

BitField bits_of(const KeyField& field) { return {field.range.min, field.mask, field.word, field.shift}; }

}  // namespace

PartSorter::PartSorter(const AlikeParts& parts, std::span<const KeyField> fields, std::size_t key_words)
    : size_(parts.size), unmoved_(key_words, ~std::uint64_t{0}) {
  std::vector<std::vector<std::size_t>> families = parts.registers;
  std::ranges::stable_sort(families, {}, [&](const auto& family) {
    const Better better = fields[family[0]].better;
    return better == Better::Any ? 0 : better == Better::Equal ? 2 : 1;
  });
  unsigned bits = 0;
  for (const std::vector<std::size_t>& members : families) {
    const std::uint64_t mask = fields[members[0]].mask;
    const unsigned shift = std::exchange(bits, bits + static_cast<unsigned>(std::popcount(mask)));
    const bool points = std::ranges::any_of(parts.namings, [&](const AlikeParts::Naming& naming) {
      return std::ranges::binary_search(naming.registers, members[0]);
    });
    // A part of more than 64 bits is ranked by a hash.
    families_.push_back({{}, mask, points ? 0 : bits <= 64 ? std::uint64_t{1} << shift : stirred(0, shift) | 1U});
    for (const std::size_t index : members) {
      families_.back().places.push_back({fields[index].word, fields[index].shift});
      unmoved_[fields[index].word] &= ~(mask << fields[index].shift);
    }
  }
  add_pointers(parts, fields);
}

void PartSorter::add_pointers(const AlikeParts& parts, std::span<const KeyField> fields) {
  for (const AlikeParts::Naming& naming : parts.namings) {
    for (const std::size_t index : naming.registers) {
      const KeyField& field = fields[index];
      Pointer pointer{bits_of(field),  kNoPart, stirred(1, index), std::vector<Name>(field.mask + 1),
                      naming.families, {}};
      for (const std::vector<std::size_t>& members : parts.registers) {
        const auto member = std::ranges::find(members, index);
        if (member == members.end()) continue;
        pointer.owner = static_cast<std::uint32_t>(member - members.begin());
        pointer.mark = stirred(1, members[0]);
      }
      for (std::uint32_t family = 0; family < naming.families.size(); ++family) {
        for (std::uint32_t part = 0; part < size_; ++part) {
          const Value name = naming.families[family][part];
          if (field.range.contains(name)) pointer.names[spread({field.range.min, name})] = {part, family};
        }
      }
      if (const auto idle = parts.idle.find(index); idle != parts.idle.end()) {
        pointer.idle = {bits_of(fields[idle->second.index]), idle->second.value};
      }
      pointers_.push_back(std::move(pointer));
    }
  }
}

bool PartSorter::sort(std::uint64_t* key, Scratch& scratch) const {
  scratch.ranks.assign(size_, 0);
  std::uint64_t* const ranks = scratch.ranks.data();
  for (const Family& family : families_) {
    for (std::size_t part = 0; part < size_; ++part) {
      ranks[part] += (key[family.places[part].word] >> family.places[part].shift & family.mask) * family.weight;
    }
  }
  for (const Pointer& pointer : pointers_) {
    const Name name = pointer.read(key);
    if (name.part != kNoPart)
      ranks[name.part] += stirred(pointer.mark, 2 * name.family + (name.part == pointer.owner ? 1 : 0));
    if (pointer.owner == kNoPart || name.part != kNoPart) continue;
    ranks[pointer.owner] += stirred(~pointer.mark, static_cast<std::uint64_t>(pointer.field.read(key)));
  }
  if (std::is_sorted(ranks, ranks + size_)) return false;
  // By insertion, since a child of a sorted key has few parts out of place.
  scratch.sorted.resize(size_);
  for (std::uint32_t part = 0; part < size_; ++part) {
    std::size_t at = part;
    for (; at > 0 && ranks[scratch.sorted[at - 1]] > ranks[part]; --at) scratch.sorted[at] = scratch.sorted[at - 1];
    scratch.sorted[at] = part;
  }
  scratch.order.resize(size_);
  for (std::uint32_t at = 0; at < size_; ++at) scratch.order[scratch.sorted[at]] = at;
  exchange(key, scratch.order, scratch);
  return true;
}

void PartSorter::exchange(std::uint64_t* key, const PartOrder& order, Scratch& scratch) const {
  for (const Pointer& pointer : pointers_) {
    const Name name = pointer.read(key);
    if (name.part == kNoPart) continue;
    key[pointer.field.word] &= ~(pointer.field.mask << pointer.field.shift);
    pointer.field.write(key, pointer.families[name.family][order[name.part]]);
  }
  scratch.key.resize(unmoved_.size());
  std::uint64_t* const old = scratch.key.data();
  for (std::size_t word = 0; word < unmoved_.size(); ++word) {
    old[word] = key[word];
    key[word] &= unmoved_[word];
  }
  for (const Family& family : families_) {
    for (std::size_t part = 0; part < size_; ++part) {
      const Place from = family.places[part];
      const Place to = family.places[order[part]];
      key[to.word] |= (old[from.word] >> from.shift & family.mask) << to.shift;
    }
  }
}

}  // namespace stcsp::detail
