// The ranks of one call, and the steps that they all take together.
//
// Every collective starts by asking whether a rank has failed, and a rank that throws answers that question on its way
// out of run(). So code between collectives may throw anywhere, and no rank is left waiting.
#pragma once

#include <mpi.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

namespace stcsp::cluster {

// Spins through a short wait and sleeps through a long one, so that a waiting rank leaves its core to others.
class Backoff {
 public:
  void wait();
  void reset() { since_ = {}; }

 private:
  std::chrono::steady_clock::time_point since_;
};

// Words for each rank, or from each, one rank after another.
struct WordsByRank {
  std::vector<std::uint64_t> words;
  std::vector<std::size_t> starts;  // for each rank, and the number of words last
};

class RankGroup {
 public:
  explicit RankGroup(MPI_Comm communicator);
  RankGroup(const RankGroup&) = delete;
  RankGroup& operator=(const RankGroup&) = delete;
  ~RankGroup();

  [[nodiscard]] MPI_Comm communicator() const { return communicator_; }
  [[nodiscard]] unsigned rank() const { return rank_; }
  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  // If `work` throws on any rank, this throws the same error on all. The members below are called inside it.
  void run(const std::function<void()>& work);

  void synchronise();
  std::uint64_t sum(std::uint64_t mine);
  template <class T>
  std::vector<T> gather(const T& mine) {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all(size_);
    gather_bytes(&mine, sizeof(T), all.data());
    return all;
  }
  WordsByRank exchange(const WordsByRank& outgoing);
  // Rank 0 takes the bytes of each rank in turn, and holds those of one at a time.
  void send_to_root(std::string_view mine, const std::function<void(std::string_view)>& take);
  // A number that is the same for the ranks that share a machine's memory, and for no others.
  unsigned machine();

 private:
  // Null unless some rank has an error.
  std::exception_ptr agree(const std::exception_ptr& mine);
  void gather_bytes(const void* mine, std::size_t bytes, void* all);

  MPI_Comm communicator_ = MPI_COMM_NULL;
  unsigned rank_ = 0;
  unsigned size_ = 1;
  std::vector<char> received_;
};

}  // namespace stcsp::cluster
