// Following traces through a model's step.
#pragma once

#include <memory>
#include <vector>

#include "model/model_data.hpp"
#include "questions/monitor/acceptor.hpp"
#include "questions/monitor/continuation.hpp"

namespace stcsp::detail {

// `unobserved` has an entry for each variable, or is empty. The model must outlive the result.
std::unique_ptr<LetterStep> make_letter_step(const ModelData& model, const std::vector<bool>& unobserved,
                                             PassSelection passes, Budget& budget);

// The model and the budget must outlive the result.
std::unique_ptr<Acceptor> make_acceptor(const ModelData& model, const std::vector<bool>& unobserved,
                                        const PassSelection& passes, NodeSolver solver, Budget& budget);

// Whether a trace with a loop is a solution, or whether the step takes every row of one without. It searches nothing,
// and costs about the trace's length.
bool is_solution(const ModelData& model, const Trace& trace, Budget& budget);

}  // namespace stcsp::detail
