/// @file
/// Dominance beyond equal keys: a rule of your own for which nodes a search may skip, and structures for the fronts.
///
/// Node a *subsumes* node b if a can follow every run of b, at no greater cost, and meets its goals no later. Nodes
/// that may subsume each other form a *group*, and the *front* of a group is its nodes that no other subsumes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <memory_resource>
#include <string>
#include <string_view>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/values.hpp"

namespace stcsp {

/// Which values of a field are better, when two nodes are compared.
enum class Better : std::uint8_t {
  Equal,  ///< Neither: the nodes must agree on the field.
  More,   ///< The higher.
  Less,   ///< The lower.
  Any,    ///< The field is not compared.
};

/// One value in a key.
struct KeyField {
  /// The variable whose latest value it holds, like `fuel` or `peg[2]`. An older value is named like `prev(x, 2)`, and
  /// any other as `--print system` names it.
  std::string name;
  Range range;                    ///< Its values.
  std::uint32_t word = 0;         ///< The word of the key that holds it.
  std::uint32_t shift = 0;        ///< Its lowest bit in that word.
  std::uint64_t mask = 0;         ///< Its bits, once shifted down. They hold its distance from `range.min`.
  Better better = Better::Equal;  ///< How it is compared.

  /// Its value in a key.
  [[nodiscard]] Value read(const std::uint64_t* key) const {
    return static_cast<Value>(static_cast<std::uint64_t>(range.min) + (key[word] >> shift & mask));
  }
  /// Sets it to a value of its range.
  void write(std::uint64_t* key, Value value) const {
    const std::uint64_t bits = (static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(range.min)) & mask;
    key[word] = (key[word] & ~(mask << shift)) | bits << shift;
  }
};

/// A node, and how the search came to it.
struct ReachedNode {
  const std::uint64_t* key = nullptr;  ///< Its fields.
  Value cost = 0;                      ///< The cost so far; 0 if the question has none.
  std::uint64_t time = 0;              ///< The steps so far.

  /// Whether it was reached at a lower cost than `other`, or at the same cost and no later.
  [[nodiscard]] bool no_worse_than(const ReachedNode& other) const {
    return cost < other.cost || (cost == other.cost && time <= other.time);
  }
};

/// The order that a FrontStore keeps its nodes by. It is reflexive and transitive.
class STCSP_API NodeOrder {
 public:
  virtual ~NodeOrder() = default;

  /// The length of every key in 64-bit words.
  [[nodiscard]] virtual std::size_t key_words() const = 0;
  /// The fields, each with the way in which it is compared.
  [[nodiscard]] virtual const std::vector<KeyField>& fields() const = 0;
  /// A hash that is equal for two keys if one may subsume the other.
  [[nodiscard]] virtual std::uint64_t group(const std::uint64_t* key) const = 0;
  /// Whether `a` subsumes `b`, and was reached no worse.
  [[nodiscard]] virtual bool subsumes(const ReachedNode& a, const ReachedNode& b) const = 0;
  /// Whether `a` is no worse than `b` in each field where more or less is better. subsumes() implies it.
  [[nodiscard]] virtual bool covers(const std::uint64_t* a, const std::uint64_t* b) const = 0;
  /// Changes `corner` as little as it can so that it covers `key` too.
  virtual void widen(std::uint64_t* corner, const std::uint64_t* key) const = 0;
};

/// Holds the fronts of many groups, for one thread. To bound its work it may overlook that a node is subsumed by one
/// with another key. Its answers for a group must depend on that group's nodes alone.
class STCSP_API FrontStore {
 public:
  virtual ~FrontStore() = default;

  /// Adds a copy of the node, unless one that was added before subsumes it. Returns whether it did.
  virtual bool insert(const ReachedNode& node) = 0;
  /// Whether a node that was added subsumes this one, and differs from it in key, cost or time.
  [[nodiscard]] virtual bool subsumed(const ReachedNode& node) = 0;
};

/// Makes an empty FrontStore. The order and the memory outlive it; limits and statistics see what it allocates there.
using MakeFrontStore = std::function<std::unique_ptr<FrontStore>(const NodeOrder&, std::pmr::memory_resource*)>;

/// What a search is for.
enum class DominanceQuestion : std::uint8_t {
  AnySolution,   ///< exists(), explain(), and plan() with no `until`.
  EarliestPlan,  ///< plan() with no cost.
  CheapestPlan,  ///< plan() with a cost.
};

/// A rule, which a plug-in fills in. All threads call its functions at once, and never for the node at time 0.
struct STCSP_API DominanceRule {
  DominanceQuestion question = DominanceQuestion::AnySolution;  ///< Given.
  std::size_t key_words = 1;                                    ///< Given: the length of a key in 64-bit words.
  std::vector<KeyField> fields;                                 ///< Given, but for KeyField::better.
  /// Optional: a further condition for `a` to subsume `b`. It is asked only where the keys differ, `a` was reached no
  /// worse, and no field's KeyField::better speaks against it.
  std::function<bool(const ReachedNode& a, const ReachedNode& b)> subsumes{};
  /// Optional: replaces a key by one with the same future. Keys with the same future should get the same one.
  std::function<void(std::uint64_t* key)> represent{};

  /// The field with this name. Throws InputError, which lists the names, if there is none.
  KeyField& field(std::string_view name) {
    for (KeyField& each : fields) {
      if (each.name == name) return each;
    }
    missing_field(*this, name);
    return fields.front();
  }

  /// Set by the library, so that a plug-in need not link with it.
  void (*missing_field)(const DominanceRule&, std::string_view) = nullptr;
};

/// A dominance strategy: a rule, a structure for the fronts, or both.
struct DominanceType {
  std::string name;         ///< One word.
  std::string description;  ///< One line.
  /// Fills in the rule, which takes the place of all that the solver would prove. Nothing checks that it is true, so a
  /// wrong rule may lose a solution or the best one. If this is empty, the solver finds and proves its own.
  std::function<void(DominanceRule&)> make_rule{};
  /// If this is empty, the solver picks a structure.
  MakeFrontStore make_fronts{};
};

/// The solver's own rules with each structure that comes with the library: `list` and `tree`.
STCSP_API std::vector<DominanceType> builtin_dominance();

/// Loads a shared object that uses STCSP_DOMINANCE_PLUGIN, for the life of the process.
/// Throws InputError if the file is no such plug-in, or was built for another version of this header.
STCSP_API std::shared_ptr<const DominanceType> load_dominance_plugin(const std::string& path);

/// Tries a structure on random orders and nodes. Returns the first promise of FrontStore that it breaks, or nothing.
STCSP_API std::string check_front_store(const MakeFrontStore& make);

/// Changes whenever this header changes in a way that a compiled plug-in would notice.
inline constexpr unsigned kDominanceInterfaceVersion = 1;

/// Differs between builds that lay out the types of this header differently, as `_GLIBCXX_DEBUG` does.
inline constexpr std::size_t kDominanceLayout = sizeof(DominanceType) << 16U | sizeof(DominanceRule);

}  // namespace stcsp

/// Makes a shared object a plug-in. The arguments are the members of its stcsp::DominanceType.
#define STCSP_DOMINANCE_PLUGIN(...)                                                                       \
  extern "C" STCSP_API unsigned stcsp_dominance_version() { return ::stcsp::kDominanceInterfaceVersion; } \
  extern "C" STCSP_API std::size_t stcsp_dominance_layout() { return ::stcsp::kDominanceLayout; }         \
  extern "C" STCSP_API void stcsp_dominance_type(::stcsp::DominanceType* stcsp_listed_type) {             \
    *stcsp_listed_type = ::stcsp::DominanceType{__VA_ARGS__};                                             \
  }
