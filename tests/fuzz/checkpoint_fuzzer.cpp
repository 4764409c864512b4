// Any bytes are refused or resumed. So are edits of a real checkpoint, whose checksum is then made right again.
#include <xxhash.h>

#include <cstdlib>
#include <cstring>
#include <sstream>
#include <string>

#include "assemble/assemble.hpp"
#include "engines/call.hpp"
#include "explore/checkpoint/checkpoint.hpp"
#include "stcsp/error.hpp"

namespace {

using namespace stcsp::detail;

struct Subject {
  Subject() {
    Budget budget;
    step = prepare_step(model.data(), {}, {}, budget);
    in_arena(1, [&] {
      Search search(step, std::nullopt, budget);
      search.start();
      for (int batch = 0; batch < 3; ++batch) search.run(Search::Clock::now());
      std::ostringstream out;
      write_checkpoint(out, 0, &step, &search);
      saved = out.str();
    });
  }

  stcsp::Model model = stcsp::parse_model("var x : [0, 10]; first x == 0; abs (next x - x) <= 2; 1 until x eq 9;");
  Step step;
  std::string saved;
};

bool resumes(const Subject& subject, const std::string& bytes) {
  Budget budget({.memory_bytes = std::uint64_t{3} << 29});
  std::istringstream in(bytes);
  try {
    in_arena(1, [&] {
      Search search(subject.step, std::nullopt, budget);
      read_checkpoint(in, "fuzz", 0, subject.step, search, budget);
      search.run(std::nullopt);
      SearchGraph graph = std::move(search).into_graph(false);
      const Buffer<NodeStatus> statuses = prune(graph, budget);
      Assembly assembly(graph, statuses, kRootNode, automaton_head(subject.model.data(), subject.step), budget);
      static_cast<void>(std::move(assembly).into_automaton());
    });
  } catch (const stcsp::Error&) {
    return false;
  }
  return true;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Subject subject;
  resumes(subject, std::string(data, data + size));
  std::string edited = subject.saved.substr(0, subject.saved.size() - sizeof(std::uint64_t));
  for (std::size_t at = 0; at + 3 <= size; at += 3) {
    const std::size_t place = (data[at] + 256U * data[at + 1]) % edited.size();
    if (data[at + 2] == 0) {
      edited.resize(place + 1);
    } else {
      edited[place] = static_cast<char>(edited[place] ^ data[at + 2]);
    }
  }
  const std::uint64_t checksum = XXH3_64bits(edited.data(), edited.size());
  edited.append(reinterpret_cast<const char*>(&checksum), sizeof(checksum));
  if (!resumes(subject, edited) && edited == subject.saved) std::abort();
  return 0;
}
