#include <xxhash.h>

#include <mutex>
#include <utility>

#include "automaton/names.hpp"
#include "engines/call.hpp"
#include "normalise/print/node_text.hpp"
#include "stcsp/error.hpp"
#include "stcsp/stepping.hpp"
#include "step/letter/letter_step.hpp"
#include "support/budget.hpp"

namespace stcsp {
namespace detail {

class SpaceData : public std::enable_shared_from_this<SpaceData> {
 public:
  SpaceData(const Model& model, unsigned prefix, Budget& budget)
      : model_(model), step_(prepare_step(model.data(), {}, {.prefix = prefix}, budget)) {}

  [[nodiscard]] const std::vector<Variable>& variables() const { return model_.variables(); }
  [[nodiscard]] const Step& step() const { return step_; }

  void assign(Node& node, const std::uint64_t* key) const {
    if (!node.space_) node.space_ = shared_from_this();
    node.key_.assign(key, key + step_.key_words);
    node.accepting_ = step_.accepting(key);
  }

  bool expand(const Node& node, const std::function<bool(const Child&)>& visit, const Limits& limits) {
    const std::vector<std::uint64_t> key = key_of(node);  // `visit` may assign to the node
    Child child{std::vector<Range>(variables().size()), {}};
    Budget budget(limits);
    budget.poll();
    const auto take = [&](const Children& run) {
      budget.poll();
      for (std::size_t index = 0; index < run.count; ++index) {
        for (std::size_t variable = 0; variable < child.values.size(); ++variable) {
          child.values[variable] = step_.layout.read(run.labels + index * step_.layout.words, variable);
        }
        assign(child.node, run.keys + index * step_.key_words);
        if (!visit(child)) return false;
      }
      return true;
    };
    return steppers_.lend(step_, [&](ReusableStepper& stepper) { return stepper.expand(key, take, budget); });
  }

  std::vector<Node> after(const Node& node, std::span<const Value> letter, const Limits& limits) {
    require_whole_letter(letter, variables().size());
    Budget budget(limits);
    const LetterStep& by_letter = letter_step(budget);
    const std::size_t width = by_letter.width();
    const NodeList next = letter_steppers_.lend(by_letter, [&](LetterStepper& stepper) {
      NodeList found;
      stepper.advance(registers_of(node, width), letter, found, &budget);
      return found;
    });
    std::vector<Node> nodes(next.size() / width);
    for (std::size_t place = 0; place < nodes.size(); ++place) {
      assign(nodes[place], step_.key_of(std::span(next).subspan(place * width, width)).data());
    }
    return nodes;
  }

  [[nodiscard]] std::string describe(const Node& node, const Limits& limits) const {
    Budget budget(limits);
    const ModelData& model = model_.data();
    TransitionSystem system = normalise(model, {}, budget);
    return node_text(system, model.streams(), registers_of(node, system.registers.size()), budget);
  }

 private:
  [[nodiscard]] const std::vector<std::uint64_t>& key_of(const Node& node) const {
    if (node.space_.get() != this) throw InputError("the node does not belong to this state space");
    return node.key_;
  }

  [[nodiscard]] NodeList registers_of(const Node& node, std::size_t count) const {
    NodeList values(count);
    unpack_registers(step_, key_of(node).data(), values);
    return values;
  }

  // Made at the first call.
  const LetterStep& letter_step(Budget& budget) {
    const SystemFactory factory = [this](Budget& call_budget) { return normalise(model_.data(), {}, call_budget); };
    const std::lock_guard lock(mutex_);
    if (!letter_step_)
      letter_step_ = std::make_unique<LetterStep>(factory(budget), factory, std::vector<bool>(), budget);
    return *letter_step_;
  }

  Model model_;
  Step step_;
  std::mutex mutex_;
  std::unique_ptr<LetterStep> letter_step_;
  WorkerPool<ReusableStepper> steppers_;
  WorkerPool<LetterStepper> letter_steppers_;
};

}  // namespace detail

std::size_t Node::hash() const { return XXH3_64bits(key_.data(), key_.size() * sizeof(std::uint64_t)); }

StateSpace::StateSpace(const Model& model, unsigned prefix, const Limits& limits) {
  if (prefix == 0) throw InputError("the prefix must be at least 1");
  detail::Budget budget(limits);
  data_ = std::make_shared<detail::SpaceData>(model, prefix, budget);
}

const std::vector<Variable>& StateSpace::variables() const { return data_->variables(); }

Node StateSpace::initial() const {
  Node node;
  data_->assign(node, data_->step().initial_key.data());
  return node;
}

bool StateSpace::deterministic() const { return !data_->step().guesses; }

bool StateSpace::for_each_child(const Node& node, const std::function<bool(const Child&)>& visit,
                                const Limits& limits) const {
  return data_->expand(node, visit, limits);
}

std::vector<Child> StateSpace::children(const Node& node, const Limits& limits) const {
  std::vector<Child> all;
  for_each_child(
      node,
      [&all](const Child& child) {
        all.push_back(child);
        return true;
      },
      limits);
  return all;
}

std::vector<Node> StateSpace::after(const Node& node, std::span<const Value> letter, const Limits& limits) const {
  return data_->after(node, letter, limits);
}

std::string StateSpace::describe(const Node& node, const Limits& limits) const { return data_->describe(node, limits); }

}  // namespace stcsp
