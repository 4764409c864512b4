// Puzzles stated as relations between this step and the next.
#include <map>
#include <numeric>
#include <utility>

#include "families.hpp"

namespace stcsp::gen {
namespace {

// Cells are numbered row by row.
std::vector<int> neighbours(int cell, int rows, int columns) {
  std::vector<int> cells;
  if (cell >= columns) cells.push_back(cell - columns);
  if (cell % columns > 0) cells.push_back(cell - 1);
  if (cell % columns < columns - 1) cells.push_back(cell + 1);
  if (cell < (rows - 1) * columns) cells.push_back(cell + columns);
  return cells;
}

// The next value of each of `count` variables: what `changes` says, or else the same.
std::string effect(const char* name, int count, const std::map<int, std::string>& changes) {
  return join(count, " and ", [&](int index) {
    const auto change = changes.find(index);
    return becomes(indexed(name, index), change != changes.end() ? change->second : indexed(name, index));
  });
}

void write_one_of(std::ostream& out, const std::vector<std::string>& moves) {
  out << "1 == (" << join(moves, ")\n  or (") << ");\n";
}

// The tiles in falling order and then the gap, with the last two swapped if only that can be solved.
std::vector<int> reversed_tiles(int cells) {
  std::vector<int> tiles(cells);
  std::iota(tiles.rbegin(), tiles.rend(), 0);
  const int inversions = (cells - 1) * (cells - 2) / 2;
  if (inversions % 2 != 0) std::swap(tiles[cells - 2], tiles[cells - 3]);
  return tiles;
}

}  // namespace

void write_tiles(std::ostream& out, int rows, int columns, const Goal& goal) {
  out << "// Sliding tiles. Each cell holds a tile or the gap, 0; each step slides a tile into the gap.\n";
  const int cells = rows * columns;
  const std::vector<int> start = reversed_tiles(cells);
  std::vector<std::string> moves;
  for (int gap = 0; gap < cells; ++gap) {
    declare(out, indexed("cell", gap), 0, cells - 1, start[gap]);
    for (const int from : neighbours(gap, rows, columns)) {
      moves.push_back(equals(indexed("cell", gap), 0) + " and " +
                      effect("cell", cells, {{gap, indexed("cell", from)}, {from, "0"}}));
    }
  }
  write_one_of(out, moves);
  write_goal(out, goal,
             join(cells, " and ", [&](int cell) { return equals(indexed("cell", cell), (cell + 1) % cells); }));
}

void write_jugs(std::ostream& out, const std::vector<int>& capacities, int amount, const Goal& goal) {
  out << "// Water jugs. Each step fills one, empties one, or pours until one is empty or the other full.\n";
  const int count = static_cast<int>(capacities.size());
  std::vector<std::string> moves;
  for (int to = 0; to < count; ++to) {
    const std::string jug = indexed("jug", to);
    const std::string full = std::to_string(capacities[to]);
    declare(out, jug, 0, capacities[to], 0);
    moves.push_back(effect("jug", count, {{to, full}}));
    moves.push_back(effect("jug", count, {{to, "0"}}));
    for (int from = 0; from < count; ++from) {
      if (from == to) continue;
      const std::string both = join({indexed("jug", from), jug}, " + ");
      moves.push_back(join({both, "le", full, "and", effect("jug", count, {{from, "0"}, {to, both}})}, " "));
      const std::string rest = join({both, full}, " - ");
      moves.push_back(join({both, "gt", full, "and", effect("jug", count, {{from, rest}, {to, full}})}, " "));
    }
  }
  write_one_of(out, moves);
  write_goal(out, goal, join(count, " or ", [&](int jug) { return equals(indexed("jug", jug), amount); }));
}

void write_lights(std::ostream& out, int rows, int columns, const Goal& goal) {
  out << "// Lights Out. A light changes just when it or a neighbour is pressed. All start on.\n";
  const int cells = rows * columns;
  declare(out, "press", 0, cells - 1);
  const auto light = [](int cell) { return indexed("light", cell); };
  for (int cell = 0; cell < cells; ++cell) {
    declare(out, light(cell), 0, 1, 1);
    out << "next " << light(cell) << " ne " << light(cell) << " == " << equals("press", cell);
    for (const int neighbour : neighbours(cell, rows, columns)) out << " or " << equals("press", neighbour);
    out << ";\n";
  }
  write_goal(out, goal, join(cells, " + ", light) + " eq 0");
}

void write_knight(std::ostream& out, int side, const Goal& goal) {
  out << "// A knight goes from one corner of the board to the opposite one.\n";
  declare(out, "x", 0, side - 1, 0);
  declare(out, "y", 0, side - 1, 0);
  out << "abs (next x - x) * abs (next y - y) == 2;\n";
  write_goal(out, goal, equals("x", side - 1) + " and " + equals("y", side - 1));
}

}  // namespace stcsp::gen
