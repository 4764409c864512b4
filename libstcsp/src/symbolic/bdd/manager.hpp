// Reduced, ordered binary decision diagrams with complement edges, collection and sifting.
//
// The project has its own because BuDDy, the only package in Debian, keeps its tables in global variables and cannot be
// interrupted. A guest library needs a manager for each call, which obeys that call's limits and counts its work.
//
// Only handles are counted as references. So garbage is collected between operations, never inside one, and an
// operation that outgrows its allowance is abandoned and run again after sifting. Operations recurse once for each
// variable, so run them on an engine's own stack.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "support/budget.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

class BddManager;

// A Boolean function. Equal functions have equal handles. It must not outlive its manager.
class Bdd {
 public:
  Bdd() = default;
  Bdd(const Bdd& other) : Bdd(other.manager_, other.edge_) {}
  Bdd(Bdd&& other) noexcept : manager_(std::exchange(other.manager_, nullptr)), edge_(other.edge_) {}
  Bdd& operator=(Bdd other) noexcept {
    std::swap(manager_, other.manager_);
    std::swap(edge_, other.edge_);
    return *this;
  }
  ~Bdd();

  [[nodiscard]] bool empty() const { return manager_ == nullptr; }
  [[nodiscard]] bool is_false() const { return edge_ == 0; }
  [[nodiscard]] bool is_true() const { return edge_ == 1; }
  [[nodiscard]] bool is_constant() const { return edge_ <= 1; }
  // Stays the same while a handle to the function lives. That of the negation differs in the last bit.
  [[nodiscard]] std::uint32_t id() const { return edge_; }
  // The variable that is tested first, and the function for each of its values. A constant has the number of variables.
  [[nodiscard]] std::uint32_t top() const;
  [[nodiscard]] Bdd branch(bool value) const;

  Bdd operator~() const { return {manager_, edge_ ^ 1U}; }
  Bdd operator&(const Bdd& other) const;
  Bdd operator|(const Bdd& other) const { return ~(~*this & ~other); }
  Bdd operator^(const Bdd& other) const;
  Bdd& operator&=(const Bdd& other) { return *this = *this & other; }
  Bdd& operator|=(const Bdd& other) { return *this = *this | other; }
  friend bool operator==(const Bdd& a, const Bdd& b) { return a.edge_ == b.edge_; }

 private:
  friend class BddManager;
  Bdd(BddManager* manager, std::uint32_t edge);

  BddManager* manager_ = nullptr;
  std::uint32_t edge_ = 0;
};

class BddManager {
 public:
  static constexpr std::size_t kMostVariables = std::size_t{1} << 17;

  // The variables start in the order of their numbers. Throws UnsuitableEngine if there are too many.
  BddManager(std::size_t variables, Budget& budget);
  BddManager(const BddManager&) = delete;
  BddManager& operator=(const BddManager&) = delete;
  ~BddManager() = default;

  // Lets the manager reorder the variables as the diagrams grow. It rules out image(), prime() and branch_on().
  void enable_sifting();
  void sift();
  // Makes `variable` stand for the next value of the variable before it.
  void mark_primed(std::uint32_t variable) { primed_[variable] = 1; }

  [[nodiscard]] std::size_t variable_count() const { return tables_.size(); }
  // Garbage counts until it is collected.
  [[nodiscard]] std::size_t node_count() const { return used_; }

  Bdd constant(bool value) { return {this, value ? 1U : 0U}; }
  Bdd variable(std::uint32_t number) { return branch_on(number, constant(false), constant(true)); }
  // The variable must come before all those of the branches.
  Bdd branch_on(std::uint32_t number, const Bdd& low, const Bdd& high);
  // A set of variables, as their conjunction.
  Bdd cube(std::vector<std::uint32_t> variables);

  Bdd choose(const Bdd& condition, const Bdd& then, const Bdd& otherwise);
  Bdd and_exists(const Bdd& f, const Bdd& g, const Bdd& variables);
  Bdd exists(const Bdd& f, const Bdd& variables) { return and_exists(f, constant(true), variables); }
  // As and_exists(), but a primed variable of the set takes the place of its partner, which must be gone by then.
  Bdd image(const Bdd& f, const Bdd& g, const Bdd& variables);
  // Replaces each variable of the set by its primed partner, which `f` must not read.
  Bdd prime(const Bdd& f, const Bdd& variables);
  // Replaces each variable that `f` reads by its function, all at once.
  Bdd compose(const Bdd& f, std::span<const Bdd> functions);
  // A function that equals `f` wherever `care` holds, and is mostly smaller (Coudert and Madre's restrict).
  Bdd simplify(const Bdd& f, const Bdd& care);

  [[nodiscard]] std::size_t size(const Bdd& f);
  // In ascending order.
  [[nodiscard]] std::vector<std::uint32_t> support(const Bdd& f);
  // A value for each variable that makes `f` true, and is false wherever it can be. `f` must not be false.
  [[nodiscard]] std::vector<bool> pick(const Bdd& f) const;

 private:
  friend class Bdd;
  friend class BddSifter;
  // Twice the number of a node, plus 1 if it is negated. Node 0 is false, and a low edge is never negated.
  using Edge = std::uint32_t;
  enum class Operation : std::uint32_t { And = 1, Xor, Choose, AndExists, Image, Prime, Simplify };

  struct Node {
    std::uint32_t variable;
    Edge low;
    Edge high;
    std::uint32_t next;  // in its bucket, or in the free list
  };
  // The nodes of one variable.
  struct Table {
    std::vector<std::uint32_t> buckets = std::vector<std::uint32_t>(4);
    std::uint32_t count = 0;

    std::uint32_t& bucket(Edge low, Edge high) {
      return buckets[((low * 0x9E3779B97F4A7C15ULL + high * 0xC2B2AE3D27D4EB4FULL) >> 32U) & (buckets.size() - 1)];
    }
  };
  struct Memo {
    std::uint32_t first;  // with the operation in its top bits
    Edge second;
    Edge third;
    Edge result;
  };
  struct Outgrown {};

  [[nodiscard]] std::uint32_t variable_of(Edge edge) const { return nodes_[edge >> 1U].variable; }
  [[nodiscard]] std::uint32_t level_of(Edge edge) const { return levels_[variable_of(edge)]; }
  [[nodiscard]] std::pair<Edge, Edge> branches(Edge edge, std::uint32_t variable) const {
    const Node& node = nodes_[edge >> 1U];
    if (node.variable != variable) return {edge, edge};
    return {node.low ^ (edge & 1U), node.high ^ (edge & 1U)};
  }
  [[nodiscard]] std::uint32_t top_of(Edge f, Edge g) const { return variable_of(level_of(f) < level_of(g) ? f : g); }

  // In manager.cpp.
  Edge make(std::uint32_t variable, Edge low, Edge high);
  void link(std::uint32_t node);
  void grow_nodes();
  void rehash(Table& table, std::size_t buckets);
  void fit_memos();
  void count_steps(std::uint64_t steps) {
    steps_ += steps;
    if (steps_ >= next_report_) report();
  }
  void report();
  void collect();
  void tidy();
  std::vector<std::uint32_t> nodes_below(Edge root);

  // In operations.cpp.
  template <class Compute>
  Bdd run(const Compute& compute);
  template <class Compute>
  Edge memoised(Operation operation, Edge f, Edge g, Edge h, const Compute& compute);
  Edge conjoin(Edge f, Edge g);
  Edge disjoin(Edge f, Edge g) { return conjoin(f ^ 1U, g ^ 1U) ^ 1U; }
  Edge differ(Edge f, Edge g);
  Edge if_then_else(Edge f, Edge g, Edge h);
  template <Operation kOperation>
  Edge product(Edge f, Edge g, Edge variables);
  Edge primed(Edge f, Edge variables);
  Edge restricted(Edge f, Edge care);

  Budget& budget_;
  Buffer<Node> nodes_;
  Buffer<std::uint32_t> references_;
  Buffer<Memo> memos_;
  std::vector<Table> tables_;
  std::vector<std::uint32_t> levels_;
  std::vector<std::uint8_t> primed_;
  std::vector<bool> marks_;  // all false between calls
  std::uint32_t free_ = 0;
  std::uint32_t fresh_ = 1;  // the nodes from here on were never used
  std::size_t used_ = 0;
  std::size_t most_used_ = 0;
  std::size_t collect_at_;
  std::size_t sift_at_ = 0;  // 0 if sifting is off
  std::size_t abandon_at_ = ~std::size_t{0};
  std::uint64_t steps_ = 0;
  std::uint64_t reported_steps_ = 0;
  std::uint64_t next_report_ = 0;
  std::uint64_t sifting_steps_ = 0;
};

inline Bdd::Bdd(BddManager* manager, std::uint32_t edge) : manager_(manager), edge_(edge) {
  if (manager_ != nullptr) ++manager_->references_[edge_ >> 1U];
}

inline Bdd::~Bdd() {
  if (manager_ != nullptr) --manager_->references_[edge_ >> 1U];
}

inline std::uint32_t Bdd::top() const { return manager_->variable_of(edge_); }

inline Bdd Bdd::branch(bool value) const {
  const auto [low, high] = manager_->branches(edge_, top());
  return {manager_, value ? high : low};
}

}  // namespace stcsp::detail
