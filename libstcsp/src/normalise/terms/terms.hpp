// Shared, simplified terms. Every operator is total and wraps at 64 bits, and every term knows a range that holds it.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <memory_resource>
#include <span>
#include <vector>

#include "stcsp/values.hpp"
#include "support/budget.hpp"
#include "support/large_vector.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {

// Equal terms have equal numbers, and an operand has a lower number than its user.
enum class Term : std::uint32_t { False, True };
using TermList = boost::container::small_vector<Term, 8>;

constexpr std::size_t number(Term term) { return static_cast<std::size_t>(term); }

enum class Kind : std::uint8_t {
  Constant,  // `value`
  // The leaves of a formula, which speaks of a time t.
  Stream,  // variable `index` at time t + `value`
  Anchor,  // variable `index` at time `value`
  TimeIs,  // whether t is `value`
  Cycle,   // t modulo `value`
  // The leaves of a transition system.
  Input,     // number `index`
  Register,  // number `index`
  // Operators. And, Or and the condition of If take 0 or 1.
  Add,
  Negate,
  Multiply,
  Divide,  // by 0 gives 0, as for Modulo
  Modulo,
  Abs,
  Min,
  Max,
  And,
  Or,
  Eq,
  Ne,
  Le,
  Lt,
  If,
  Select,  // operands[1 + operands[0]], or the nearest that exists
  Lookup,  // arrays[index][operand], or the nearest that exists
  Table,   // whether the operands lie in a box of tables[index]
  AllDifferent,
  Predicate,  // predicates[index], which need not be Boolean
  Descend,    // in trie `index`, the child of node operands[0] for the value operands[1]
  BitAnd,
  BitOr,
  BitRange,  // of `index` bits that stand for `value` and up, those from operands[0] to operands[1]
};

inline constexpr Range kAnyValue{std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()};
inline constexpr Range kTruthValues{0, 1};

// A few values of an overflow-safe range can be added without wrapping, so the laws of arithmetic hold for them.
constexpr bool is_overflow_safe(Range range) { return range.min > -(Value{1} << 60) && range.max < (Value{1} << 60); }

struct BoxTable {
  std::size_t arity = 0;
  LargeVector<Range> cells;  // box after box

  [[nodiscard]] std::size_t size() const { return cells.size() / arity; }
};

struct ConstantArray {
  std::vector<Value> values;
  Range range;
};

// A host's predicate, or with a wider range its function.
struct GuardedPredicate {
  std::function<Value(std::span<const Value>)> call;
  Range range;
  std::vector<Range> domain;

  // Terms are also evaluated where their guard fails, and the host must not see values that its model rules out.
  [[nodiscard]] Value operator()(std::span<const Value> values) const;
};

class Terms {
 public:
  Terms();

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] Kind kind(Term term) const { return node(term).kind; }
  [[nodiscard]] Range range(Term term) const { return node(term).range; }
  [[nodiscard]] Value value(Term term) const { return node(term).value; }
  [[nodiscard]] std::uint32_t index(Term term) const { return node(term).index; }
  // Stays valid as terms are added.
  [[nodiscard]] std::span<const Term> operands(Term term) const { return {node(term).operands, node(term).count}; }
  [[nodiscard]] Term operand(Term term, std::size_t place) const { return node(term).operands[place]; }
  // The longest path to a leaf; it stops counting at 65,535.
  [[nodiscard]] unsigned height(Term term) const { return node(term).height; }
  // Whether a leaf of this kind occurs in the term.
  [[nodiscard]] bool has(Term term, Kind leaf) const { return (node(term).leaves >> unsigned(leaf) & 1U) != 0; }
  [[nodiscard]] bool is_constant(Term term) const { return kind(term) == Kind::Constant; }
  [[nodiscard]] bool is_boolean(Term term) const { return covers(kTruthValues, range(term)); }
  [[nodiscard]] bool overflow_safe(Term term) const { return is_overflow_safe(range(term)); }

  Term constant(Value value);
  Term leaf(Kind kind, std::size_t index, Value value, Range range);
  // The operator of `term` on other operands.
  Term rebuild(Term term, std::span<const Term> operands);
  // `used` has an entry for each term. Marks all that lies inside the terms that are marked.
  void mark_operands(std::vector<bool>& used, Ticker& ticker) const;
  // Renumbers the roots and the terms inside them, in the same order, and forgets all others.
  void keep_only(std::span<Term* const> roots, Budget& budget);

  Term sum(std::span<const Term> operands);
  Term add(Term a, Term b) { return sum({{a, b}}); }
  Term add(Term a, Value b) { return add(a, constant(b)); }
  Term subtract(Term a, Term b) { return add(a, negate(b)); }
  Term negate(Term a);
  Term multiply(Term a, Term b);
  Term divide(Term a, Term b);
  Term modulo(Term a, Term b);
  Term abs(Term a);
  Term min(Term a, Term b);
  Term max(Term a, Term b);
  Term clamp(Term a, Range range) { return min(max(a, constant(range.min)), constant(range.max)); }
  Term bit_and(Term a, Term b);
  Term bit_or(Term a, Term b);
  Term bit_range(Term low, Term high, Range domain);

  Term truth(Term a) { return is_boolean(a) ? a : ne(a, Term::False); }
  Term negation(Term a);
  Term all(std::span<const Term> operands) { return connective(Kind::And, operands); }
  Term any(std::span<const Term> operands) { return connective(Kind::Or, operands); }
  Term both(Term a, Term b) { return all({{a, b}}); }
  Term either(Term a, Term b) { return any({{a, b}}); }
  Term eq(Term a, Term b) { return equality(Kind::Eq, a, b); }
  Term ne(Term a, Term b) { return equality(Kind::Ne, a, b); }
  Term le(Term a, Term b);
  Term lt(Term a, Term b);
  Term inside(Term a, Range range) { return both(le(constant(range.min), a), le(a, constant(range.max))); }
  Term choose(Term condition, Term then, Term otherwise);

  Term select(std::span<const Term> operands);
  Term lookup(std::uint32_t array, Term place);
  Term table(std::uint32_t table, std::span<const Term> operands);
  Term all_different(std::span<const Term> operands);
  Term predicate(std::uint32_t predicate, std::span<const Term> operands);
  Term descend(std::uint32_t trie, Term from, Term value, Range nodes);

  std::uint32_t add_array(std::vector<Value> values);
  std::uint32_t add_table(BoxTable table);
  std::uint32_t add_predicate(GuardedPredicate predicate);

  std::vector<ConstantArray> arrays;
  std::vector<BoxTable> tables;
  std::vector<GuardedPredicate> predicates;

 private:
  struct Node {
    Range range;
    Value value = 0;
    const Term* operands = nullptr;
    std::uint32_t count = 0;
    std::uint32_t index = 0;
    std::uint16_t height = 0;
    Kind kind = Kind::Constant;
    std::uint8_t leaves = 0;
  };
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t place = 0;  // the term's number plus 1; 0 if the slot is empty
  };

  [[nodiscard]] const Node& node(Term term) const { return nodes_[number(term)]; }
  [[nodiscard]] bool all_constant(std::span<const Term> operands) const;
  // A range of one value gives a constant.
  Term make(Kind kind, std::span<const Term> operands, Range range, std::uint32_t index = 0, Value value = 0);
  Term intern(Node node);
  void grow_slots();
  Term connective(Kind kind, std::span<const Term> operands);
  Term equality(Kind kind, Term a, Term b);
  // Whether `term` is a sum with a constant, which may cross a comparison with `other`.
  [[nodiscard]] bool has_offset(Term term, Term other) const;
  Term without_offset(Term term);

  LargeVector<Node> nodes_;
  LargeVector<Slot> slots_;
  std::vector<Term> small_constants_;
  std::unique_ptr<std::pmr::monotonic_buffer_resource> operand_memory_;
};

}  // namespace stcsp::detail
