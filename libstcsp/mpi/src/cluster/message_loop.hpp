// Runs an activity, such as the search, on the threads of all ranks.
//
// Each worker takes turns between a short piece of work and the packets that have arrived. Work writes records, such as
// the key of a child, into a buffer for the rank that owns them; a buffer is sent when it is full or the worker is
// idle. Receiving a packet may make new work. The activity is over when no rank has work and every packet has arrived.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "cluster/rank_group.hpp"
#include "cluster/transport.hpp"
#include "support/budget.hpp"
#include "support/parallel.hpp"

namespace stcsp::cluster {

inline constexpr unsigned kChannels = 2;

class MessageLoop;

// One worker's unsent records, in a buffer for each channel and rank. Its own rank is one of them.
class alignas(64) Outbox {
 public:
  struct SendBuffer {
    std::byte* next = nullptr;  // the caller writes one record here and moves it on
    std::byte* full = nullptr;
    Packet packet;
  };

  [[nodiscard]] unsigned worker() const { return worker_; }
  // The buffer has room for a record. Making room may deliver packets to this worker.
  SendBuffer& buffer(unsigned channel, unsigned rank) {
    SendBuffer& chosen = buffers_[rank * kChannels + channel];
    if (chosen.next >= chosen.full) [[unlikely]] {
      make_room(chosen);
    }
    return chosen;
  }

 private:
  friend class MessageLoop;

  void make_room(SendBuffer& chosen);

  MessageLoop* messages_ = nullptr;
  unsigned worker_ = 0;
  std::vector<SendBuffer> buffers_;
  Packet arrival_;
};

// All workers of a rank call it at once.
class Activity {
 public:
  virtual ~Activity() = default;

  // Does one short piece of work, if there is any.
  virtual bool work(Outbox& outbox) = 0;
  [[nodiscard]] virtual bool has_work() const = 0;
  // May make work, but must neither send nor poll the budget: it runs while a full window holds up a send.
  virtual void receive(unsigned worker, const PacketHeader& header, const std::byte* records) = 0;
};

struct NodeCounts {
  std::atomic<std::uint64_t> nodes{0};
  std::atomic<std::uint64_t> expanded{0};
};

class MessageLoop {
 public:
  MessageLoop(RankGroup& group, detail::Budget& budget) : group_(group), budget_(budget) {}

  // Returns when no rank has work or packets in flight. `record_bytes` is the most that is written or read for one
  // record. After an error or pause() on any rank, all stop working, and still deliver what was sent.
  void run(Activity& activity, std::size_t record_bytes);
  void pause() { pausing_ = true; }
  // For work that is too long to wait for: throws if a rank has failed.
  void check_other_ranks();

  // Whether an error made this rank drop records.
  [[nodiscard]] bool dropped_records() const { return dropped_records_; }
  [[nodiscard]] std::uint64_t sent_bytes() const { return sent_bytes_; }
  [[nodiscard]] std::uint64_t sent_packets() const { return sent_packets_; }

  NodeCounts here;        // kept by the activity
  NodeCounts everywhere;  // its sum over the ranks, a moment ago

 private:
  friend class Outbox;

  void prepare(std::size_t record_bytes);
  void serve(detail::TaskGroup& helpers);
  void add_worker(detail::TaskGroup& helpers);
  bool try_receive_one(Outbox& outbox);
  void deliver(unsigned worker, const PacketHeader& header, const std::byte* records);
  void send_buffer(Outbox& outbox, Outbox::SendBuffer& buffer);
  void report_status(bool busy);
  template <class Work>
  bool attempt(const Work& work);
  [[nodiscard]] bool may_work() const { return !failed_ && !pausing_; }

  RankGroup& group_;
  detail::Budget& budget_;
  Activity* activity_ = nullptr;
  std::size_t batch_bytes_ = 0;
  std::size_t packet_bytes_ = 0;
  std::vector<Outbox> outboxes_;
  std::atomic<unsigned> serving_{0};
  std::atomic<bool> moved_{false};
  std::atomic<bool> failed_{false};
  std::atomic<bool> pausing_{false};
  std::atomic<bool> dropped_records_{false};

  alignas(64) std::mutex mutex_;  // for the rest, and so for every call of MPI
  std::optional<Transport> transport_;
  std::exception_ptr error_;
  std::chrono::steady_clock::time_point next_busy_report_;
  std::uint64_t sent_bytes_ = 0;
  std::uint64_t sent_packets_ = 0;
};

}  // namespace stcsp::cluster
