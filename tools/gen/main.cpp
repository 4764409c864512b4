// stcsp-gen prints models of any size, for benchmarks and as examples.
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <functional>
#include <utility>

#include "common/command.hpp"
#include "common/files.hpp"
#include "common/guard.hpp"
#include "families.hpp"
#include "task.hpp"

namespace stcsp::gen {
namespace {

using tools::Command;
using tools::into;

constexpr int kMaxValue = 1000000000;
constexpr int kMaxVariables = 1000;
constexpr std::size_t kMaxMapBytes = std::size_t{64} << 20;

Goal parse_goal(const std::string& text) {
  if (text == "until") return {Goal::Kind::Until};
  if (text == "none") return {Goal::Kind::None};
  if (text.starts_with("at:"))
    return {Goal::Kind::At, tools::parse_integer<std::uint64_t>(text.substr(3), 0, 1000000000)};
  if (text.starts_with("next:"))
    return {Goal::Kind::Next, tools::parse_integer<std::uint64_t>(text.substr(5), 0, 1000000)};
  throw InputError("'" + text + "' is none of until, at:T, next:T and none");
}

std::string read_map_bytes(const std::string& path) {
  if (path == "-") return tools::read_standard_input({});
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > kMaxMapBytes) throw InputError("'" + path + "' is over 64 MiB, too big for a map");
  }
  if (!file.eof()) throw InputError("cannot read '" + path + "': " + std::strerror(errno));
  return bytes;
}

// The command line. Only one family runs, so all share the variables that their arguments go to.
class Generator {
 public:
  Generator() {
    tool_.notes =
        "GOAL says when the goal must hold: 'until' at some time, which is the default; 'at:T' at time T; 'next:T' at "
        "time T, spelled with a chain of 'next'; 'none' never.";
    add_planning();
    add_tasks();
    add_paths();
    add_puzzles();
    add_systems();
    add_nets();
  }

  int run(int argc, const char* const* argv) { return tools::run(tool_, argc, argv); }

 private:
  struct Size {
    const char* name;
    int min;
    int max;
    const char* help;
  };

  // The sizes go to `sizes_`, in order.
  Command& family(const char* name, const char* summary, std::initializer_list<Size> sizes,
                  std::function<void(std::ostream&)> write) {
    Command& command = tool_.subcommand(name, summary);
    add_sizes(command, sizes);
    command.option("-o,--output", "FILE", into(output_), "Writes the model to FILE instead of standard output");
    command.action = [this, write = std::move(write)] {
      tools::check_outputs({output_}, {map_path_});
      tools::write_output(output_, write);
      return tools::kYes;
    };
    return command;
  }

  void add_sizes(Command& command, std::initializer_list<Size> sizes) {
    int* target = sizes_.data();
    for (const Size& size : sizes) command.argument(size.name, into(*target++, size.min, size.max), size.help);
  }

  void add_goal(Command& command) {
    const auto read = [this](const std::string& text) { goal_ = parse_goal(text); };
    command.argument("GOAL", read, "until (the default), at:T, next:T or none").required(false);
  }

  void add_planning() {
    add_goal(family(
        "river", "Missionaries and cannibals",
        {{"PEOPLE", 0, kMaxValue, "How many there are of each"}, {"SEATS", 0, kMaxValue, "The size of the boat"}},
        [this](std::ostream& out) { write_river(out, sizes_[0], sizes_[1], goal_); }));
    add_goal(family("flags", "Give to each of N people, in any order", {{"N", 1, 100000, "The number of people"}},
                    [this](std::ostream& out) { write_flags(out, sizes_[0], goal_); }));
    add_goal(family("hanoi", "The towers of Hanoi", {{"DISCS", 1, kMaxVariables, "The number of discs"}},
                    [this](std::ostream& out) { write_hanoi(out, sizes_[0], goal_); }));
  }

  void add_task(const char* name, const char* summary, std::initializer_list<Size> sizes, bool seeded,
                std::function<Task()> make) {
    Command& command = family(name, summary, sizes, [this, make = std::move(make)](std::ostream& out) {
      write_task(out, make(), spelling_, goal_);
    });
    if (seeded) command.argument("SEED", into(seed_), "Decides where each trip starts and ends");
    add_goal(command);
    command.option("--spelling", "NAME", into(spelling_), "How the operators are written; chain is the default")
        .one_of(task_spellings());
  }

  void add_tasks() {
    add_task("blocks", "Move the bottom block of a tower to its top", {{"BLOCKS", 2, 60, "The number of blocks"}},
             false, [this] { return blocks_task(sizes_[0]); });
    add_task("logistics", "Deliver packages by truck and plane",
             {{"CITIES", 1, 50, "The number of cities"}, {"PACKAGES", 1, 100, "The number of packages"}}, true,
             [this] { return logistics_task(sizes_[0], sizes_[1], seed_); });
    add_task("elevator", "Serve passengers with a lift, at the least cost",
             {{"FLOORS", 2, 50, "The number of floors"}, {"PASSENGERS", 1, 100, "The number of passengers"}}, true,
             [this] { return elevator_task(sizes_[0], sizes_[1], seed_); });
    Command& tour = family("tour", "The shortest tour with time windows",
                           {{"PLACES", 2, kMaxVariables, "The number of places, with the depot"},
                            {"WIDTH", 0, 1000000, "The length of a window"}},
                           [this](std::ostream& out) { write_tour(out, sizes_[0], sizes_[1], seed_, as_data_); });
    tour.argument("SEED", into(seed_), "Decides the places and their windows");
    tour.flag("--data", as_data_, "Prints only the numbers, for other solvers");
  }

  void add_paths() {
    Command& grid = family("grid", "Paths on a random directed grid",
                           {{"SIDE", 1, kMaxSide, "The cells along one side"}}, [this](std::ostream& out) {
                             write_paths(out, random_journey(sizes_[0], probability_, seed_), as_table_, goal_);
                           });
    const auto read_probability = [this](const std::string& text) {
      probability_ = tools::parse_real(text);
      if (probability_ < 0 || probability_ > 1) throw InputError("'" + text + "' is not a number from 0 to 1");
    };
    grid.argument("PROBABILITY", read_probability, "The chance of each directed edge between neighbours");
    grid.argument("SEED", into(seed_), "Decides the edges, the start and the goal");
    add_goal(grid);

    Command& map = family("map", "Paths on a MovingAI map, in four directions", {}, [this](std::ostream& out) {
      const Terrain terrain = parse_map(read_map_bytes(map_path_), map_path_ == "-" ? "<stdin>" : map_path_);
      write_paths(out, map_journey(terrain, {sizes_[0], sizes_[1]}, {sizes_[2], sizes_[3]}), as_table_, goal_);
    });
    map.argument("FILE", into(map_path_), "The .map file, or - for standard input");
    add_sizes(map, {{"X0", 0, kMaxSide - 1, "The start's column, from 0"},
                    {"Y0", 0, kMaxSide - 1, "The start's row, from 0 at the top"},
                    {"X1", 0, kMaxSide - 1, "The goal's column"},
                    {"Y1", 0, kMaxSide - 1, "The goal's row"}});
    add_goal(map);
    for (Command* paths : {&grid, &map}) {
      paths->flag("--table", as_table_, "States the moves as one table, not as a constraint for each cell");
    }
  }

  void add_puzzles() {
    add_goal(family("tiles", "The sliding-tile puzzle",
                    {{"ROWS", 2, 16, "Its height."}, {"COLUMNS", 2, 16, "Its width."}},
                    [this](std::ostream& out) { write_tiles(out, sizes_[0], sizes_[1], goal_); }));
    add_goal(family("lights", "Lights Out", {{"ROWS", 1, 100, "Its height."}, {"COLUMNS", 1, 100, "Its width."}},
                    [this](std::ostream& out) { write_lights(out, sizes_[0], sizes_[1], goal_); }));
    add_goal(family("knight", "A knight from corner to corner", {{"SIDE", 1, kMaxValue, "The squares along one side"}},
                    [this](std::ostream& out) { write_knight(out, sizes_[0], goal_); }));
    Command& jugs = family("jugs", "Measure water with jugs", {{"AMOUNT", 0, kMaxValue, "What one jug must hold"}},
                           [this](std::ostream& out) { write_jugs(out, capacities_, sizes_[0], goal_); });
    const auto read_capacities = [this](const std::string& text) {
      for (const std::string& piece : tools::split_list(text)) {
        capacities_.push_back(tools::parse_integer(piece, 1, kMaxValue));
      }
      if (capacities_.empty() || capacities_.size() > 32) throw InputError("there must be from 1 to 32 jugs");
    };
    jugs.argument("CAPACITIES", read_capacities, "The sizes of the jugs, like 3,5");
    add_goal(jugs);
  }

  void add_systems() {
    family(
        "invaders", "Digi Invaders",
        {{"DIGITS", 1, kMaxVariables, "The kinds of invader"}, {"SLOTS", 1, kMaxVariables, "The width of the screen"}},
        [this](std::ostream& out) { write_invaders(out, sizes_[0], sizes_[1], order_ == "cycle"); })
        .argument("ORDER", into(order_), "How the invaders come: cycle (the default) or any")
        .one_of({"cycle", "any"})
        .required(false);
    family(
        "juggling", "Siteswap juggling patterns",
        {{"BALLS", 1, kMaxVariables, "The number of balls"}, {"HEIGHT", 1, kMaxValue, "The longest throw, in beats"}},
        [this](std::ostream& out) { write_juggling(out, sizes_[0], sizes_[1]); });
    add_goal(family("mutex", "Peterson's filter lock", {{"PROCESSES", 2, 100, "The number of processes"}},
                    [this](std::ostream& out) { write_mutex(out, sizes_[0], goal_); }));
    add_goal(family("philosophers", "The dining philosophers",
                    {{"SEATS", 2, kMaxVariables, "How many sit at the table"}},
                    [this](std::ostream& out) { write_philosophers(out, sizes_[0], goal_); }));
  }

  void add_nets() {
    add_goal(family("ring", "Trains on a ring, as a Petri net",
                    {{"SECTIONS", 2, 10000, "The length of the ring"}, {"TRAINS", 0, 10000, "The number of trains"}},
                    [this](std::ostream& out) {
                      if (sizes_[1] > sizes_[0]) throw InputError("there are more trains than sections");
                      write_ring(out, sizes_[0], sizes_[1], goal_);
                    }));
    add_goal(family("dekker", "Dekker's mutual exclusion, as a Petri net",
                    {{"PROCESSES", 2, 200, "The number of processes"}},
                    [this](std::ostream& out) { write_dekker(out, sizes_[0], goal_); }));
  }

  Command tool_{"stcsp-gen", "Print a stream model from a family, at any size"};
  std::array<int, 4> sizes_{};
  Goal goal_;
  bool as_table_ = false;
  bool as_data_ = false;
  std::string spelling_ = "chain";
  double probability_ = 0;
  std::uint64_t seed_ = 0;
  std::vector<int> capacities_;
  std::string order_ = "cycle";
  std::string map_path_;
  std::string output_ = "-";
};

}  // namespace
}  // namespace stcsp::gen

int main(int argc, char** argv) {
  return stcsp::tools::guarded_main("stcsp-gen", [&] { return stcsp::gen::Generator().run(argc, argv); });
}
