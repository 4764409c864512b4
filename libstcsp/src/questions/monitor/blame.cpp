#include "questions/monitor/blame.hpp"

#include <algorithm>
#include <bit>
#include <set>
#include <span>
#include <utility>

#include "model/as_written.hpp"
#include "model/definitions.hpp"
#include "model/times_read.hpp"
#include "normalise/formulas.hpp"
#include "normalise/terms/literal.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostKeptCells = std::size_t{1} << 20;
constexpr std::size_t kSpareRows = 64;

// What is known of the streams up to one time.
class KnownValues {
 public:
  KnownValues(const ModelData& model, const RecentRows& rows, std::uint64_t time)
      : model_(model), rows_(rows), now_(static_cast<Value>(time)) {
    for (std::size_t stream = 0; stream < model.stream_count(); ++stream) {
      last_.push_back(rows.at(time).empty() ? model.stream(stream).range : rows.at(time)[stream]);
    }
  }

  [[nodiscard]] Value now() const { return now_; }

  [[nodiscard]] Range at(std::size_t stream, Value time) const {
    if (time == now_) return last_[stream];
    const std::span<const Range> row = time >= 0 && time < now_ ? rows_.at(time) : std::span<const Range>();
    return row.empty() ? model_.stream(stream).range : row[stream];
  }

  // Returns whether that is news.
  bool settle(std::size_t stream, Value value) {
    const Range before = std::exchange(last_[stream], {value, value});
    return before.min != before.max;
  }

 private:
  const ModelData& model_;
  const RecentRows& rows_;
  Value now_;
  std::vector<Range> last_;
};

// Some constraints as formulas, read at given times.
class FormulaReader {
 public:
  FormulaReader(const ModelData& model, std::span<const std::size_t> constraints, KnownValues& known, Budget& budget)
      : model_(model),
        known_(known),
        budget_(budget),
        formulas_(lower(model, {.constraints = std::vector(constraints.begin(), constraints.end())}, budget)),
        terms_(formulas_.terms) {}

  // Reads the formulas as definitions, and settles the values that they leave at the last row.
  void settle_last_row() {
    for (bool news = true; std::exchange(news, false);) {
      for (const Term formula : formulas_.always) {
        for (Value time = first_time(formula); time <= last_time(formula); ++time) {
          for (const Term part : conjuncts(terms_, {{at(formula, time)}})) news = settle(part) || news;
        }
      }
    }
  }

  // Leaves BrokenConstraint::constraint to the caller.
  // With `later_too`, also at the times to come at which a formula looks back at the rows.
  std::optional<BrokenConstraint> find_false(bool later_too) {
    LeafFinder leaves(terms_, budget_);
    for (const Term formula : formulas_.always) {
      Value look_back = 0;
      for (const Term leaf : later_too ? leaves(formula, Kind::Stream) : std::vector<Term>()) {
        look_back = std::max(look_back, -terms_.value(leaf));
      }
      for (Value time = first_time(formula); time <= last_time(formula) + look_back; ++time) {
        if (at(formula, time) == Term::False) return describe({{formula}}, time);
      }
    }
    for (const Until& until : formulas_.untils) {
      const Value need = formulas_.delay(until.holds, until.goal);
      for (Value time = std::max<Value>(0, known_.now() - need); time <= known_.now(); ++time) {
        if (at(until.goal, time) != Term::False) break;
        if (at(until.holds, time) == Term::False) return describe({{until.holds, until.goal}}, time);
      }
    }
    return std::nullopt;
  }

 private:
  // The step checks a formula at most need() rows after its time. One that does not recur has its latest anchor's time.
  Value first_time(Term formula) {
    const Value need = formulas_.delay(formula);
    return recurs(terms_, formula) ? std::max<Value>(0, known_.now() - need) : last_time(formula);
  }
  Value last_time(Term formula) {
    return recurs(terms_, formula) ? known_.now()
                                   : std::clamp<Value>(formulas_.extent(formula).anchor, 0, known_.now());
  }

  [[nodiscard]] Value time_of(Term leaf, Value time) const {
    return terms_.value(leaf) + (terms_.kind(leaf) == Kind::Stream ? time : 0);
  }

  // What is left of the formula at `time`. Its leaves are anchors.
  Term at(Term formula, Value time) {
    budget_.poll();
    const auto put_in = [&](Term term) {
      const Kind kind = terms_.kind(term);
      if (kind == Kind::TimeIs) return time_test_at(terms_, term, time);
      if (kind != Kind::Stream && kind != Kind::Anchor) return term;
      const Range values = known_.at(terms_.index(term), time_of(term, time));
      if (values.min == values.max) return terms_.constant(values.min);
      return terms_.leaf(Kind::Anchor, terms_.index(term), time_of(term, time), values);
    };
    return Rewriter(terms_, budget_, put_in)(formula);
  }

  bool settle(Term condition) {
    const std::optional<Literal> literal = as_literal(terms_, condition);
    return literal && terms_.value(literal->leaf) == known_.now() && literal->range.min == literal->range.max &&
           known_.settle(terms_.index(literal->leaf), literal->range.min);
  }

  BrokenConstraint describe(std::span<const Term> parts, Value time) {
    std::set<std::pair<Value, std::size_t>> read;
    LeafFinder leaves(terms_, budget_);
    for (const Term part : parts) {
      for (const Kind kind : {Kind::Stream, Kind::Anchor}) {
        for (const Term leaf : leaves(part, kind)) read.emplace(time_of(leaf, time), terms_.index(leaf));
      }
    }
    BrokenConstraint broken;
    broken.time = static_cast<std::uint64_t>(time);
    for (const auto& [when, stream] : read) {
      const Range values = known_.at(stream, when);
      if (when < 0 || when > known_.now() || values.min != values.max) continue;
      broken.values.push_back(
          {model_.stream(stream).name, static_cast<std::uint64_t>(when), values.min, model_.stream(stream).places});
    }
    return broken;
  }

  const ModelData& model_;
  KnownValues& known_;
  Budget& budget_;
  Formulas formulas_;
  Terms& terms_;
};

std::vector<std::size_t> places_of_definitions(const ModelData& model, const std::vector<bool>& unobserved,
                                               Budget& budget) {
  std::set<std::size_t> places;
  for (const std::optional<Definition>& definition : find_definitions(model, unobserved, budget)) {
    if (definition) places.insert({definition->start_constraint, definition->later_constraint});
  }
  return {places.begin(), places.end()};
}

}  // namespace

RecentRows rows_for_blame(const ModelData& model, Budget& budget) {
  std::size_t widest = 0;
  std::size_t latest = 0;
  for (const TimesRead& read : find_times_read(model, budget)) {
    widest = std::max(widest, static_cast<std::size_t>(read.back + std::max<Value>(read.offset, 0)));
    latest = std::max(latest, static_cast<std::size_t>(std::max<Value>(read.fixed, 0)));
  }
  const std::size_t most_rows = std::max(kSpareRows, kMostKeptCells / std::max<std::size_t>(1, model.stream_count()));
  const std::size_t rows = std::min(most_rows, std::min(latest, most_rows) + 2 * widest + kSpareRows);
  return {model.stream_count(), rows, std::bit_ceil(rows)};
}

std::optional<BrokenConstraint> find_broken(const ModelData& model, const std::vector<bool>& unobserved,
                                            const RecentRows& rows, std::uint64_t time,
                                            const std::vector<std::size_t>& owed, Budget& budget) {
  KnownValues known(model, rows, time);
  FormulaReader(model, places_of_definitions(model, unobserved, budget), known, budget).settle_last_row();
  std::vector<std::size_t> candidates;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (model.constraints[index].kind == Constraint::Kind::Always || std::ranges::binary_search(owed, index)) {
      candidates.push_back(index);
    }
  }
  // Lowering takes a pass over the whole model, and forgets which constraint a formula came from. So this bisects.
  std::span<const std::size_t> suspects = candidates;
  bool later_too = false;
  const auto find_in = [&](std::span<const std::size_t> some) {
    return FormulaReader(model, some, known, budget).find_false(later_too);
  };
  later_too = !find_in(suspects);
  if (later_too && !find_in(suspects)) return std::nullopt;
  while (suspects.size() > 1) {
    const std::size_t half = suspects.size() / 2;
    suspects = find_in(suspects.first(half)) ? suspects.first(half) : suspects.subspan(half);
  }
  std::optional<BrokenConstraint> broken = find_in(suspects);
  if (broken) broken->constraint = as_written(model, suspects[0]);
  return broken;
}

}  // namespace stcsp::detail
