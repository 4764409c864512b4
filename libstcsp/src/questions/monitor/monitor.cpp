#include "stcsp/monitor.hpp"

#include <algorithm>
#include <optional>

#include "automaton/names.hpp"
#include "engines/call.hpp"
#include "questions/monitor/continuation.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "support/ranges.hpp"

namespace stcsp {
namespace detail {

class MonitorData {
 public:
  struct Worker {
    explicit Worker(const LetterStep& source) : stepper(source) {}

    LetterStepper stepper;
    NodeList next;
  };

  Model model;
  Options options;
  std::unique_ptr<LetterStep> step;
  WorkerPool<Worker> workers;
};

}  // namespace detail

Monitor::Monitor(const Model& model, const CheckOptions& options)
    : data_(std::make_shared<detail::MonitorData>()), last_letter_(model.variables().size()) {
  data_->model = model;
  data_->options = options.search;
  const std::vector<bool> unobserved = detail::select_variables(model.variables(), options.unobserved, "the name");
  detail::run_call(options.search, [&](detail::Budget& budget, Statistics&) {
    budget.begin_phase("compile");
    data_->step = detail::make_letter_step(data_->model.data(), unobserved, {options.search.disabled_passes}, budget);
  });
  nodes_ = data_->step->initial();
}

Monitor::Monitor(const Model& model, const Options& options, std::unique_ptr<detail::LetterStep> step)
    : data_(std::make_shared<detail::MonitorData>()), nodes_(step->initial()), last_letter_(model.variables().size()) {
  data_->model = model;
  data_->options = options;
  data_->step = std::move(step);
}

const detail::LetterStep& Monitor::step() const { return *data_->step; }

const std::vector<Variable>& Monitor::variables() const { return data_->model.variables(); }

bool Monitor::feed(std::span<const Value> letter, const Limits& limits) {
  detail::require_whole_letter(letter, last_letter_.size());
  const detail::LetterStep& step = *data_->step;
  return data_->workers.lend(step, [&](detail::MonitorData::Worker& worker) {
    std::optional<detail::Budget> budget;
    if (step.hides_inputs()) budget.emplace(limits);
    worker.stepper.advance(nodes_, letter, worker.next, budget ? &*budget : nullptr);
    nodes_ = worker.next;
    std::ranges::copy(letter, last_letter_.begin());
    time_ += alive() ? 1 : 0;
    return alive();
  });
}

bool Monitor::goals_met() const {
  const detail::LetterStep& step = *data_->step;
  for (std::size_t start = 0; start < nodes_.size(); start += step.width()) {
    const auto is_owed = [&](std::size_t index) { return nodes_[start + index] != 0; };
    if (std::ranges::any_of(step.until_registers(), is_owed)) return false;
  }
  return alive();
}

bool Monitor::can_continue(const Limits& limits) const {
  Options options = data_->options;
  options.limits = limits;
  bool goes_on = false;
  detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    const detail::NodeSolver solver = detail::make_node_solver(data_->model.data(), options, statistics);
    goes_on = data_->workers.lend(*data_->step, [&](detail::MonitorData::Worker& worker) {
      return detail::can_go_on(worker.stepper, nodes_, last_letter_, solver, budget) == true;
    });
  });
  return goes_on;
}

std::vector<std::vector<Range>> Monitor::next_values(const Limits& limits) const {
  detail::Budget budget(limits);
  std::vector<detail::RangeUnion> unions(variables().size(), detail::RangeUnion(budget));
  const auto add = [&](std::span<const Range> box) {
    bool complete = true;
    for (std::size_t variable = 0; variable < box.size(); ++variable) {
      unions[variable].add(box[variable]);
      complete = complete && unions[variable].is_known_to_cover(variables()[variable].range);
    }
    return !complete;
  };
  data_->workers.lend(*data_->step, [&](detail::MonitorData::Worker& worker) {
    return worker.stepper.for_each_letter(nodes_, add, budget);
  });
  std::vector<std::vector<Range>> values;
  values.reserve(unions.size());
  for (detail::RangeUnion& one : unions) values.push_back(one.merged());
  return values;
}

}  // namespace stcsp
