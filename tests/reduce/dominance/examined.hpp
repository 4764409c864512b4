// A model, with all the dominance that the finder proves for it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/tuning.hpp"
#include "questions/plan/priced_model.hpp"
#include "reduce/dominance.hpp"
#include "stcsp/model.hpp"

namespace stcsp::testing {

using Key = std::vector<std::uint64_t>;

struct Examined {
  explicit Examined(const std::string& text)
      : model(parse_model(text)),
        data(model.data().cost ? detail::with_cost_variable(model.data(), 0, budget).model : model.data()),
        cost_input(model.data().cost ? std::optional(data.variables.size() - 1) : std::nullopt),
        system(detail::normalise(data, {.align_untils = true}, budget)),
        step(detail::compile(system, {}, budget)) {}

  // Every order that is proved, whether it spares nodes or not.
  std::shared_ptr<const detail::Dominance> find(Options options = {}) {
    const Lowered lowered("dominance.spared_share");
    options.limits.tuning = &lowered;
    detail::DominanceFinder finder({system, step, cost_input, data.variables}, options);
    finder.advance(UINT64_MAX, budget);
    return finder.found();
  }
  std::string printed() { return detail::dominance_text(data, cost_input, {}, budget); }

  struct Edge {
    Key to;
    Value cost = 0;
  };
  std::vector<Edge> edges(const Key& key) {
    std::vector<Edge> found;
    stepper->expand(key, [&](const detail::Children& children) {
      for (std::size_t at = 0; at < children.count; ++at) {
        const std::uint64_t* const label = children.labels + at * step.layout.words;
        found.push_back({{children.keys + at * key.size(), children.keys + (at + 1) * key.size()},
                         cost_input ? step.layout.variables[*cost_input].min.read(label) : 0});
      }
      return true;
    });
    return found;
  }

  detail::Budget budget;
  Model model;
  detail::ModelData data;
  std::optional<std::size_t> cost_input;
  detail::TransitionSystem system;
  detail::Step step;
  std::unique_ptr<detail::Stepper> stepper = detail::make_stepper(step, budget);
};

}  // namespace stcsp::testing
