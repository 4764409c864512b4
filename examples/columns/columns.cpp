// Column generation for a roster: how few nurses cover four weeks?
//
// The master is a linear program in COIN-OR's Clp, with a row for each day and shift and a column for each roster of
// one nurse. Its duals say what each shift is worth, and the solver finds the rosters that are worth the most. When
// none is worth more than a nurse costs, the master's optimum is a lower bound. Rounding up gives a whole roster.
#include <Clp_C_Interface.h>

#include <cmath>
#include <iostream>
#include <limits>
#include <memory>
#include <stcsp/stcsp.hpp>
#include <string>
#include <vector>

namespace {

constexpr int kDays = 28;
constexpr int kShifts = 4;
constexpr int kRows = kDays * kShifts;
constexpr double kInfinity = std::numeric_limits<double>::max();

constexpr const char* kRules = R"(
  enum Shift {OFF, EARLY, LATE, NIGHT};
  var shift : Shift;
  sum (k in 0..6) (next (shift ne OFF, k)) <= 5;
  sum (k in 0..3) (next (shift eq NIGHT, k)) <= 3;
  shift eq NIGHT -> next shift eq NIGHT or next shift eq OFF;
  shift eq LATE -> next shift ne EARLY;
  shift ne OFF and next shift eq OFF -> next (shift, 2) eq OFF;
)";

double demand(int day, int shift) {
  const bool weekend = day % 7 >= 5;
  return shift == 0 ? 0 : shift == 3 ? 2 : weekend ? 3 : 5;
}

class Master {
 public:
  // At first each row is covered by a very dear column of its own.
  Master() {
    Clp_setLogLevel(lp_.get(), 0);
    Clp_resize(lp_.get(), kRows, 0);
    std::vector<double> least(kRows);
    for (int row = 0; row < kRows; ++row) least[row] = demand(row / kShifts, row % kShifts);
    Clp_chgRowLower(lp_.get(), least.data());
    for (int row = 0; row < kRows; ++row) add_column({row}, 100);
  }

  void add_roster(const stcsp::Trace& plan) {
    std::vector<int> rows;
    std::string& text = rosters_.emplace_back();
    for (int day = 0; day < kDays; ++day) {
      const auto shift = static_cast<int>(plan.stem[day][0]);
      rows.push_back(day * kShifts + shift);
      text += ".ELN"[shift];
    }
    add_column(rows, 1);
  }

  double solve() {
    Clp_primal(lp_.get(), 0);
    return Clp_objectiveValue(lp_.get());
  }

  // The negated duals, in millionths.
  [[nodiscard]] std::vector<stcsp::Value> prices() const {
    std::vector<stcsp::Value> prices(kRows);
    for (int row = 0; row < kRows; ++row) prices[row] = -std::llround(1e6 * Clp_dualRowSolution(lp_.get())[row]);
    return prices;
  }

  // Rounds up the use that is nearest to the next whole number. Returns false if all are whole.
  bool round_one_up() {
    const int columns = Clp_numberColumns(lp_.get());
    const double* uses = Clp_getColSolution(lp_.get());
    int best = -1;
    double largest = 1e-6;
    for (int column = kRows; column < columns; ++column) {
      const double fraction = uses[column] - std::floor(uses[column] + 1e-6);
      if (fraction <= largest) continue;
      best = column;
      largest = fraction;
    }
    if (best < 0) return false;
    std::vector<double> least(Clp_getColLower(lp_.get()), Clp_getColLower(lp_.get()) + columns);
    least[best] = std::ceil(uses[best]);
    Clp_chgColumnLower(lp_.get(), least.data());
    return true;
  }

  void print_rosters() const {
    const double* uses = Clp_getColSolution(lp_.get()) + kRows;
    for (std::size_t roster = 0; roster < rosters_.size(); ++roster) {
      for (auto nurses = std::lround(uses[roster]); nurses > 0; --nurses) std::cout << rosters_[roster] << '\n';
    }
  }

 private:
  void add_column(const std::vector<int>& rows, double cost) {
    const std::vector<CoinBigIndex> starts{0, static_cast<CoinBigIndex>(rows.size())};
    const std::vector<double> ones(rows.size(), 1);
    const double least = 0;
    Clp_addColumns(lp_.get(), 1, &least, &kInfinity, &cost, starts.data(), rows.data(), ones.data());
  }

  std::unique_ptr<Clp_Simplex, decltype(&Clp_deleteModel)> lp_{Clp_newModel(), Clp_deleteModel};
  std::vector<std::string> rosters_;
};

// Adds rosters until none would lower the master's optimum, and returns that.
double generate_columns(const stcsp::Solver& solver, Master& master) {
  while (true) {
    const double nurses = master.solve();
    // A nurse costs 1. The margin covers the rounding of the duals.
    const stcsp::Witness best = solver.plan(
        {.prices = {{.variable = 0, .rows = master.prices()}}, .price_places = 6, .below = stcsp::decimal("-1.0001")});
    if (!best.trace) return nurses;
    master.add_roster(*best.trace);
  }
}

}  // namespace

int main() try {
  const stcsp::Solver solver(stcsp::parse_model(kRules));
  Master master;
  double nurses = generate_columns(solver, master);
  std::cout << "at least " << std::ceil(nurses / 1.0002) << " nurses\n";
  while (master.round_one_up()) nurses = generate_columns(solver, master);
  master.print_rosters();
  std::cout << std::lround(nurses) << " nurses\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
