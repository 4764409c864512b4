// Storing terms so that equal ones are one.
#include "normalise/terms/terms.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace stcsp::detail {
namespace {

constexpr Value kSmallConstants = 4096;

constexpr std::uint64_t mixed(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
  return hash ^ (hash >> 29);
}

template <class List>
std::uint32_t append(List& items, typename List::value_type item) {
  items.push_back(std::move(item));
  return static_cast<std::uint32_t>(items.size() - 1);
}

}  // namespace

Value GuardedPredicate::operator()(std::span<const Value> values) const {
  for (std::size_t place = 0; place < values.size(); ++place) {
    if (!domain[place].contains(values[place])) return range.min;
  }
  return call(values);
}

Terms::Terms()
    : slots_(256),
      small_constants_(kSmallConstants),
      operand_memory_(std::make_unique<std::pmr::monotonic_buffer_resource>(std::pmr::new_delete_resource())) {
  intern({.range = {0, 0}, .value = 0});
  intern({.range = {1, 1}, .value = 1});
}

Term Terms::constant(Value value) {
  if (value == 0) return Term::False;
  if (value < 0 || value >= kSmallConstants) return intern({.range = {value, value}, .value = value});
  Term& known = small_constants_[static_cast<std::size_t>(value)];
  if (known == Term::False) known = intern({.range = {value, value}, .value = value});
  return known;
}

Term Terms::leaf(Kind kind, std::size_t index, Value value, Range range) {
  return make(kind, {}, range, static_cast<std::uint32_t>(index), value);
}

Term Terms::make(Kind kind, std::span<const Term> operands, Range range, std::uint32_t index, Value value) {
  if (range.min == range.max) return constant(range.min);
  return intern({range, value, operands.data(), static_cast<std::uint32_t>(operands.size()), index, 0, kind});
}

Term Terms::intern(Node wanted) {
  const std::span<const Term> parts(wanted.operands, wanted.count);
  std::uint64_t hash = mixed(std::uint64_t{wanted.index} << 8 | unsigned(wanted.kind), 0);
  hash = mixed(hash, static_cast<std::uint64_t>(wanted.value));
  for (const Term part : parts) hash = mixed(hash, number(part));
  const auto short_hash = static_cast<std::uint32_t>(mixed(hash, 0) >> 32);

  std::size_t at = short_hash & (slots_.size() - 1);
  for (; slots_[at].place != 0; at = (at + 1) & (slots_.size() - 1)) {
    if (slots_[at].hash != short_hash) continue;
    const Term found{slots_[at].place - 1};
    const Node& other = node(found);
    if (other.kind == wanted.kind && other.value == wanted.value && other.index == wanted.index &&
        other.range == wanted.range && std::ranges::equal(operands(found), parts)) {
      return found;
    }
  }

  if (nodes_.size() >= std::size_t{1} << 30) throw std::bad_alloc();
  if (parts.empty()) {
    wanted.leaves = static_cast<std::uint8_t>(1U << unsigned(wanted.kind));
  } else {
    auto* copy = static_cast<Term*>(operand_memory_->allocate(parts.size_bytes(), alignof(Term)));
    wanted.operands = copy;
    for (const Term part : parts) {
      *copy++ = part;
      wanted.leaves |= node(part).leaves;
      wanted.height = std::max(wanted.height, static_cast<std::uint16_t>(std::min(height(part) + 1, 65535U)));
    }
  }
  const std::uint32_t added = append(nodes_, wanted);
  slots_[at] = {short_hash, added + 1};
  if (nodes_.size() * 2 > slots_.size()) grow_slots();
  return Term{added};
}

void Terms::grow_slots() {
  LargeVector<Slot> wider(slots_.size() * 2);
  for (const Slot& slot : slots_) {
    if (slot.place == 0) continue;
    std::size_t at = slot.hash & (wider.size() - 1);
    while (wider[at].place != 0) at = (at + 1) & (wider.size() - 1);
    wider[at] = slot;
  }
  slots_ = std::move(wider);
}

void Terms::mark_operands(std::vector<bool>& used, Ticker& ticker) const {
  for (std::size_t place = used.size(); place-- > 0; ticker.tick()) {
    if (!used[place]) continue;
    for (const Term part : operands(static_cast<Term>(place))) used[number(part)] = true;
  }
}

void Terms::keep_only(std::span<Term* const> roots, Budget& budget) {
  Ticker ticker(budget);
  std::vector<bool> used(size());
  for (const Term* root : roots) used[number(*root)] = true;
  mark_operands(used, ticker);
  Terms kept;
  LargeVector<Term> renumbered(size());
  TermList parts;
  for (std::size_t place = 0; place < size(); ++place) {
    ticker.tick();
    if (!used[place]) continue;
    const Node& old = nodes_[place];
    parts.clear();
    for (const Term part : operands(static_cast<Term>(place))) parts.push_back(renumbered[number(part)]);
    renumbered[place] = kept.make(old.kind, {parts.data(), parts.size()}, old.range, old.index, old.value);
  }
  for (Term* root : roots) *root = renumbered[number(*root)];
  kept.arrays = std::move(arrays);
  kept.tables = std::move(tables);
  kept.predicates = std::move(predicates);
  *this = std::move(kept);
}

bool Terms::all_constant(std::span<const Term> operands) const {
  return std::ranges::all_of(operands, [&](Term term) { return is_constant(term); });
}

std::uint32_t Terms::add_array(std::vector<Value> values) {
  const auto [least, greatest] = std::ranges::minmax(values);
  return append(arrays, {std::move(values), {least, greatest}});
}

std::uint32_t Terms::add_table(BoxTable table) { return append(tables, std::move(table)); }

std::uint32_t Terms::add_predicate(GuardedPredicate predicate) { return append(predicates, std::move(predicate)); }

Term Terms::rebuild(Term term, std::span<const Term> parts) {
  if (std::ranges::equal(operands(term), parts)) return term;
  switch (kind(term)) {
    case Kind::Add:
      return sum(parts);
    case Kind::Negate:
      return negate(parts[0]);
    case Kind::Multiply:
      return multiply(parts[0], parts[1]);
    case Kind::Divide:
      return divide(parts[0], parts[1]);
    case Kind::Modulo:
      return modulo(parts[0], parts[1]);
    case Kind::Abs:
      return abs(parts[0]);
    case Kind::Min:
      return min(parts[0], parts[1]);
    case Kind::Max:
      return max(parts[0], parts[1]);
    case Kind::And:
    case Kind::Or:
      return connective(kind(term), parts);
    case Kind::Eq:
    case Kind::Ne:
      return equality(kind(term), parts[0], parts[1]);
    case Kind::Le:
      return le(parts[0], parts[1]);
    case Kind::Lt:
      return lt(parts[0], parts[1]);
    case Kind::If:
      return choose(parts[0], parts[1], parts[2]);
    case Kind::Select:
      return select(parts);
    case Kind::Lookup:
      return lookup(index(term), parts[0]);
    case Kind::Table:
      return table(index(term), parts);
    case Kind::AllDifferent:
      return all_different(parts);
    case Kind::Predicate:
      return predicate(index(term), parts);
    case Kind::Descend:
      return descend(index(term), parts[0], parts[1], range(term));
    case Kind::BitAnd:
      return bit_and(parts[0], parts[1]);
    case Kind::BitOr:
      return bit_or(parts[0], parts[1]);
    case Kind::BitRange:
      return bit_range(parts[0], parts[1], {value(term), value(term) + index(term) - 1});
    default:
      return term;
  }
}

}  // namespace stcsp::detail
