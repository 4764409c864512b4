/// @file
/// Stream expressions, with which a model in C++ reads like the language.
///
///     Model m;
///     const Expr x = m.var("x", 0, 9);
///     m.post(first(x) == 0);
///     m.post(next(x) == (x + 1) % 10);
///     m.post(eventually(x == 9));
///
/// Each operator means what it does in the language, undefined values included. `==` stands for both `==` and `eq`,
/// `&&` for `and`, and so on. A `const` or `let` is a C++ variable, and a `forall` a C++ loop.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/values.hpp"

namespace stcsp {

namespace detail {
struct ExprTree;
}

/// A stream of exact numbers. It is immutable, copies are cheap, and threads may share one.
class STCSP_API Expr {
 public:
  /// The constant stream 0.
  Expr() = default;
  /// A constant stream. Throws InputError for an unsigned number that is no Value.
  template <std::integral Integer>
  Expr(Integer value) : constant_(static_cast<Value>(value)) {
    if constexpr (std::is_unsigned_v<Integer>) check_unsigned(value);
  }
  /// A constant stream with decimal places. Throws InputError if they are more than 18.
  Expr(Decimal value);

 private:
  friend struct detail::ExprTree;
  static void check_unsigned(std::uint64_t value);

  std::shared_ptr<detail::ExprTree> tree_;
  Value constant_ = 0;
};

/// The number that `text` spells, such as `"-1.50"` or `"3"`, with the places that it shows. Throws InputError.
STCSP_API Decimal decimal(std::string_view text);

/// The decimal places of `a`, by which a predicate() or a function() gets it scaled.
STCSP_API unsigned places_of(const Expr& a);

/// @name Arithmetic
/// On whole numbers, `/` rounds toward zero and `%` has the sign of its left side. With a decimal operand, `/` is exact
/// and must stand inside a round(). Both are undefined for a divisor of 0.
/// @{
STCSP_API Expr operator-(Expr a);              ///< The negation.
STCSP_API Expr operator+(Expr a, Expr b);      ///< The sum.
STCSP_API Expr operator-(Expr a, Expr b);      ///< The difference.
STCSP_API Expr operator*(Expr a, Expr b);      ///< The product.
STCSP_API Expr operator/(Expr a, Expr b);      ///< The quotient.
STCSP_API Expr operator%(Expr a, Expr b);      ///< The remainder.
STCSP_API Expr abs(Expr a);                    ///< The magnitude.
STCSP_API Expr min(Expr a, Expr b);            ///< The lesser.
STCSP_API Expr max(Expr a, Expr b);            ///< The greater.
STCSP_API Expr power(Expr a, Value exponent);  ///< `pow (a, exponent)`. Throws InputError for a negative exponent.
STCSP_API Expr round(Expr a, Value places);    ///< The nearest number with that many places; a half goes away from 0.
/// @}

/// @name Comparisons and logic
/// Each gives 0 or 1. True means defined and not zero.
/// @{
STCSP_API Expr operator==(Expr a, Expr b);  ///< `a eq b`.
STCSP_API Expr operator!=(Expr a, Expr b);  ///< `a ne b`.
STCSP_API Expr operator<(Expr a, Expr b);   ///< `a lt b`.
STCSP_API Expr operator<=(Expr a, Expr b);  ///< `a le b`.
STCSP_API Expr operator>(Expr a, Expr b);   ///< `a gt b`.
STCSP_API Expr operator>=(Expr a, Expr b);  ///< `a ge b`.
STCSP_API Expr operator!(Expr a);           ///< `not a`.
STCSP_API Expr operator&&(Expr a, Expr b);  ///< `a and b`: 0 if either is 0, even if the other is undefined.
STCSP_API Expr operator||(Expr a, Expr b);  ///< `a or b`: 1 if either is true, even if the other is undefined.
STCSP_API Expr implies(Expr a, Expr b);     ///< `a -> b`, which is `!a || b`.
/// @}

/// `if condition then a else b`. It looks only at the branch that it takes.
STCSP_API Expr if_then_else(Expr condition, Expr a, Expr b);

/// @name Time
/// @{
STCSP_API Expr first(Expr a);           ///< At every time, the value of `a` at time 0.
STCSP_API Expr next(Expr a);            ///< The value of `a` one time point later.
STCSP_API Expr fby(Expr a, Expr b);     ///< `a` at time 0, and then `b` one time point earlier.
STCSP_API Expr at(Expr a, Value time);  ///< `a @ time`: at every time, the value of `a` at `time`, which is at least 0.
/// The value of `a` that many time points later. Throws InputError unless `steps` is from 0 to 1,000,000.
STCSP_API Expr next(Expr a, Value steps);
/// The value of `a` that many time points earlier, and `initial` before there is one. Throws as next() does.
STCSP_API Expr prev(Expr a, Value steps, Value initial);
/// The same, with a decimal before there is a value.
STCSP_API Expr prev(Expr a, Value steps, Decimal initial);
/// @}

/// @name Many operands
/// @{
STCSP_API Expr sum(std::vector<Expr> terms);           ///< Their sum; 0 for none.
STCSP_API Expr all(std::vector<Expr> terms);           ///< Their `and`; 1 for none.
STCSP_API Expr any(std::vector<Expr> terms);           ///< Their `or`; 0 for none.
STCSP_API Expr min(std::vector<Expr> terms);           ///< The least of one or more.
STCSP_API Expr max(std::vector<Expr> terms);           ///< The greatest of one or more.
STCSP_API Expr alldifferent(std::vector<Expr> terms);  ///< 1 if no two are equal, else 0.
/// @}

/// `array[index]`, counting from 0. It is undefined outside the array, and looks only at the element that it takes.
STCSP_API Expr element(std::vector<Expr> array, Expr index);
/// The same for an array of constants. With `places` they are scaled: for one place, 245 stands for 24.5.
STCSP_API Expr element(std::span<const Value> array, Expr index, unsigned places = 0);

/// 1 if the columns equal one of the rows, else 0. Throws InputError unless each row has a value for each column.
/// All cells are scaled by `places`, as for element().
STCSP_API Expr table(std::vector<Expr> columns, const std::vector<std::vector<Value>>& rows, unsigned places = 0);

/// 1 if `accepts` returns true for the values of the operands, else 0; undefined if an operand is.
/// The solver calls it from several threads at once, in any order, and also for values that no solution has, so its
/// answer must depend on its argument alone. An exception that it throws ends the solve and reaches the caller.
/// It gets a decimal operand scaled by that operand's own places.
STCSP_API Expr predicate(std::vector<Expr> operands, std::function<bool(std::span<const Value>)> accepts);
/// What `callback` returns for the values of the operands; undefined if an operand is. It can define a stream, as in
/// `next(x) == function({x, u}, {0, 99}, plant)`. It is called as a predicate() is. A result outside `range` ends the
/// solve with an InputError, so make the range wide enough for all values of the operands. The result and the range
/// are scaled by `places`.
STCSP_API Expr function(std::vector<Expr> operands, Range range, std::function<Value(std::span<const Value>)> callback,
                        unsigned places = 0);

/// The constraint `holds until goal`. It can be posted, and cannot be part of an expression.
struct Until {
  Expr holds;  ///< True at every time before the goal.
  Expr goal;   ///< True at some time.
};

/// `holds until goal`.
STCSP_API Until until(Expr holds, Expr goal);
/// `1 until goal`.
STCSP_API Until eventually(Expr goal);

/// A goal that comes back. It can be posted, and cannot be part of an expression.
struct RecurringGoal {
  Expr goal;                        ///< True at infinitely many times, or with a trigger, at or after each one.
  std::optional<Expr> trigger;      ///< If set, only the times at which it is true ask for the goal.
  std::optional<Expr> meanwhile{};  ///< If set, it is true from each trigger up to the time before the goal.
};

/// `always eventually goal`.
STCSP_API RecurringGoal always_eventually(Expr goal);
/// `trigger -> eventually goal`.
STCSP_API RecurringGoal leads_to(Expr trigger, Expr goal);
/// `trigger -> (holds until goal)`.
STCSP_API RecurringGoal leads_to(Expr trigger, Until response);

/// A goal that is true from some time on. It can only be asserted.
struct LastingGoal {
  Expr goal;  ///< False or undefined at only finitely many times.
};

/// `eventually always goal`.
STCSP_API LastingGoal eventually_always(Expr goal);

}  // namespace stcsp
