#include "cluster/transport.hpp"

#include <numeric>
#include <utility>

namespace stcsp::cluster {

Transport::Transport(RankGroup& group, std::size_t packet_bytes, std::size_t window)
    : communicator_(group.communicator()), packet_bytes_(packet_bytes), free_slots_(window), free_count_(window) {
  for (Slots* slots : {&outgoing_, &incoming_}) {
    slots->requests.assign(window, MPI_REQUEST_NULL);
    while (slots->packets.size() < window) slots->packets.emplace_back(new std::byte[packet_bytes]);
  }
  std::iota(free_slots_.begin(), free_slots_.end(), 0);
  group.synchronise();
  for (std::size_t slot = 0; slot < window; ++slot) listen(slot);
}

Transport::~Transport() {
  for (MPI_Request& request : incoming_.requests) MPI_Cancel(&request);
  for (Slots* slots : {&outgoing_, &incoming_}) {
    MPI_Waitall(static_cast<int>(slots->requests.size()), slots->requests.data(), MPI_STATUSES_IGNORE);
  }
}

void Transport::listen(std::size_t slot) {
  MPI_Irecv(incoming_.packets[slot].get(), static_cast<int>(packet_bytes_), MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG,
            communicator_, &incoming_.requests[slot]);
}

// A synchronous send ends only when the receiver has room, so MPI never queues more than the windows hold.
bool Transport::try_send(const PacketHeader& header, Packet& packet) {
  if (free_count_ == 0) {
    int finished = 0;
    MPI_Testsome(static_cast<int>(free_slots_.size()), outgoing_.requests.data(), &finished, free_slots_.data(),
                 MPI_STATUSES_IGNORE);
    if (finished == 0) return false;
    free_count_ = static_cast<std::size_t>(finished);
  }
  const auto slot = static_cast<std::size_t>(free_slots_[--free_count_]);
  std::swap(packet, outgoing_.packets[slot]);
  MPI_Issend(outgoing_.packets[slot].get(), static_cast<int>(header.bytes), MPI_BYTE, static_cast<int>(header.rank),
             static_cast<int>(header.channel), communicator_, &outgoing_.requests[slot]);
  ++sent_;
  return true;
}

std::optional<PacketHeader> Transport::try_receive(Packet& packet) {
  int index = 0;
  int arrived = 0;
  MPI_Status status;
  MPI_Testany(static_cast<int>(incoming_.requests.size()), incoming_.requests.data(), &index, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int bytes = 0;
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  const auto slot = static_cast<std::size_t>(index);
  std::swap(packet, incoming_.packets[slot]);
  listen(slot);
  ++received_;
  return PacketHeader{static_cast<unsigned>(status.MPI_SOURCE), static_cast<unsigned>(status.MPI_TAG),
                      static_cast<std::size_t>(bytes)};
}

// Ranks vote at different times, so one balanced count proves nothing. Two in a row with the same totals show that
// nothing moved between them (Mattern's four counters).
std::optional<RankStatus> Transport::report_status(const RankStatus& mine) {
  if (count_ == MPI_REQUEST_NULL) {
    sum_ = mine;
    sum_.sent = sent_;
    sum_.received = received_;
    constexpr int kNumbers = sizeof(RankStatus) / sizeof(std::uint64_t);
    MPI_Iallreduce(MPI_IN_PLACE, &sum_, kNumbers, MPI_UINT64_T, MPI_SUM, communicator_, &count_);
  }
  int counted = 0;
  MPI_Test(&count_, &counted, MPI_STATUS_IGNORE);
  if (counted == 0) return std::nullopt;
  const bool idle = sum_.busy == 0 && sum_.sent == sum_.received;
  quiet_ = idle && sent_at_idle_count_ == sum_.sent;
  sent_at_idle_count_ = idle ? std::optional(sum_.sent) : std::nullopt;
  return sum_;
}

}  // namespace stcsp::cluster
