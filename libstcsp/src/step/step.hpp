// The step turns nodes into their labelled children. It knows nothing of threads or stores.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "normalise/transition_system.hpp"
#include "support/bit_field.hpp"
#include "support/budget.hpp"
#include "support/label_layout.hpp"

namespace stcsp::detail {

struct LaneProgram;

struct StepOptions {
  unsigned prefix = 1;
  bool labels = true;  // without them the children are the same; a step that guesses has them anyway
};

// What to tell the user of a register or an input, by its number, if a stepper finds that it makes the run slow.
struct CauseTexts {
  std::map<std::size_t, std::string> registers;
  std::map<std::size_t, std::string> inputs;
};

// Says of up to kMaxChildren keys whether each is proved to lead to no solution. Threads call it at once.
using DeadEndTest = std::function<void(const std::uint64_t* keys, std::size_t count, bool* dead)>;

// Immutable, so threads share it. Equal models and options give equal keys in every process.
struct Step {
  std::size_t key_words = 1;
  std::size_t key_bits = 0;
  std::vector<std::uint64_t> initial_key;
  LabelLayout layout;
  // Whether the labels of one node's children may overlap, because the step guesses the value of an `@`.
  bool guesses = false;
  // As in TransitionSystem.
  std::optional<std::uint64_t> goal_lag;

  std::vector<std::uint64_t> until_mask;  // the bits of a key that say which `until` is still owed
  std::vector<std::uint64_t> round_mask;  // those of the counter for recurring goals
  // Whether the model has a recurring goal. If not, the children of an accepting node are accepting.
  bool recurring = false;
  std::shared_ptr<const LaneProgram> program;
  unsigned prefix = 1;
  CauseTexts causes;
  DeadEndTest dead_ends{};  // if set, a stepper leaves those children out

  // Where each register lies in a key.
  [[nodiscard]] std::span<const BitField> fields() const;
  [[nodiscard]] const BitField& field(std::size_t index) const { return fields()[index]; }
  [[nodiscard]] std::vector<std::uint64_t> key_of(std::span<const Value> registers) const;
  // How many keys the registers' ranges allow.
  [[nodiscard]] double key_count() const;
  // Whether each register of a key from outside holds a value of its range, and no other bit is set.
  [[nodiscard]] bool well_formed(const std::uint64_t* key) const;
  // Whether no `until` is owed. Then none is in the node's children.
  [[nodiscard]] bool untils_met(const std::uint64_t* key) const {
    std::uint64_t owed = 0;
    for (std::size_t word = 0; word < key_words; ++word) owed |= key[word] & until_mask[word];
    return owed == 0;
  }
  // The solutions are the runs that pass accepting nodes again and again.
  [[nodiscard]] bool accepting(const std::uint64_t* key) const {
    std::uint64_t owed = 0;
    for (std::size_t word = 0; word < key_words; ++word) owed |= key[word] & (until_mask[word] | round_mask[word]);
    return owed == 0;
  }
};

// Adds terms to the system, which stays usable.
Step compile(TransitionSystem& system, const StepOptions& options, Budget& budget);
inline Step compile(TransitionSystem&& system, const StepOptions& options, Budget& budget) {
  return compile(system, options, budget);
}

// A run of children; the arrays last until the sink returns.
struct Children {
  std::size_t count = 0;                   // from 1 to kMaxChildren
  const std::uint32_t* parents = nullptr;  // the place of each one's parent among the expanded keys
  const std::uint64_t* keys = nullptr;     // `key_words` words each
  const std::uint64_t* labels = nullptr;   // `layout.words` words each
};

inline constexpr std::size_t kMaxChildren = 512;

// Returns false to hear no more.
using ChildSink = std::function<bool(const Children&)>;

// One thread's working memory for a step. It is fastest on hundreds of nodes at a time.
class Stepper {
 public:
  virtual ~Stepper() = default;

  // Hands over the children parent by parent, and those of one parent in an order that depends on its key alone.
  // Returns false if the sink did. Polls the budget; after any exit it can be used again. The sink must not call it.
  virtual bool expand(std::span<const std::uint64_t> keys, const ChildSink& sink) = 0;
};

// `step` and `budget` must outlive the stepper.
std::unique_ptr<Stepper> make_stepper(const Step& step, Budget& budget);

}  // namespace stcsp::detail
