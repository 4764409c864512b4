// The messages of one activity, and the running count that shows whether it is over. One thread at a time may use it.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "cluster/rank_group.hpp"

namespace stcsp::cluster {

// All packets of a transport have the same capacity, so that they can change hands without a copy.
using Packet = std::unique_ptr<std::byte[]>;

struct PacketHeader {
  unsigned rank = 0;  // the other end
  unsigned channel = 0;
  std::size_t bytes = 0;
};

// One rank's state, or the sum over all ranks.
struct RankStatus {
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  std::uint64_t busy = 0;
  std::uint64_t failed = 0;
  std::uint64_t pausing = 0;
  std::uint64_t nodes = 0;
  std::uint64_t expanded = 0;
};

class Transport {
 public:
  // At most `window` packets are on their way out, and as many wait to be taken.
  Transport(RankGroup& group, std::size_t packet_bytes, std::size_t window);
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  // Only once quiet() holds.
  ~Transport();

  // Swaps `packet` for a spare one, unless the window is full.
  bool try_send(const PacketHeader& header, Packet& packet);
  // Swaps `packet` for one that has arrived.
  std::optional<PacketHeader> try_receive(Packet& packet);

  // Adds `mine` to a count, unless this rank's last status is still being counted. Returns the sum when a count ends.
  std::optional<RankStatus> report_status(const RankStatus& mine);
  // Whether all ranks are idle and no packet is on its way. It turns true after the same count on every rank.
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
  RankStatus sum_;
  std::optional<std::uint64_t> sent_at_idle_count_;
  bool quiet_ = false;
};

}  // namespace stcsp::cluster
