// Reads the map format of the MovingAI pathfinding benchmarks (Sturtevant, 2012).
#include <algorithm>
#include <charconv>
#include <utility>

#include "grid.hpp"
#include "stcsp/error.hpp"

namespace stcsp::gen {
namespace {

constexpr std::string_view kOpenTerrain = ".GSW";
constexpr std::string_view kKnownTerrain = ".GS@OTW";
constexpr std::string_view kBlanks = " \t";

// A map is plain ASCII in whichever encoding an editor saved it. Other characters become `?`, and lines end in LF.
std::string to_ascii(std::string_view bytes) {
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  const std::size_t unit = little || big ? 2 : 1;
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  std::string text;
  unsigned previous = 0;
  for (std::size_t at = 0; at + unit <= bytes.size(); at += unit) {
    unsigned code = static_cast<unsigned char>(bytes[at + (big ? 1 : 0)]);
    if (unit == 2) code |= static_cast<unsigned char>(bytes[at + (big ? 0 : 1)]) << 8;
    if (unit == 1 && bytes.substr(at).starts_with("\xC2\xA0")) continue;  // the second byte becomes a space
    if (code == '\r' || code == '\n') {
      if (code == '\r' || previous != '\r') text += '\n';
    } else if (code == '\t' || code == 0xA0) {
      text += ' ';
    } else if (code != 0xFEFF) {
      text += code >= ' ' && code <= '~' ? static_cast<char>(code) : '?';
    }
    previous = code;
  }
  return text;
}

class MapReader {
 public:
  MapReader(std::string_view bytes, const std::string& file_name) : text_(to_ascii(bytes)), file_name_(file_name) {}

  Terrain read() {
    read_header();
    Terrain terrain;
    while (advance()) {
      if (terrain.rows.size() == height_) fail(0, "there are more rows than the height, " + std::to_string(height_));
      const std::size_t strange = line_.find_first_not_of(kKnownTerrain);
      if (strange != std::string_view::npos)
        fail(strange, "unknown terrain; . G S are land, W is water, and @ O T are blocked");
      if (line_.size() != width_) {
        fail(std::min(line_.size(), width_),
             "this row has " + std::to_string(line_.size()) + " cells, and the width is " + std::to_string(width_));
      }
      terrain.rows.emplace_back(line_);
    }
    if (terrain.rows.size() < height_) {
      fail(0, "the map ends after " + std::to_string(terrain.rows.size()) + " of its " + std::to_string(height_) +
                  " rows");
    }
    return terrain;
  }

 private:
  // Moves to the next line that is not blank, and trims its end. At the end of the file, stays on the last.
  bool advance() {
    while (position_ < text_.size()) {
      const std::size_t end = std::min(text_.find('\n', position_), text_.size());
      const std::string_view line = std::string_view(text_).substr(position_, end - position_);
      position_ = end + 1;
      ++lines_read_;
      if (const std::size_t last = line.find_last_not_of(kBlanks); last != std::string_view::npos) {
        line_ = line.substr(0, last + 1);
        line_number_ = lines_read_;
        return true;
      }
    }
    return false;
  }

  void read_header() {
    while (advance() && line_ != "map") {
      const std::string_view key = line_.substr(0, line_.find_first_of(kBlanks));
      if (key == "height" || key == "width") {
        (key == "height" ? height_ : width_) = read_side(key.size());
      } else if (key != "type") {
        fail(0, "expected 'type', 'height', 'width' or 'map', as in the header of a MovingAI map");
      }
    }
    if (line_ != "map") fail(0, "the line 'map' is missing; a MovingAI map has it before its rows");
    if (height_ == 0 || width_ == 0) fail(0, "the lines 'height' and 'width' must come before 'map'");
  }

  [[nodiscard]] std::size_t read_side(std::size_t after) const {
    const std::size_t start = std::min(line_.find_first_not_of(kBlanks, after), line_.size());
    const char* const end = line_.data() + line_.size();
    int side = 0;
    if (std::from_chars(line_.data() + start, end, side).ptr != end || side < 1 || side > kMaxSide) {
      fail(start, "expected a whole number from 1 to " + std::to_string(kMaxSide));
    }
    return side;
  }

  [[noreturn]] void fail(std::size_t column, const std::string& cause) const {
    constexpr std::size_t kContext = 50;
    const std::size_t from = column - std::min(column, kContext);
    const std::string number = std::to_string(line_number_);
    throw InputError(file_name_ + ":" + number + ":" + std::to_string(column + 1) + ": error: " + cause + "\n   " +
                         number + " | " + std::string(line_.substr(from, 2 * kContext)) + "\n   " +
                         std::string(number.size(), ' ') + " | " + std::string(column - from, ' ') + "^",
                     line_number_, column + 1);
  }

  const std::string text_;
  const std::string& file_name_;
  std::size_t position_ = 0;
  std::size_t lines_read_ = 0;
  std::string_view line_;
  std::size_t line_number_ = 1;
  std::size_t height_ = 0;
  std::size_t width_ = 0;
};

}  // namespace

bool Terrain::open(Cell cell) const { return kOpenTerrain.find(rows[cell.y][cell.x]) != std::string_view::npos; }

bool Terrain::joins(Cell from, Cell to) const {
  return open(from) && open(to) && (rows[from.y][from.x] == 'W') == (rows[to.y][to.x] == 'W');
}

Terrain parse_map(std::string_view bytes, const std::string& file_name) { return MapReader(bytes, file_name).read(); }

Journey map_journey(const Terrain& terrain, Cell start, Cell end) {
  Grid grid(static_cast<int>(terrain.rows.front().size()), static_cast<int>(terrain.rows.size()),
            [&](Cell from, Cell to) { return terrain.joins(from, to); });
  for (const auto& [role, cell] : {std::pair{"start", start}, {"goal", end}}) {
    const std::string subject =
        std::string("the ") + role + " (" + std::to_string(cell.x) + ", " + std::to_string(cell.y) + ") is ";
    if (!grid.contains(cell)) {
      throw InputError(subject + "off the map, whose x goes from 0 to " + std::to_string(grid.width() - 1) +
                       " and y from 0 to " + std::to_string(grid.height() - 1));
    }
    if (!terrain.open(cell)) {
      throw InputError(subject + "on blocked terrain '" + terrain.rows[cell.y][cell.x] +
                       "'; x counts columns and y rows, from 0 at the top left");
    }
  }
  return {std::move(grid), start, end};
}

}  // namespace stcsp::gen
