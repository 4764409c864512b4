// Tells a user whose JSON file came out large that there is a format made for that.
#pragma once

#include <sys/stat.h>
#include <unistd.h>

#include <iostream>
#include <string>

#include "stcsp/formats.hpp"

namespace stcsp::tools {

// Call it once the file is written. A pipe has no size, and gets no note.
inline void note_if_large_json(const std::string& path, Format format) {
  constexpr off_t kMegabyte = 1'000'000;
  struct stat status {};
  const int failed = path == "-" ? fstat(STDOUT_FILENO, &status) : stat(path.c_str(), &status);
  if (format != Format::Json || failed != 0 || status.st_size <= 100 * kMegabyte) return;
  std::cerr << "note: this JSON file has " << status.st_size / kMegabyte
            << " MB; a .stcsp file holds the same, and is far smaller and faster to write and read\n";
}

}  // namespace stcsp::tools
