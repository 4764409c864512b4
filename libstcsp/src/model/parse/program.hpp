// One statement of a model in postfix form. The parser writes it and the expander runs it, each with a stack of its
// own on the heap, so no depth of nesting can overflow the caller's stack.
#pragma once

#include <cstdint>
#include <vector>

#include "model/model_data.hpp"

namespace stcsp::detail {

// Why a term has to be a constant.
enum class Role : std::uint8_t { Bound, Size, Entry, Const, Time, LoopBound, Filter, Steps, Initial, Exponent, Places };

// The word before a constraint.
enum class Prefix : std::uint8_t { None, Assume, Assert };

// What a constraint pushes, in this order.
enum class Form : std::uint8_t {
  Always,         // p
  Until,          // p until q
  Recurring,      // 1, and `always eventually q`
  Response,       // p -> eventually q
  ResponseUntil,  // p -> (a until q)
  Lasting,        // 1, and `eventually always q`
};

struct Instruction {
  enum class Code : std::uint8_t {
    Number,       // pushes `value`, which has `argument` places
    Load,         // pushes the term in slot `argument`
    Store,        // pops into slot `argument`
    Require,      // refuses a top term that is not constant; `argument` is its Role
    Apply,        // replaces `argument` terms by `op` over them; with a `value` of 1, arrays are compared to an array
    Index,        // replaces `argument` indices by that element of array `value`
    Array,        // pushes array `argument` itself
    IndexPart,    // replaces an array, and `argument` indices below it, by that element or row
    Spread,       // if an array is on top, replaces it by its elements
    Length,       // replaces an array by the size of its first dimension
    Single,       // refuses an array on top
    Shift,        // replaces `e` and `k` by `next (e, k)`
    Prev,         // replaces `e`, `k` and `d` by `prev (e, k, d)`
    Power,        // replaces `a` and `k` by `pow (a, k)`
    Round,        // replaces `e` and `k` by `round (e, k)`
    Call,         // goes to function `argument`, which replaces its arguments by its result
    Return,       // goes back to the innermost Call
    Mark,         // notes the height of the stack
    Collect,      // replaces the terms above the last mark by `op` over them; a Table is number `value`
    CollectRows,  // replaces the cells above the last mark, and the columns above the one before, by a Table;
                  // `value` is the number of cells in a row
    Loop,  // pops two bounds for the index in slot `argument`; if they are empty, goes past its Repeat, `value` further
           // on
    Filter,    // pops, and on 0 goes to the Repeat of the innermost loop
    Repeat,    // starts the next round of the innermost loop, or leaves it
    Post,      // pops a constraint of the Form `value` from line `argument`
    Regular,   // pops the terms above the last mark, as the streams of automaton `value` from line `argument`
    Minimize,  // pops the cost, which was written on line `argument`; `value` is 1 for `maximize`
  };

  Code code = Code::Number;
  Op op = Op::Constant;  // of a Post: Eq if it is an `==`, and First if it starts with `first` and has no relation
  bool same_each_round = false;  // of a Loop: each round of the loop around it runs it, and with the same bounds
  Prefix prefix = Prefix::None;  // of a Post or a Regular
  std::uint32_t argument = 0;
  Place place;
  Value value = 0;
};

using Program = std::vector<Instruction>;

}  // namespace stcsp::detail
