// Random streams seldom solve a model. These are grown with the evaluator's help, so that many do.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "harness/random.hpp"
#include "syntax.hpp"

namespace property {

// Returns false to hear no more.
using LassoSink = std::function<bool(const Lasso&)>;

class Guesser {
 public:
  Guesser(const Model& model, Random& random);

  // A value in a variable's domain; in a wide one, most often near a bound or a number of the model.
  Int value(std::size_t index);
  Lasso any_lasso();
  // Changes a cell, the start of the loop or the length.
  Lasso mutated(Lasso lasso);
  // Adds up to `steps` rows that break nothing yet, and after each offers ways to close the loop.
  // Returns false if the sink did.
  bool grow(Lasso prefix, std::size_t steps, const LassoSink& sink);

 private:
  bool fill(Lasso& prefix, std::size_t index);
  std::vector<Int> candidates(const Lasso& prefix, std::size_t index);
  bool broken(const Lasso& prefix, std::size_t cell);
  [[nodiscard]] Int near(std::size_t index, Int centre, Int offset) const;

  const Model& model_;
  Random& random_;
  std::vector<Int> numbers_;
  std::size_t work_ = 0;
};

}  // namespace property
