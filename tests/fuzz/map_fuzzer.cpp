// Any bytes give an InputError or a rectangle, on which only open cells are joined.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "gen/grid.hpp"
#include "stcsp/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stcsp::gen;
  try {
    const Terrain terrain = parse_map({reinterpret_cast<const char*>(data), size}, "fuzz.map");
    if (terrain.rows.empty()) std::abort();
    for (const std::string& row : terrain.rows) {
      if (row.empty() || row.size() != terrain.rows[0].size()) std::abort();
    }
    const Grid grid = map_journey(terrain, {0, 0}, {1, 1}).grid;
    for (int x = 0; x < grid.width(); ++x) {
      for (int y = 0; y < grid.height(); ++y) {
        for (const Cell source : grid.sources({x, y})) {
          if (!terrain.open(source) || !terrain.open({x, y})) std::abort();
        }
      }
    }
  } catch (const stcsp::InputError& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}
