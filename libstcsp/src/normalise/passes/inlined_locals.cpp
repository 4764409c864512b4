#include "normalise/passes/inlined_locals.hpp"

#include <algorithm>

#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

// Measures how many steps each expression looks back, through the definitions of the locals that it reads. A local that
// is met again while its own definition is measured stays a stream, which cuts every cycle.
class LookBacks {
 public:
  LookBacks(const ModelData& model, std::vector<std::optional<Definition>>& inlined, Budget& budget)
      : model_(model),
        inlined_(inlined),
        budget_(budget),
        ticker_(budget),
        steps_(model.nodes.size(), kUnknown),
        open_(inlined.size()) {}

  // Strikes out each local on the way that does not look back, or looks back too far.
  void measure_from(ExprId root) {
    enter(root);
    while (!frames_.empty()) {
      ticker_.tick();
      const auto [id, done] = frames_.back();
      ++frames_.back().done;
      if (const std::optional<ExprId> part = part_of(id, done)) {
        enter(*part);
      } else {
        steps(id) = measure(id);
        frames_.pop_back();
      }
    }
  }

 private:
  static constexpr int kUnknown = -1;

  struct Frame {
    ExprId id;
    std::size_t done = 0;
  };

  int& steps(ExprId id) { return steps_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] bool is_local(ExprId id) const { return model_.node(id).op == Op::Local; }
  [[nodiscard]] std::size_t local_of(ExprId id) const { return static_cast<std::size_t>(model_.node(id).value); }

  void enter(ExprId id) {
    if (steps(id) != kUnknown) return;
    if (is_local(id)) {
      if (open_[local_of(id)]) inlined_[local_of(id)].reset();
      open_[local_of(id)] = true;
    }
    frames_.push_back({id});
  }

  [[nodiscard]] std::optional<ExprId> part_of(ExprId id, std::size_t place) const {
    if (!is_local(id))
      return place < model_.operands(id).size() ? std::optional(model_.operands(id)[place]) : std::nullopt;
    const std::optional<Definition>& values = inlined_[local_of(id)];
    if (!values || place > 1) return std::nullopt;
    return place == 0 ? values->start : values->later;
  }

  int measure(ExprId id) {
    if (is_local(id)) {
      std::optional<Definition>& values = inlined_[local_of(id)];
      const int found = values ? steps(values->later) + (values->delayed ? 1 : 0) : 0;
      if (found == 0 || found > budget_.threshold(kLongestInlinedLookBack)) values.reset();
      return values ? found : 0;
    }
    int most = 0;
    for (const ExprId operand : model_.operands(id)) most = std::max(most, steps(operand));
    return model_.node(id).op == Op::Fby ? std::max(most, steps(model_.operands(id)[1]) + 1) : most;
  }

  const ModelData& model_;
  std::vector<std::optional<Definition>>& inlined_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<int> steps_;
  std::vector<bool> open_;
  std::vector<Frame> frames_;
};

}  // namespace

bool is_replaceable(const ModelData& model, const Definition& local) {
  return (local.delayed || local.start_constraint == local.later_constraint) &&
         !model.constraints[local.later_constraint].implied;
}

std::vector<std::optional<Definition>> find_inlined_locals(const ModelData& model, std::span<const Definition> locals,
                                                           Budget& budget) {
  std::vector<std::optional<Definition>> inlined(model.locals.size());
  if (model.locals.empty()) return inlined;
  for (std::size_t local = 0; local < locals.size(); ++local) {
    if (is_replaceable(model, locals[local])) inlined[local] = locals[local];
  }
  LookBacks look_backs(model, inlined, budget);
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    if (model.nodes[index].op == Op::Local) look_backs.measure_from(static_cast<ExprId>(index));
  }
  return inlined;
}

}  // namespace stcsp::detail
