// Cuts boxes that may overlap into pieces that do not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "automaton/boxes.hpp"
#include "automaton/builder.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Gives a tag to the letters that lie in just these boxes, which come in no set order. kNoState drops the letters.
using Tagger = std::function<StateId(std::span<const BoxId>)>;

// The cut goes one dimension after another, and joins neighbouring slices that are cut and tagged alike. So the
// pieces depend only on the tag of each letter, not on the boxes that were given. They come in lexicographic order.
class BoxCutter {
 public:
  explicit BoxCutter(Budget& budget) : budget_(budget), ticker_(budget) {}

  void cut(const Boxes& boxes, const Tagger& tagger);

  [[nodiscard]] const Boxes& pieces() const { return pieces_; }
  [[nodiscard]] const std::vector<StateId>& tags() const { return tags_; }

 private:
  // A sweep along one dimension, within the current slice of each earlier one.
  struct Sweep {
    std::vector<BoxId> waiting;  // by their least value
    std::size_t next = 0;
    std::vector<BoxId> active;  // those that hold the slice
    Range slice;
    std::size_t earlier_pieces = 0;  // where the pieces of the slice before begin
    std::size_t slice_pieces = 0;    // where those of this slice begin
  };

  void begin_sweep(const Boxes& boxes, std::size_t dimension, std::span<const BoxId> members);
  bool next_slice(const Boxes& boxes, std::size_t dimension);
  void add_piece(Box rest, std::size_t swept, StateId tag);
  void join_with_earlier_slice(std::size_t dimension);

  Budget& budget_;
  Ticker ticker_;
  std::vector<BoxId> everything_;
  std::vector<Sweep> sweeps_;
  Boxes pieces_;
  std::vector<StateId> tags_;
};

}  // namespace stcsp::detail
