// Graphviz's library has global state and cannot be interrupted; its program can be, and need not be installed.
#include "automaton/formats/svg_writer.hpp"

#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <numeric>
#include <sstream>

#include "automaton/formats/state_picture.hpp"
#include "io/files/descriptor.hpp"
#include "stcsp/error.hpp"
#include "stcsp/pictures.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostPictureStates = 24;
// In points. At 1,200 pixels, the labels of a wider picture would be under 10 pixels high.
constexpr long kWidestPicture = 1440;
constexpr long kWidestRowOfStates = 900;
constexpr int kGraphvizWaitMilliseconds = 5;

[[noreturn]] void fail_to_draw(const std::string& cause) { throw InputError("cannot draw the picture: " + cause); }

// Files in memory, unlike pipes, never make one side wait for the other.
Descriptor memory_file(std::string_view content = "") {
  Descriptor file(memfd_create("stcsp", MFD_CLOEXEC));
  if (!file || !write_all(file.get(), content)) fail_to_draw(system_message(errno));
  lseek(file.get(), 0, SEEK_SET);
  return file;
}

std::string content_of(const Descriptor& file) {
  std::string content;
  std::array<char, 4096> block{};
  ssize_t count = 0;
  while ((count = pread(file.get(), block.data(), block.size(), static_cast<off_t>(content.size()))) > 0) {
    content.append(block.data(), static_cast<std::size_t>(count));
  }
  return content;
}

// `files` become its standard input, output and error.
pid_t start_graphviz(const std::array<Descriptor, 3>& files) {
  std::string program = find_graphviz();
  std::string format = "-Tsvg";
  const std::array<char*, 3> arguments{program.data(), format.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int number = 0; number < 3; ++number) posix_spawn_file_actions_adddup2(&actions, files[number].get(), number);
  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) fail_to_draw(program + ": " + system_message(error));
  return child;
}

void await_graphviz(pid_t child, Budget& budget) {
  while (waitpid(child, nullptr, WNOHANG) == 0) {
    try {
      budget.poll();
    } catch (...) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
      throw;
    }
    poll(nullptr, 0, kGraphvizWaitMilliseconds);
  }
  // Ctrl-C reaches the child too, and must not look like its failure.
  budget.poll();
}

std::string drawn(const std::string& dot, Budget& budget) {
  const std::array<Descriptor, 3> files{memory_file(dot), memory_file(), memory_file()};
  await_graphviz(start_graphviz(files), budget);
  // The host may reap children itself, so the output says whether it worked, and not the exit status.
  std::string picture = content_of(files[1]);
  if (picture.rfind("</svg>") == std::string::npos) fail_to_draw("Graphviz failed: " + content_of(files[2]));
  return picture;
}

long width_of(const std::string& picture) {
  constexpr std::string_view kWidth = "<svg width=\"";
  const std::size_t place = picture.find(kWidth);
  return place == std::string::npos ? 0 : std::strtol(&picture[place + kWidth.size()], nullptr, 10);
}

}  // namespace

std::string find_graphviz() {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    struct stat status {};
    if (folder.empty() || stat(folder.append("/dot").c_str(), &status) != 0) continue;
    if (S_ISREG(status.st_mode) && access(folder.c_str(), X_OK) == 0) return folder;
  }
  fail_to_draw("Graphviz's program 'dot' is not on the PATH; install the package graphviz, or write a .dot file");
}

// A small picture runs from left to right. A larger one runs downwards, and loses states until it is narrow enough.
void write_svg(std::ostream& out, const AutomatonData& automaton, Budget& budget,
               const std::vector<std::string>& names) {
  std::vector<std::size_t> shown(automaton.variables.size());
  std::iota(shown.begin(), shown.end(), 0);
  if (!names.empty()) shown = find_variables(automaton.variables, names);
  StatePicture graph = picture_of_states(automaton, shown, kMostPictureStates, true, budget);
  std::string picture = drawn(graph.dot, budget);
  std::size_t states = graph.states;
  for (long widest = kWidestRowOfStates; width_of(picture) > widest && states != 0; widest = kWidestPicture) {
    graph = picture_of_states(automaton, shown, states, false, budget);
    picture = drawn(graph.dot, budget);
    states = graph.states * 3 / 4;
  }
  out << picture;
}

}  // namespace stcsp::detail

void stcsp::write_picture(std::ostream& out, const Automaton& automaton, const std::vector<std::string>& shown,
                          const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  detail::write_svg(out, automaton.data(), budget, shown);
}
