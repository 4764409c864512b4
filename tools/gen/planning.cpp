// The planning problems of Lee, Lee and Zhong (2018), and two whose every step is a definition.
#include "families.hpp"

namespace stcsp::gen {
namespace {

std::string stands_on(Cell cell) { return equals("x", cell.x) + " and " + equals("y", cell.y); }

// A constraint for each cell, which names the cells that lead to it.
void write_entrances(std::ostream& out, const Grid& grid) {
  for (int x = 0; x < grid.width(); ++x) {
    for (int y = 0; y < grid.height(); ++y) {
      out << "(next x eq " << x << ") and (next y eq " << y << ") -> (" << stands_on({x, y}) << ")";
      for (const Cell source : grid.sources({x, y})) out << " or (" << stands_on(source) << ")";
      out << ";\n";
    }
  }
}

void write_move_table(std::ostream& out, const Grid& grid) {
  out << "table (x, y, next x, next y) in {";
  for (int x = 0; x < grid.width(); ++x) {
    for (int y = 0; y < grid.height(); ++y) {
      const std::string target = std::to_string(x) + ", " + std::to_string(y);
      out << (x + y > 0 ? ",\n  (" : "\n  (") << target << ", " << target << ")";
      for (const Cell source : grid.sources({x, y}))
        out << ", (" << source.x << ", " << source.y << ", " << target << ")";
    }
  }
  out << "};\n";
}

}  // namespace

void write_river(std::ostream& out, int people, int seats, const Goal& goal) {
  out << "// Missionaries (m) and cannibals (c) cross from the left bank (l) to the right (r), then rest.\n";
  for (const std::string kind : {"m", "c"}) {
    declare(out, "l" + kind, 0, people, people);
    declare(out, "r" + kind, 0, people, 0);
  }
  declare(out, "boat", 0, 1, 0);
  declare(out, "goal", 0, 1);
  for (const char bank : {'l', 'r'}) {
    out << bank << "c <= if " << bank << "m eq 0 then " << people << " else " << bank << "m;\n";
  }
  const char* const aboard = "abs (lm - next lm) + abs (lc - next lc)";
  out << aboard << " >= if goal then 0 else 1;\n" << aboard << " <= " << seats << ";\n";
  for (const auto& [left, right] : {std::pair{"lm", "rm"}, {"lc", "rc"}}) {
    out << left << " - next " << left << " == next " << right << " - " << right << ";\n"
        << "boat eq 0 -> next " << left << " le " << left << ";\n"
        << "boat eq 1 -> next " << left << " ge " << left << ";\n"
        << "goal -> " << becomes(left, left) << ";\n";
  }
  out << "next boat == if goal then boat else (1 - boat);\n"
      << "goal == " << equals("rm", people) << " and " << equals("rc", people) << ";\n";
  write_goal(out, goal, "goal");
}

void write_paths(std::ostream& out, const Journey& journey, bool as_table, const Goal& goal) {
  const Grid& grid = journey.grid;
  out << "// A walker waits or steps to a neighbour, and rests at the goal.\n";
  declare(out, "x", 0, grid.width() - 1, journey.start.x);
  declare(out, "y", 0, grid.height() - 1, journey.start.y);
  declare(out, "goal", 0, 1);
  (as_table ? write_move_table : write_entrances)(out, grid);
  out << "goal == (" << stands_on(journey.end) << ") or (0 fby goal);\n"
      << "goal eq 1 -> (x eq next x) and (y eq next y);\n";
  write_goal(out, goal, "goal");
}

void write_flags(std::ostream& out, int people, const Goal& goal) {
  out << "// Each step gives to one person, until all have been given to.\n";
  declare(out, "to", 0, people - 1);
  const auto seen = [](int person) { return indexed("seen", person); };
  for (int person = 0; person < people; ++person) {
    declare(out, seen(person), 0, 1, 0);
    out << "next " << seen(person) << " == " << seen(person) << " or " << equals("to", person) << ";\n";
  }
  write_goal(out, goal, join(people, " and ", seen));
}

void write_hanoi(std::ostream& out, int discs, const Goal& goal) {
  out << "// The towers of Hanoi. Each step moves `disc` to the peg `to`; disc 0 is the smallest.\n";
  declare(out, "disc", 0, discs - 1);
  declare(out, "to", 0, 2);
  for (int disc = 0; disc < discs; ++disc) {
    const std::string peg = indexed("peg", disc);
    declare(out, peg, 0, 2, 0);
    out << "next " << peg << " == if " << equals("disc", disc) << " then to else " << peg << ";\n"
        << equals("disc", disc) << " -> to ne " << peg;
    for (int smaller = 0; smaller < disc; ++smaller) {
      out << " and peg" << smaller << " ne " << peg << " and peg" << smaller << " ne to";
    }
    out << ";\n";
  }
  write_goal(out, goal, join(discs, " and ", [](int disc) { return equals(indexed("peg", disc), 2); }));
}

}  // namespace stcsp::gen
