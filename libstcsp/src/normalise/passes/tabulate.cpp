// A family of clauses `x eq i and y eq j -> ...`, one for each point, becomes one table. So does a formula that lists
// its points as alternatives.
#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/literals.hpp"
#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kClausesInARun = 256;
constexpr std::size_t kMostOptions = std::size_t{1} << 20;

using GuardPoint = boost::container::small_vector<Value, 2>;

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector to one of the same size allocates nothing
struct Clause {
  GuardPoint point;
  std::size_t place = 0;  // among the formulas
};

// Makes no term, so threads can read clauses at once with a reader each.
class ClauseReader {
 public:
  explicit ClauseReader(const Terms& terms) : terms_(terms) {}

  [[nodiscard]] const LeafBox& guard() const { return guard_; }
  [[nodiscard]] const std::vector<LeafBox>& boxes() const { return boxes_; }

  // The clause says that at the point `guard_` one of `options_` holds.
  void split(Term clause) {
    list_flat_operands(terms_, clause, kMostOptions, options_);
    guard_.clear();
    std::erase_if(options_, [&](Term option) {
      if (terms_.kind(option) != Kind::Ne) return false;
      const Term leaf = terms_.operand(option, 0);
      const Term value = terms_.operand(option, 1);
      if (terms_.kind(leaf) != Kind::Stream || !terms_.is_constant(value)) return false;
      const auto place = std::ranges::lower_bound(guard_, leaf, {}, &Literal::leaf);
      if (place != guard_.end() && place->leaf == leaf) return false;
      guard_.insert(place, {leaf, terms_.range(value)});
      return true;
    });
  }

  // Fills `boxes_` with what the clause allows at its point. `at_point`, if given, puts that point into an option.
  bool read_boxes(Term clause, const std::function<Term(Term)>& at_point) {
    split(clause);
    boxes_.clear();
    for (const Term option : options_) {
      const std::size_t before = boxes_.size();
      if (add_boxes(terms_, option, boxes_)) continue;
      boxes_.resize(before);
      if (!at_point || !add_boxes(terms_, at_point(option), boxes_)) return false;
    }
    std::erase_if(boxes_, [&](LeafBox& box) {
      for (const Literal& literal : guard_) {
        const auto found = std::ranges::find(box, literal.leaf, &Literal::leaf);
        if (found != box.end() && !found->range.contains(literal.range.min)) return true;
        if (found != box.end()) box.erase(found);
        box.push_back(literal);
      }
      return false;
    });
    return true;
  }

 private:
  const Terms& terms_;
  LeafBox guard_;
  std::vector<Term> options_;
  std::vector<LeafBox> boxes_;
};

class Tabulator {
 public:
  Tabulator(Formulas& formulas, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), budget_(budget), ticker_(budget) {}

  void run() {
    std::map<TermList, LargeVector<Clause>> families;
    std::size_t replaced = 0;
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      if (terms_.kind(formulas_.always[place]) != Kind::Or) continue;
      ticker_.tick();
      if (const std::optional<Term> listed = as_one_table(terms_, formulas_.always[place], budget_)) {
        replaced += terms_.operands(std::exchange(formulas_.always[place], *listed)).size();
        continue;
      }
      reader_.split(formulas_.always[place]);
      TermList leaves;
      Clause clause{{}, place};
      for (const Literal& literal : reader_.guard()) {
        leaves.push_back(literal.leaf);
        clause.point.push_back(literal.range.min);
      }
      if (!leaves.empty() && leaves.size() <= budget_.threshold(kWidestFamily))
        families[leaves].push_back(std::move(clause));
    }
    for (auto& [leaves, clauses] : families) {
      const auto before = [&](const Clause& a, const Clause& b) {
        ticker_.tick();
        return a.point < b.point;
      };
      if (!std::ranges::is_sorted(clauses, before)) std::ranges::stable_sort(clauses, before);
      while (clauses.size() >= budget_.threshold(kSmallestFamily) && take_table(leaves, clauses)) {
      }
    }
    replaced += std::erase(formulas_.always, Term::True);
    if (replaced > formulas_.always.size()) formulas_.forget_unused_terms(budget_);
  }

 private:
  bool read_boxes(std::size_t place) {
    ticker_.tick();
    return reader_.read_boxes(formulas_.always[place], [&](Term option) {
      Rewriter at_point(terms_, budget_, nullptr, Kind::Stream);
      for (const Literal& literal : reader_.guard()) at_point.define(literal.leaf, terms_.constant(literal.range.min));
      return at_point(option);
    });
  }

  // The rows of a run of clauses, if each has a point of its own and needs no new term and no wider scope.
  [[nodiscard]] std::optional<BoxTable> plain_rows(std::span<const Clause> clauses, std::size_t begin, std::size_t end,
                                                   std::span<const Term> scope) const {
    const auto in_scope = [&](const Literal& literal) { return std::ranges::find(scope, literal.leaf) != scope.end(); };
    ClauseReader reader(terms_);
    BoxTable rows{scope.size(), {}};
    for (std::size_t at = begin; at < end; ++at) {
      if (at != 0 && clauses[at - 1].point == clauses[at].point) return std::nullopt;
      if (!reader.read_boxes(formulas_.always[clauses[at].place], nullptr)) return std::nullopt;
      for (const LeafBox& box : reader.boxes()) {
        if (!std::ranges::all_of(box, in_scope)) return std::nullopt;
        add_row(terms_, scope, box, rows);
      }
    }
    return rows;
  }

  // Adds the leaves of the reader's boxes, unless they are too many.
  bool widen(TermList& scope) const {
    const std::size_t before = scope.size();
    for (const LeafBox& box : reader_.boxes()) {
      for (const Literal& literal : box) {
        if (std::ranges::find(scope, literal.leaf) != scope.end()) continue;
        if (scope.size() == budget_.threshold(kWidestFamily) || terms_.kind(literal.leaf) != Kind::Stream) {
          scope.resize(before);
          return false;
        }
        scope.push_back(literal.leaf);
      }
    }
    return true;
  }

  // Adds the reader's boxes. If the scope has grown, the earlier rows allow any value of its new leaves.
  void add_rows(std::span<const Term> scope, BoxTable& table) const {
    if (table.arity < scope.size()) {
      BoxTable wider{scope.size(), {}};
      for (std::size_t row = 0; row < table.size(); ++row) {
        add_row(terms_, scope, {}, wider);
        std::copy_n(&table.cells[row * table.arity], table.arity, &wider.cells[row * wider.arity]);
      }
      table = std::move(wider);
    }
    for (const LeafBox& box : reader_.boxes()) add_row(terms_, scope, box, table);
  }

  // Makes a table of one clause for each point, and leaves the other clauses.
  bool take_table(const TermList& guard_leaves, LargeVector<Clause>& clauses) {
    TermList scope = guard_leaves;
    LargeVector<Clause> taken;
    LargeVector<Clause> left;
    taken.reserve(clauses.size());
    BoxTable table{scope.size(), {}};
    const auto take_run = [&](std::span<const Clause> run, const std::optional<BoxTable>& rows) {
      if (rows && rows->arity == table.arity) {
        table.cells.insert(table.cells.end(), rows->cells.begin(), rows->cells.end());
        taken.insert(taken.end(), run.begin(), run.end());
        return;
      }
      for (const Clause& clause : run) {
        const bool fits =
            (taken.empty() || taken.back().point != clause.point) && read_boxes(clause.place) && widen(scope);
        if (fits) add_rows(span_of(scope), table);
        (fits ? taken : left).push_back(clause);
      }
    };
    // The first run usually settles the scope. The threads then read the others ahead, a few at a time.
    for (std::size_t first = 0, count = 0; first < clauses.size(); first += count) {
      count = std::min(clauses.size() - first, kClausesInARun * (first == 0 ? 1 : 8 * std::size_t{core_count()}));
      std::vector<std::optional<BoxTable>> rows((count + kClausesInARun - 1) / kClausesInARun);
      parallel_for(count, kClausesInARun, budget_, [&](std::size_t begin, std::size_t end) {
        rows[begin / kClausesInARun] = plain_rows(clauses, first + begin, first + end, span_of(scope));
      });
      for (std::size_t begin = 0; begin < count; begin += kClausesInARun) {
        take_run(std::span(clauses).subspan(first + begin, std::min(kClausesInARun, count - begin)),
                 rows[begin / kClausesInARun]);
      }
    }
    clauses = std::move(left);
    if (taken.size() < budget_.threshold(kSmallestFamily)) return false;
    for (const Clause& clause : taken) formulas_.always[clause.place] = Term::True;
    add_unguarded(span_of(scope), taken, {}, table);
    formulas_.always.push_back(terms_.table(terms_.add_table(std::move(table)), span_of(scope)));
    return true;
  }

  // Anything goes at the points that no clause names. `clauses` are sorted, and agree on the leaves of `prefix`.
  void add_unguarded(std::span<const Term> scope, std::span<const Clause> clauses, LeafBox prefix, BoxTable& table) {
    const std::size_t column = prefix.size();
    if (column == clauses[0].point.size()) return;
    const Range all = terms_.range(scope[column]);
    prefix.push_back({scope[column], all});
    const auto add_gap = [&](Range gap) {
      prefix.back().range = gap;
      add_row(terms_, scope, prefix, table);
    };
    Value first_open = all.min;
    while (!clauses.empty()) {
      const Value value = clauses[0].point[column];
      const auto end = std::ranges::find_if(clauses, [&](const Clause& other) { return other.point[column] != value; });
      if (first_open < value) add_gap({first_open, value - 1});
      prefix.back().range = {value, value};
      add_unguarded(scope, {clauses.begin(), end}, prefix, table);
      if (value == all.max) return;
      first_open = value + 1;
      clauses = {end, clauses.end()};
    }
    add_gap({first_open, all.max});
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Ticker ticker_;
  ClauseReader reader_{terms_};
};

}  // namespace

void tabulate(Formulas& formulas, Budget& budget) { Tabulator(formulas, budget).run(); }

}  // namespace stcsp::detail
