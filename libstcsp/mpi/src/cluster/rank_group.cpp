#include "cluster/rank_group.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <cstdio>
#include <new>
#include <string>
#include <thread>

#include "stcsp/error.hpp"

namespace stcsp::cluster {
namespace {

// Unwinds a rank to RankGroup::run() once all ranks know of an error.
struct SharedError {
  std::exception_ptr error;
};

// An exception in a form that can travel. Making it allocates nothing, as memory may be what ran out.
struct PackedError {
  enum class Kind { Stop, Input, Other };

  Kind kind = Kind::Other;
  StopReason reason = StopReason::MemoryLimit;
  std::size_t line = 0;
  std::size_t column = 0;
  std::array<char, 8192> message{};

  void set_message(const char* text) { std::snprintf(message.data(), message.size(), "%s", text); }
};

PackedError pack_error(const std::exception_ptr& error) {
  PackedError packed;
  try {
    std::rethrow_exception(error);
  } catch (const Stopped& stop) {
    packed = {PackedError::Kind::Stop, stop.reason()};
    packed.set_message(stop.what());
  } catch (const InputError& input) {
    packed = {.kind = PackedError::Kind::Input, .line = input.line(), .column = input.column()};
    packed.set_message(input.what());
  } catch (const std::bad_alloc&) {
    packed.kind = PackedError::Kind::Stop;
    packed.set_message("out of memory");
  } catch (const std::exception& other) {
    packed.set_message(other.what());
  } catch (...) {
    packed.set_message("an exception of unknown type");
  }
  return packed;
}

// The rank is named where the trouble may lie with its machine.
std::exception_ptr error_of(const PackedError& packed, unsigned rank, bool on_all_ranks) {
  std::string message = packed.message.data();
  const bool stop = packed.kind == PackedError::Kind::Stop;
  if (!on_all_ranks && (stop ? packed.reason == StopReason::MemoryLimit : rank != 0)) {
    message.insert(std::min(message.find('\n'), message.size()), " (on rank " + std::to_string(rank) + ")");
  }
  if (stop) return std::make_exception_ptr(Stopped(packed.reason, message));
  if (packed.kind == PackedError::Kind::Input)
    return std::make_exception_ptr(InputError(message, packed.line, packed.column));
  return std::make_exception_ptr(Error(message));
}

void await(MPI_Request& request) {
  Backoff backoff;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) backoff.wait();
}

int message_length(std::size_t count) {
  if (count > INT_MAX) throw Stopped(StopReason::MemoryLimit, "some nodes have too many edges for one message");
  return static_cast<int>(count);
}

struct Shares {
  explicit Shares(const std::vector<std::size_t>& bounds) {
    message_length(bounds.back());
    for (std::size_t rank = 0; rank + 1 < bounds.size(); ++rank) {
      starts.push_back(static_cast<int>(bounds[rank]));
      counts.push_back(static_cast<int>(bounds[rank + 1] - bounds[rank]));
    }
  }

  std::vector<int> starts;
  std::vector<int> counts;
};

}  // namespace

void Backoff::wait() {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (since_ == decltype(since_){}) since_ = now;
  const std::chrono::nanoseconds waited = now - since_;
  if (waited > 200us) std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 16, 1ms));
}

RankGroup::RankGroup(MPI_Comm communicator) {
  int started = 0;
  int threading = MPI_THREAD_SINGLE;
  MPI_Initialized(&started);
  if (started != 0) MPI_Query_thread(&threading);
  if (threading < MPI_THREAD_SERIALIZED) throw InputError("MPI must be initialised with MPI_THREAD_SERIALIZED or more");
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Comm_idup(communicator, &communicator_, &request);
  await(request);
  // The ranks cannot agree on anything over a broken network.
  MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
  int number = 0;
  MPI_Comm_rank(communicator_, &number);
  rank_ = static_cast<unsigned>(number);
  MPI_Comm_size(communicator_, &number);
  size_ = static_cast<unsigned>(number);
}

RankGroup::~RankGroup() { MPI_Comm_free(&communicator_); }

std::exception_ptr RankGroup::agree(const std::exception_ptr& mine) {
  // The first rank with an error, and the first without.
  std::array<unsigned, 2> first{mine ? rank_ : size_, mine ? size_ : rank_};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, first.data(), 2, MPI_UNSIGNED, MPI_MIN, communicator_, &request);
  await(request);
  if (first[0] == size_) return nullptr;
  PackedError packed = first[0] == rank_ ? pack_error(mine) : PackedError();
  MPI_Bcast(&packed, sizeof(packed), MPI_BYTE, static_cast<int>(first[0]), communicator_);
  return error_of(packed, first[0], first[1] == size_);
}

void RankGroup::run(const std::function<void()>& work) {
  std::exception_ptr error;
  try {
    work();
  } catch (const SharedError& agreed) {
    std::rethrow_exception(agreed.error);
  } catch (...) {
    error = std::current_exception();
  }
  if (const std::exception_ptr agreed = agree(error)) std::rethrow_exception(agreed);
}

void RankGroup::synchronise() {
  if (const std::exception_ptr error = agree(nullptr)) throw SharedError{error};
}

std::uint64_t RankGroup::sum(std::uint64_t mine) {
  synchronise();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &mine, 1, MPI_UINT64_T, MPI_SUM, communicator_, &request);
  await(request);
  return mine;
}

void RankGroup::gather_bytes(const void* mine, std::size_t bytes, void* all) {
  const int length = message_length(bytes);
  synchronise();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(mine, length, MPI_BYTE, all, length, MPI_BYTE, communicator_, &request);
  await(request);
}

WordsByRank RankGroup::exchange(const WordsByRank& outgoing) {
  const Shares sent(outgoing.starts);
  std::vector<int> counts(size_);
  synchronise();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ialltoall(sent.counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, communicator_, &request);
  await(request);

  WordsByRank incoming{{}, {0}};
  for (const int count : counts) incoming.starts.push_back(incoming.starts.back() + static_cast<std::size_t>(count));
  const Shares received(incoming.starts);
  incoming.words.resize(incoming.starts.back());
  synchronise();
  MPI_Ialltoallv(outgoing.words.data(), sent.counts.data(), sent.starts.data(), MPI_UINT64_T, incoming.words.data(),
                 received.counts.data(), received.starts.data(), MPI_UINT64_T, communicator_, &request);
  await(request);
  return incoming;
}

void RankGroup::send_to_root(std::string_view mine, const std::function<void(std::string_view)>& take) {
  const std::vector<int> lengths = gather(message_length(mine.size()));
  if (is_root()) received_.resize(std::max(received_.size(), static_cast<std::size_t>(std::ranges::max(lengths))));
  synchronise();
  MPI_Request request = MPI_REQUEST_NULL;
  if (!is_root()) {
    // A synchronous send keeps a slow writer from having to buffer early messages.
    MPI_Issend(mine.data(), lengths[rank_], MPI_BYTE, 0, 0, communicator_, &request);
    return await(request);
  }
  std::exception_ptr error;
  for (unsigned rank = 0; rank < size_; ++rank) {
    if (rank != 0) {
      MPI_Irecv(received_.data(), lengths[rank], MPI_BYTE, static_cast<int>(rank), 0, communicator_, &request);
      await(request);
    }
    try {
      if (!error) take(rank == 0 ? mine : std::string_view(received_.data(), static_cast<std::size_t>(lengths[rank])));
    } catch (...) {
      error = std::current_exception();
    }
  }
  if (error) std::rethrow_exception(error);
}

unsigned RankGroup::machine() {
  synchronise();
  MPI_Comm neighbours = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &neighbours);
  unsigned first = rank_;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_UNSIGNED, MPI_MIN, neighbours);
  MPI_Comm_free(&neighbours);
  return first;
}

}  // namespace stcsp::cluster
