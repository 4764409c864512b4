// The dominance strategies, and one run of one on a question.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "profile/sample.hpp"
#include "stcsp/control.hpp"
#include "stcsp/dominance.hpp"

namespace stcsp::profile {

// What a row of a profile compares: a store or a strategy.
struct Contender {
  std::string name;
  bool lossy = false;
  std::function<void(Options&)> configure;
};

// Those that are named, or else all: the solver's own, and then the plug-ins. Throws InputError for an unknown name.
std::vector<Contender> chosen_strategies(const std::vector<std::string>& names,
                                         const std::vector<std::shared_ptr<const DominanceType>>& plugins);

// `question` is `plan`, `exists` or `control`. The explicit search answers.
Sample measure_question(const Model& model, const std::string& question, const Game& game, Options options);

}  // namespace stcsp::profile
