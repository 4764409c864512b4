// Starts MPI jobs whose ranks all stay on this machine.
#pragma once

#include <string>
#include <vector>

#include "harness/program.hpp"
#include "harness/temporary_folder.hpp"

namespace stcsp::testing {

enum class Link { SharedMemory, LoopbackTcp };

// The launcher's words for `ranks` copies of `command`.
inline std::vector<std::string> on_ranks(unsigned ranks, const std::vector<std::string>& command,
                                         Link link = Link::SharedMemory) {
  // Open MPI keeps memory to the end, which is no leak of ours, and would search for displays and devices.
  std::vector<std::string> words{"env", "LSAN_OPTIONS=detect_leaks=0", "HWLOC_COMPONENTS=-gl,-opencl,-pci,-linuxio"};
  words.insert(words.end(), {STCSP_MPIEXEC, "--quiet", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"});
  for (const auto& [name, value] : {std::pair{"plm", "isolated"},
                                    {"pml", "ob1"},
                                    {"btl", link == Link::SharedMemory ? "self,vader" : "self,tcp"},
                                    {"btl_vader_single_copy_mechanism", "none"},
                                    {"btl_tcp_if_include", "lo"},
                                    {"oob_tcp_if_include", "lo"},
                                    {"if_base_do_not_resolve", "1"},
                                    {"odls_base_sigkill_timeout", "0"}}) {
    words.insert(words.end(), {"--mca", name, value});
  }
  // A launcher that ends removes the folder of all of a user's jobs, and one that starts just then fails.
  static const TemporaryFolder session;
  words.insert(words.end(), {"--mca", "orte_tmpdir_base", session.path()});
  words.insert(words.end(), {"-n", std::to_string(ranks)});
  words.insert(words.end(), command.begin(), command.end());
  return words;
}

}  // namespace stcsp::testing
