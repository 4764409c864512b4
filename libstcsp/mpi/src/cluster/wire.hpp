// The messages of one activity, and the running vote on whether it is over. One thread at a time may use it.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "cluster/team.hpp"

namespace stcsp::cluster {

// All packets of a wire have the same capacity, so that they can change hands without a copy.
using Packet = std::unique_ptr<std::byte[]>;

struct Envelope {
  unsigned rank = 0;  // the other end
  unsigned channel = 0;
  std::size_t bytes = 0;
};

// One rank's state, or the sum over all ranks.
struct Tally {
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  std::uint64_t busy = 0;
  std::uint64_t failed = 0;
  std::uint64_t pausing = 0;
  std::uint64_t nodes = 0;
  std::uint64_t expanded = 0;
};

class Wire {
 public:
  // At most `window` packets are on their way out, and as many wait to be taken.
  Wire(Team& team, std::size_t packet_bytes, std::size_t window);
  Wire(const Wire&) = delete;
  Wire& operator=(const Wire&) = delete;
  // Only once quiet() holds.
  ~Wire();

  // Swaps `packet` for a spare one, unless the window is full.
  bool try_send(const Envelope& envelope, Packet& packet);
  // Swaps `packet` for one that has arrived.
  std::optional<Envelope> try_receive(Packet& packet);

  // Casts `mine` unless this rank's last vote is still being counted. Returns the sum when a count ends.
  std::optional<Tally> vote(const Tally& mine);
  // Whether all ranks are idle and no packet is on its way. It turns true after the same vote on every rank.
  [[nodiscard]] bool quiet() const { return quiet_; }

 private:
  struct Slots {
    std::vector<Packet> packets;
    std::vector<MPI_Request> requests;
  };

  void listen(std::size_t slot);

  MPI_Comm communicator_;
  std::size_t packet_bytes_;
  Slots outgoing_;
  Slots incoming_;
  std::vector<int> free_slots_;
  std::size_t free_count_;
  std::uint64_t sent_ = 0;
  std::uint64_t received_ = 0;
  MPI_Request count_ = MPI_REQUEST_NULL;
  Tally sum_;
  std::optional<std::uint64_t> sent_at_idle_count_;
  bool quiet_ = false;
};

}  // namespace stcsp::cluster
