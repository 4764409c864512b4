// Dominance beyond equal keys, for the searches that need one run and not all: symmetry and subsumption.
//
// Node a subsumes node b if a can follow every run of b, at no greater cost, and meets its goals no later. A node's
// representative has the same runs as the node, up to a renaming. Neither keeps dead ends or the number of runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stcsp/dominance.hpp"
#include "stcsp/solve.hpp"
#include "step/step.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

// The nodes that no other subsumes, for one thread. Costs and times are compared in lexicographic order.
class Fronts {
 public:
  Fronts(const MakeFrontStore& make, const NodeOrder& order, Budget& budget)
      : memory_(budget), store_(make(order, &memory_)) {
    if (!store_) throw InputError("the dominance plug-in made no structure for the fronts");
  }

  // Adds the node, unless an earlier one with no greater (cost, time) subsumes or equals it. Returns whether it did.
  bool insert(const std::uint64_t* key, Value cost, std::uint64_t time) { return store_->insert({key, cost, time}); }
  // Whether a node that was added subsumes this one with no greater (cost, time), and is not this very node.
  bool superseded(const std::uint64_t* key, Value cost, std::uint64_t time) {
    return store_->subsumed({key, cost, time});
  }

 private:
  CountedMemory memory_;
  std::unique_ptr<FrontStore> store_;
};

// For each set of alike parts, the place in the true run of each part of the latest representative.
using Renaming = std::vector<std::vector<std::uint32_t>>;

// What a finder has proved, or a plug-in claims. It is immutable, so threads share it.
class Dominance {
 public:
  virtual ~Dominance() = default;

  // Whether represent() may change a key, and whether a node may subsume another.
  [[nodiscard]] virtual bool symmetric() const = 0;
  [[nodiscard]] virtual bool ordered() const = 0;
  // The name of the plug-in whose rule this is; empty if it is proved.
  [[nodiscard]] virtual std::string unproved() const = 0;

  // Replaces keys by their representatives, and returns how many changed. The start is its own representative.
  virtual std::size_t represent(std::uint64_t* keys, std::size_t count) const = 0;
  // `keys` are the start, and then each a child of the representative of the key before. Returns a path from the
  // start with as many keys and the same costs.
  [[nodiscard]] virtual std::vector<std::uint64_t> unfold(std::span<const std::uint64_t> keys,
                                                          Budget& budget) const = 0;
  // unfold() for one key after another. `renaming` starts empty. A plug-in's keys stay as they are.
  virtual void rename(std::uint64_t* key, Renaming& renaming) const = 0;

  // A hash that is equal for two nodes if one subsumes the other.
  [[nodiscard]] virtual std::uint64_t group(const std::uint64_t* key) const = 0;
  // True for equal keys.
  [[nodiscard]] virtual bool subsumes(const std::uint64_t* a, const std::uint64_t* b) const = 0;
  // How each register is compared, and the least value of the clock at which any is.
  [[nodiscard]] virtual std::span<const Better> directions() const = 0;
  [[nodiscard]] virtual Value first_time() const = 0;
  // A guess at how well placed a node is, for the order of a depth-first search. More is better.
  [[nodiscard]] virtual double promise(const std::uint64_t* key) const = 0;
  // This object and the budget must outlive the result.
  [[nodiscard]] virtual std::unique_ptr<Fronts> make_fronts(Budget& budget) const = 0;
};

// What a finder looks at. All of it must outlive the finder, and the step also what the finder returns.
struct DominanceSubject {
  TransitionSystem& system;                 // gains terms during advance()
  const Step& step;                         // of that system, with labels, and with no children dropped by bounds
  std::optional<std::size_t> cost_input{};  // the input whose value is the cost of an edge
  std::span<const Variable> variables{};    // for the names that a plug-in sees
  // For a game with no assumptions: whether the opponent sets each input. The better node meets the same values.
  std::vector<bool> opposed{};
  bool same_inputs = false;  // for a simultaneous game: the better node makes the same choices too
};

class DominanceFinder {
 public:
  // Does no work yet. Heeds `symmetry` and `subsumption` in Options::disabled_passes, and the options' plug-in.
  DominanceFinder(const DominanceSubject& subject, const Options& options);
  DominanceFinder(const DominanceFinder&) = delete;
  DominanceFinder& operator=(const DominanceFinder&) = delete;
  ~DominanceFinder();

  // Looks on for about `effort` nanoseconds of counted work; what it overdraws is taken from the next call. Returns
  // whether found() has changed. A plug-in's relation comes with the first call, even for an effort of 0.
  bool advance(std::uint64_t effort, Budget& budget);
  // Whether there is nothing left to try.
  [[nodiscard]] bool exhausted() const;
  // Null while there is nothing.
  [[nodiscard]] std::shared_ptr<const Dominance> found() const;
  // What it has proved, in lines for people, also where found() leaves it out because it would spare few nodes.
  [[nodiscard]] std::vector<std::string> order_lines() const;
  [[nodiscard]] std::vector<std::string> symmetry_lines() const;
  // The logarithm of the number of symmetries that move registers.
  [[nodiscard]] double symmetry_size() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

// For `--print dominance`. With a cost, `model` is the one that has it as the variable `cost_input`.
std::string dominance_text(const ModelData& model, std::optional<std::size_t> cost_input, const Options& options,
                           Budget& budget);

}  // namespace stcsp::detail
