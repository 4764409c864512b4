// Runs an activity on the threads of all ranks: it batches what they send, delivers it, and finds the end.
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

#include "cluster/team.hpp"
#include "cluster/wire.hpp"
#include "support/budget.hpp"
#include "support/parallel.hpp"

namespace stcsp::cluster {

inline constexpr unsigned kChannels = 2;

class Post;

// One worker's unsent records, in a lane for each channel and rank. Its own rank is one of them.
class alignas(64) Outbox {
 public:
  struct Lane {
    std::byte* next = nullptr;  // the caller writes one record here and moves it on
    std::byte* full = nullptr;
    Packet packet;
  };

  [[nodiscard]] unsigned worker() const { return worker_; }
  // The lane has room for a record. Making room may deliver packets to this worker.
  Lane& lane(unsigned channel, unsigned rank) {
    Lane& chosen = lanes_[rank * kChannels + channel];
    if (chosen.next >= chosen.full) [[unlikely]] {
      make_room(chosen);
    }
    return chosen;
  }

 private:
  friend class Post;

  void make_room(Lane& chosen);

  Post* post_ = nullptr;
  unsigned worker_ = 0;
  std::vector<Lane> lanes_;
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
  virtual void receive(unsigned worker, const Envelope& envelope, const std::byte* records) = 0;
};

struct Census {
  std::atomic<std::uint64_t> nodes{0};
  std::atomic<std::uint64_t> expanded{0};
};

class Post {
 public:
  Post(Team& team, detail::Budget& budget) : team_(team), budget_(budget) {}

  // Returns when no rank has work or mail. `record_bytes` is the most that is written or read for one record.
  // After an error or pause() on any rank, all stop working, and still deliver what was sent.
  void run(Activity& activity, std::size_t record_bytes);
  void pause() { pausing_ = true; }
  // For work that is too long to wait for: throws if a rank has failed.
  void heed();

  // Whether an error made this rank drop records.
  [[nodiscard]] bool lost_mail() const { return lost_mail_; }
  [[nodiscard]] std::uint64_t sent_bytes() const { return sent_bytes_; }
  [[nodiscard]] std::uint64_t sent_packets() const { return sent_packets_; }

  Census here;        // kept by the activity
  Census everywhere;  // its sum over the ranks, a moment ago

 private:
  friend class Outbox;

  void prepare(std::size_t record_bytes);
  void serve(detail::TaskGroup& helpers);
  void recruit(detail::TaskGroup& helpers);
  bool collect(Outbox& outbox);
  void deliver(unsigned worker, const Envelope& envelope, const std::byte* records);
  void ship(Outbox& outbox, Outbox::Lane& lane);
  void vote(bool busy);
  template <class Work>
  bool attempt(const Work& work);
  [[nodiscard]] bool may_work() const { return !failed_ && !pausing_; }

  Team& team_;
  detail::Budget& budget_;
  Activity* activity_ = nullptr;
  std::size_t batch_bytes_ = 0;
  std::size_t packet_bytes_ = 0;
  std::vector<Outbox> outboxes_;
  std::atomic<unsigned> serving_{0};
  std::atomic<bool> moved_{false};
  std::atomic<bool> failed_{false};
  std::atomic<bool> pausing_{false};
  std::atomic<bool> lost_mail_{false};

  alignas(64) std::mutex mutex_;  // for the rest, and so for every call of MPI
  std::optional<Wire> wire_;
  std::exception_ptr error_;
  std::chrono::steady_clock::time_point next_busy_vote_;
  std::uint64_t sent_bytes_ = 0;
  std::uint64_t sent_packets_ = 0;
};

}  // namespace stcsp::cluster
