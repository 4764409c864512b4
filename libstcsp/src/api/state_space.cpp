#include <xxhash.h>

#include <mutex>
#include <utility>

#include "api/call.hpp"
#include "model/model_data.hpp"
#include "stcsp/error.hpp"
#include "stcsp/stepping.hpp"
#include "step/step.hpp"
#include "support/budget.hpp"

namespace stcsp {
namespace detail {

class SpaceData : public std::enable_shared_from_this<SpaceData> {
 public:
  SpaceData(const Model& model, unsigned prefix, Budget& budget)
      : variables_(model.variables()), step_(prepare_step(model.data(), {}, {.prefix = prefix}, budget)) {}

  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] const Step& step() const { return step_; }

  void assign(Node& node, const std::uint64_t* key) const {
    if (!node.space_) node.space_ = shared_from_this();
    node.key_.assign(key, key + step_.key_words);
    node.accepting_ = step_.accepting(key);
  }

  bool expand(const Node& node, const std::function<bool(const Child&)>& visit, const Limits& limits) {
    if (node.space_.get() != this) throw InputError("the node does not belong to this state space");
    const std::vector<std::uint64_t> key = node.key_;  // `visit` may assign to the node
    Child child{std::vector<Range>(variables_.size()), {}};
    std::unique_ptr<Worker> worker = borrow_worker();
    Budget call_budget(limits);
    worker->call_budget = &call_budget;
    call_budget.poll();
    const bool saw_all = worker->stepper->expand(key, [&](const Children& run) {
      call_budget.poll();
      for (std::size_t index = 0; index < run.count; ++index) {
        for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
          child.values[variable] = step_.layout.read(run.labels + index * step_.layout.words, variable);
        }
        assign(child.node, run.keys + index * step_.key_words);
        if (!visit(child)) return false;
      }
      return true;
    });
    const std::lock_guard lock(mutex_);
    idle_workers_.push_back(std::move(worker));
    return saw_all;
  }

 private:
  // A stepper is tied to one budget for life, so that budget passes its polls on to the running call's.
  struct Worker {
    explicit Worker(const Step& step) : stepper(make_stepper(step, budget)) {}

    Budget* call_budget = nullptr;
    Budget budget{{.memory_bytes = ~std::uint64_t{0}, .progress = [this](const Progress&) {
                     if (call_budget != nullptr) call_budget->poll();
                   }}};
    std::unique_ptr<Stepper> stepper;
  };

  // A worker serves one call at a time, and calls may overlap or nest.
  std::unique_ptr<Worker> borrow_worker() {
    if (const std::lock_guard lock(mutex_); !idle_workers_.empty()) {
      std::unique_ptr<Worker> worker = std::move(idle_workers_.back());
      idle_workers_.pop_back();
      return worker;
    }
    return std::make_unique<Worker>(step_);
  }

  std::vector<Variable> variables_;
  Step step_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_workers_;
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

}  // namespace stcsp
