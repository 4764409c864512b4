#include "questions/verify/blame.hpp"

#include <algorithm>
#include <string>

#include "model/builder.hpp"
#include "model/uses.hpp"
#include "questions/minimal_subset.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {
namespace {

[[noreturn]] void refuse_path() {
  throw Error("internal error: the run that was found shows no failure; please report this, and try another engine");
}

void add_broken_claims(const FiniteRuns& runs, std::span<const Rule> claims, const Path& path,
                       std::vector<std::size_t>& broken, Budget& budget) {
  if (claims.empty() || Replay(runs.model_of({}, claims, budget), path, budget).letters_taken() == path.size()) return;
  if (claims.front().source == claims.back().source) return broken.push_back(claims.front().source);
  add_broken_claims(runs, claims.first(claims.size() / 2), path, broken, budget);
  add_broken_claims(runs, claims.subspan(claims.size() / 2), path, broken, budget);
}

SourceConstraint range_as_written(const ModelData& model, std::size_t stream) {
  const Variable& variable = model.stream(stream);
  const Origin& origin = model.origin(stream);
  return {stream, origin.line,
          "the range [" + decimal_text(variable.range.min, variable.places) + ", " +
              decimal_text(variable.range.max, variable.places) + "] of " + variable.name,
          origin.line == 0 ? "" : model.sources.name(origin.place)};
}

// A range is to blame if the step is possible once it holds every value that the constraints can compute.
std::vector<SourceConstraint> blocking_ranges(const FiniteRuns& runs, std::span<const Rule> blocking, const Path& path,
                                              Budget& budget) {
  constexpr Value kWidest = Value{1} << 60;
  const ModelData& model = runs.source;
  std::vector<ExprId> roots;
  for (const Rule& rule : blocking) add_roots(rule.constraint, roots);
  Ticker ticker(budget);
  const std::vector<std::uint8_t> uses = count_uses(model, roots, ticker);
  Range wide;
  std::vector<std::size_t> streams;
  for (std::size_t index = 0; index < uses.size(); ++index) {
    if (uses[index] == 0) continue;
    const auto id = static_cast<ExprId>(index);
    const Range range = model.range(id);
    wide = {std::min(wide.min, std::max(range.min, -kWidest) - 1),
            std::max(wide.max, std::min(range.max, kWidest) + 1)};
    if (model.is_stream(id) && !runs.chosen[model.stream_of(id)]) streams.push_back(model.stream_of(id));
  }
  std::ranges::sort(streams);
  std::vector<SourceConstraint> ranges;
  for (const std::size_t stream : streams) {
    const Range own = model.stream(stream).range;
    const FiniteRuns::Widening widening{stream, joint_hull(own, wide)};
    try {
      if (Replay(runs.model_of(blocking, {}, budget, widening), path, budget).is_stuck()) continue;
    } catch (const InputError&) {
      continue;  // the wider range allows an overflow
    }
    ranges.push_back(range_as_written(model, stream));
  }
  return ranges;
}

}  // namespace

Counterexample counterexample_of(const FiniteRuns& runs, const Path& path) {
  return {runs.run_of(path), path.empty() ? 0 : path.size() - 1};
}

std::vector<std::size_t> broken_claims(const FiniteRuns& runs, std::span<const Rule> claims, const Path& path,
                                       Budget& budget) {
  std::vector<std::size_t> broken;
  add_broken_claims(runs, claims, path, broken, budget);
  if (broken.empty()) refuse_path();
  broken.erase(std::unique(broken.begin(), broken.end()), broken.end());
  return broken;
}

Deadlock explain_deadlock(const FiniteRuns& runs, const Path& path, Budget& budget) {
  const ModelData& model = runs.source;
  std::vector<std::vector<Rule>> written;
  for (const Rule& rule : runs.rules) {
    const auto number = [&](const Rule& some) { return model.constraints[some.source].number; };
    if (written.empty() || number(written.back().back()) != number(rule)) written.emplace_back();
    written.back().push_back(rule);
  }
  const auto rules_of = [&](const std::vector<std::size_t>& places) {
    std::vector<Rule> rules;
    for (const std::size_t place : places) rules.insert(rules.end(), written[place].begin(), written[place].end());
    return rules;
  };
  const auto block = [&](const std::vector<Rule>& rules) {
    Replay replay(runs.model_of(rules, {}, budget), path, budget);
    if (replay.letters_taken() != path.size()) refuse_path();
    return std::move(replay).is_stuck();
  };
  if (!block(runs.rules)) refuse_path();
  const std::vector<std::size_t> needed =
      minimal_subset(written.size(), [&](const std::vector<std::size_t>& places) { return block(rules_of(places)); });
  Deadlock deadlock{counterexample_of(runs, path)};
  for (const std::size_t place : needed)
    deadlock.constraints.push_back(as_written(model, written[place].front().source));
  deadlock.ranges = blocking_ranges(runs, rules_of(needed), path, budget);
  return deadlock;
}

}  // namespace stcsp::detail
