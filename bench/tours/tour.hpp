// A tour with time windows, as `stcsp-gen tour --data` prints it. Place 0 is the depot.
#pragma once

#include <cstdio>
#include <exception>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <vector>

struct Tour {
  int places = 0;
  std::vector<std::vector<int>> distance;
  std::vector<int> opens;
  std::vector<int> closes;
};

inline Tour read_tour(const char* path) {
  std::ifstream in(path);
  Tour tour;
  if (!(in >> tour.places) || tour.places < 2 || tour.places > 128)
    throw std::runtime_error("expected 2 to 128 places");
  tour.distance.assign(tour.places, std::vector<int>(tour.places));
  tour.opens = tour.closes = tour.distance[0];
  for (std::vector<int>& row : tour.distance) {
    for (int& cell : row) in >> cell;
  }
  for (int place = 0; place < tour.places; ++place) in >> tour.opens[place] >> tour.closes[place];
  if (!in) throw std::runtime_error("the tour is cut short");
  return tour;
}

// The body of main() for a program that finds the length of the shortest tour.
inline int print_shortest(int argc, char** argv, std::optional<int> (*shortest)(const Tour&)) {
  try {
    if (argc != 2) throw std::runtime_error("expected one file");
    const std::optional<int> cost = shortest(read_tour(argv[1]));
    cost ? std::printf("cost %d\n", *cost) : std::puts("no tour");
    return cost ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: error: %s\n", argv[0], error.what());
    return 2;
  }
}
