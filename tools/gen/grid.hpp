// Directed graphs on a rectangle of cells, in which only neighbours are joined.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stcsp::gen {

inline constexpr int kMaxSide = 4096;

struct Cell {
  int x = 0;
  int y = 0;
};

class Grid {
 public:
  // Asks `joins(from, to)` once for each pair of neighbours, in an order that never changes.
  template <typename Joins>
  Grid(int width, int height, Joins joins) : width_(width), height_(height) {
    for (int x = 0; x < width; ++x) {
      for (int y = 0; y < height; ++y) {
        std::uint8_t& entrances = entrances_.emplace_back(0);
        for (std::size_t side = 0; side < kSides.size(); ++side) {
          const Cell from{x + kSides[side].x, y + kSides[side].y};
          if (contains(from) && joins(from, Cell{x, y})) entrances |= 1U << side;
        }
      }
    }
  }

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] bool contains(Cell cell) const {
    return cell.x >= 0 && cell.x < width_ && cell.y >= 0 && cell.y < height_;
  }
  // The neighbours from which a cell can be entered.
  [[nodiscard]] std::vector<Cell> sources(Cell cell) const {
    const std::uint8_t entrances = entrances_[static_cast<std::size_t>(cell.x) * height_ + cell.y];
    std::vector<Cell> cells;
    for (std::size_t side = 0; side < kSides.size(); ++side) {
      if ((entrances >> side & 1) != 0) cells.push_back({cell.x + kSides[side].x, cell.y + kSides[side].y});
    }
    return cells;
  }

 private:
  static constexpr std::array<Cell, 4> kSides{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

  int width_;
  int height_;
  std::vector<std::uint8_t> entrances_;  // a bit for each side
};

struct Journey {
  Grid grid;
  Cell start;
  Cell end;
};

// Keeps each directed edge with `probability`, then picks the two ends. The draws are those of Python's
// `random.Random(seed).random()`, so that a script can make the same grid.
Journey random_journey(int side, double probability, std::uint64_t seed);

// The rows of a map in the MovingAI format, all equally long.
struct Terrain {
  std::vector<std::string> rows;

  [[nodiscard]] bool open(Cell cell) const;
  // Water can be crossed, but not entered from land or left for it.
  [[nodiscard]] bool joins(Cell from, Cell to) const;
};

// Throws InputError, which names `file_name`.
Terrain parse_map(std::string_view bytes, const std::string& file_name);
// Throws InputError if an end is off the map or blocked.
Journey map_journey(const Terrain& terrain, Cell start, Cell end);

}  // namespace stcsp::gen
