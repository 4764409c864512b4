// Walking and rewriting terms of any depth, without recursion.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

inline std::span<const Term> span_of(const TermList& list) { return {list.data(), list.size()}; }

// Depth first, and each term once. `visit(term)` returns the span of the terms to go on with.
template <class Visit>
void visit_once(std::span<const Term> roots, const Visit& visit) {
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending(roots.begin(), roots.end()); !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    if (!seen.insert(term).second) continue;
    const std::span<const Term> next = visit(term);
    pending.insert(pending.end(), next.begin(), next.end());
  }
}
inline constexpr std::span<const Term> kNoTerms;

// Calls `make` for `root` and what lies below it, parts first, and skips what is `done`. `pending` is working memory.
template <class Node, class Done, class Parts, class Make>
void make_bottom_up(Node root, std::vector<Node>& pending, const Done& done, const Parts& parts, const Make& make) {
  for (pending.assign(1, root); !pending.empty();) {
    const Node top = pending.back();
    const std::size_t before = pending.size();
    if (!done(top)) {
      for (const Node part : parts(top)) {
        if (!done(part)) pending.push_back(part);
      }
      if (pending.size() > before) continue;
      make(top);
    }
    pending.pop_back();
  }
}

// A memoised function whose calls to itself wait on the heap. Its rule calls ask() for each result that it needs.
// If waiting() is then true, the rule returns anything, and runs again once those results are known.
template <class Key, class Result = Term, class Hash = std::hash<Key>>
class Recurrence {
 public:
  explicit Recurrence(Budget& budget) : ticker_(budget) {}

  Result ask(const Key& key) {
    if (const std::uint32_t place = slot_of(key); place != 0) return results_[place - 1].second;
    pending_.push_back(key);
    waiting_ = true;
    return {};
  }
  [[nodiscard]] bool waiting() const { return waiting_; }

  template <class Rule>
  Result solve(const Key& root, const Rule& rule) {
    pending_.assign(1, root);
    while (!pending_.empty()) {
      ticker_.tick();
      const Key key = pending_.back();
      waiting_ = false;
      if (slot_of(key) == 0) {
        Result result = rule(key);
        if (waiting_) continue;
        add(key, std::move(result));
      }
      pending_.pop_back();
    }
    return ask(root);
  }

 private:
  // Open addressing, since this table is the inner loop of every pass. A slot is a place in `results_` plus 1, or 0.
  std::uint32_t& slot_of(const Key& key) {
    for (std::size_t at = Hash()(key) * 0x9E3779B97F4A7C15ULL >> 32;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || results_[slot - 1].first == key) return slot;
    }
  }

  void add(const Key& key, Result result) {
    results_.emplace_back(key, std::move(result));
    std::size_t first = results_.size() - 1;
    if (2 * results_.size() > slots_.size()) {
      slots_.assign(4 * slots_.size(), 0);
      first = 0;
    }
    for (; first < results_.size(); ++first) slot_of(results_[first].first) = static_cast<std::uint32_t>(first + 1);
  }

  std::vector<std::pair<Key, Result>> results_;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(16);
  std::vector<Key> pending_;
  bool waiting_ = false;
  Ticker ticker_;
};

// Rewrites terms bottom up, and each shared term once.
class Rewriter {
 public:
  // `finish` gets each term after its operands were rewritten. Only terms with a leaf of kind `only` are visited.
  Rewriter(Terms& terms, Budget& budget, std::function<Term(Term)> finish, std::optional<Kind> only = std::nullopt)
      : terms_(terms), finish_(std::move(finish)), only_(only), results_(budget) {}

  // From now on `term` is read as `meaning`, which is rewritten in turn and must not lead back to it.
  void define(Term term, Term meaning) { meanings_.emplace(term, meaning); }
  Term operator()(Term root);

 private:
  Terms& terms_;
  std::function<Term(Term)> finish_;
  std::optional<Kind> only_;
  std::unordered_map<Term, Term> meanings_;
  Recurrence<Term> results_;
};

// A property of each term that follows from those of its operands.
template <class Property>
class Derived {
 public:
  using Rule = std::function<Property(Term, const std::vector<Property>&)>;
  explicit Derived(Rule rule) : rule_(std::move(rule)) {}

  Property operator[](Term term) {
    while (known_.size() <= number(term)) known_.push_back(rule_(static_cast<Term>(known_.size()), known_));
    return known_[number(term)];
  }

 private:
  Rule rule_;
  std::vector<Property> known_;
};

// Lists the distinct leaves of one kind in a term. It remembers those of tall terms, so that asking for each link of a
// long chain takes linear time in all.
class LeafFinder {
 public:
  LeafFinder(const Terms& terms, Budget& budget) : terms_(terms), budget_(budget), ticker_(budget) {}
  std::vector<Term> operator()(Term root, Kind kind);

  std::uint64_t effort = 0;  // the terms visited so far

 private:
  using FewLeaves = std::optional<TermList>;

  FewLeaves few_leaves(Term root, Kind kind);

  const Terms& terms_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<std::uint32_t> last_visit_;
  std::uint32_t visit_ = 0;
  std::map<Kind, Recurrence<Term, FewLeaves>> remembered_;
};

// Distinct terms, none of them a conjunction or constant true, that hold exactly when all of `constraints` do.
std::vector<Term> conjuncts(Terms& terms, std::span<const Term> constraints);

struct Solved {
  Term leaf;
  Term value;
};

// Each way to read `equation` as `leaf == value` by moving summands or truth values across; `value` may contain the
// leaf. `wanted` picks the leaves, of which a long sum offers only a few.
std::vector<Solved> solutions_of(Terms& terms, Term equation, const std::function<bool(Term)>& wanted);

}  // namespace stcsp::detail
