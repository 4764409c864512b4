/// @file
/// One search over the ranks of an MPI communicator. Link `stcsp::mpi`.
///
/// Every rank of the communicator makes each call, after MPI was initialised with `MPI_THREAD_SERIALIZED` or more.
/// If a call throws, it throws the same Stopped, InputError or Error on every rank.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/formats.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::mpi {

/// A file for the automaton. Rank 0 writes it as an OutputFile.
struct Output {
  std::string path;              ///< `-` is standard output.
  Format format = Format::Json;  ///< Its form.
};

/// The share of one rank in a search.
struct RankStatistics {
  std::uint64_t nodes = 0;        ///< The nodes that it owns.
  std::uint64_t edges = 0;        ///< The children that it generated.
  std::uint64_t sent_bytes = 0;   ///< What it sent to other ranks while exploring and pruning.
  std::uint64_t messages = 0;     ///< The messages that carried those bytes.
  std::uint64_t threads = 0;      ///< The threads that it could use.
  std::uint64_t store_bytes = 0;  ///< The memory of its store.
  std::uint64_t peak_bytes = 0;   ///< The peak resident memory of its process.
};

/// What to do beside Options. `outputs` and `verdict_only` must be the same on every rank.
struct Job {
  /// The states pass through rank 0 a few at a time on their way to these files.
  std::vector<Output> outputs;
  /// Finds Result::satisfiable alone, and leaves out the flood fill, the outputs and the automaton.
  bool verdict_only = false;
  /// Called on rank 0 before the search, with the reason, if the model or an output makes it hold the whole graph.
  std::function<void(const std::string&)> notice;
  /// Receives an entry for each rank, also when the call throws Stopped. May be null.
  std::vector<RankStatistics>* by_rank = nullptr;
};

/// As stcsp::solve(), with the nodes spread over the ranks. The language is the same; the state numbers may differ.
///
/// With Options::build_automaton, rank 0 gets the whole automaton, so clear it for a result that one machine cannot
/// hold. The threads and the memory limit are each rank's own, and the node limit counts all ranks. The statistics
/// are sums, but for `peak_bytes`, which is the largest. Checkpoints have a format of their own.
STCSP_API Result solve(MPI_Comm communicator, const Model& model, const Options& options, const Job& job = {});

/// Runs `work`, which makes no collective call, and waits for the other ranks. Throws if it threw on any of them.
STCSP_API void together(MPI_Comm communicator, const std::function<void()>& work);

}  // namespace stcsp::mpi
