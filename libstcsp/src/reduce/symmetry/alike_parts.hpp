// Parts of a system that can be exchanged in any way: clients, boxes, caches.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "reduce/job.hpp"
#include "reduce/later_step.hpp"
#include "reduce/node_sample.hpp"

namespace stcsp::detail {

// A *family* has one member for each part, like the elements of an array.
struct AlikeParts {
  // The values of one sort that name the parts, and the registers and inputs of that sort: the *pointers*.
  struct Naming {
    std::uint32_t sort = 0;
    std::vector<std::vector<Value>> families;
    std::vector<std::size_t> registers;
    std::vector<std::size_t> inputs;
  };
  // A model may set a pointer to 0 when it is not in use. So a pointer is not renamed while register `index`, which
  // no exchange changes, holds `value`.
  struct Idle {
    std::size_t index = 0;
    Value value = 0;
  };

  std::size_t size = 0;
  std::vector<std::vector<std::size_t>> registers;  // families
  std::vector<std::vector<std::size_t>> inputs;     // families
  std::vector<Naming> namings;
  std::map<std::size_t, Idle> idle;  // by the pointer's register, which is in no family
};

// Where each part goes.
using PartOrder = std::vector<std::uint32_t>;

// What an exchange of parts does to registers, inputs and names. What a map does not hold stays as it is.
struct Exchange {
  Exchange(const AlikeParts& parts, const PartOrder& order);

  template <class Item>
  static Item image(const std::map<Item, Item>& map, Item item) {
    const auto found = map.find(item);
    return found == map.end() ? item : found->second;
  }

  std::map<std::size_t, std::size_t> registers;
  std::map<std::size_t, std::size_t> inputs;
  std::map<std::uint32_t, std::map<Value, Value>> names;  // by sort
};

// One or two exchanges, from which all others can be composed.
std::vector<Exchange> generators(const AlikeParts& parts);

// Appends each set of parts once it is proved. Exchanges in one set commute with those in another.
Job find_alike_parts(const LaterStep& step, NodeSample& sample, std::vector<AlikeParts>& found, Budget& budget);

}  // namespace stcsp::detail
