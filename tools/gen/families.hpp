// Each function prints one family of models. docs/generator.md describes them.
#pragma once

#include <ostream>
#include <vector>

#include "grid.hpp"
#include "text.hpp"

namespace stcsp::gen {

// planning.cpp
void write_river(std::ostream& out, int people, int seats, const Goal& goal);
void write_paths(std::ostream& out, const Journey& journey, bool as_table, const Goal& goal);
void write_flags(std::ostream& out, int people, const Goal& goal);
void write_hanoi(std::ostream& out, int discs, const Goal& goal);

// tour.cpp
void write_tour(std::ostream& out, int places, int width, std::uint64_t seed, bool as_data);

// puzzles.cpp
void write_tiles(std::ostream& out, int rows, int columns, const Goal& goal);
void write_jugs(std::ostream& out, const std::vector<int>& capacities, int amount, const Goal& goal);
void write_lights(std::ostream& out, int rows, int columns, const Goal& goal);
void write_knight(std::ostream& out, int side, const Goal& goal);

// systems.cpp
void write_invaders(std::ostream& out, int digits, int slots, bool in_turn);
void write_juggling(std::ostream& out, int balls, int height);
void write_mutex(std::ostream& out, int processes, const Goal& goal);
void write_philosophers(std::ostream& out, int seats, const Goal& goal);

// nets.cpp
void write_ring(std::ostream& out, int sections, int trains, const Goal& goal);
void write_dekker(std::ostream& out, int processes, const Goal& goal);

}  // namespace stcsp::gen
