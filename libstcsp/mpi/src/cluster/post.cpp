// No thread is set aside for MPI: each worker looks for mail between two pieces of work.
#include "cluster/post.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::cluster {
namespace {

constexpr std::size_t kLargestBatchBytes = std::size_t{32} << 10;
constexpr std::size_t kSmallestBatchBytes = std::size_t{2} << 10;
constexpr std::size_t kLaneBytesOfARank = std::size_t{128} << 20;
constexpr std::size_t kSmallestWindow = 32;
constexpr std::chrono::microseconds kBusyVoteGap{500};

// Ends a piece of work because of an error elsewhere.
struct Halted {};

}  // namespace

void Outbox::make_room(Lane& chosen) {
  if (chosen.packet) return post_->ship(*this, chosen);
  chosen.packet.reset(new std::byte[post_->packet_bytes_]);
  chosen.next = chosen.packet.get();
  chosen.full = chosen.next + post_->batch_bytes_;
}

template <class Work>
bool Post::attempt(const Work& work) {
  try {
    work();
    return true;
  } catch (const Halted&) {
    return false;
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
    failed_ = true;
    return false;
  }
}

void Post::prepare(std::size_t record_bytes) {
  const unsigned workers = detail::worker_count();
  // Ranks may differ in their threads, and must not in their packets.
  const std::size_t lanes = team_.sum(workers) * kChannels;
  batch_bytes_ = std::clamp(kLaneBytesOfARank / lanes, kSmallestBatchBytes, kLargestBatchBytes);
  packet_bytes_ = batch_bytes_ + record_bytes;
  outboxes_ = std::vector<Outbox>(workers);
  for (unsigned worker = 0; worker < workers; ++worker) {
    Outbox& outbox = outboxes_[worker];
    outbox.post_ = this;
    outbox.worker_ = worker;
    outbox.lanes_.resize(std::size_t{team_.size()} * kChannels);
    outbox.arrival_.reset(new std::byte[packet_bytes_]);
  }
  failed_ = pausing_ = false;
  wire_.emplace(team_, packet_bytes_, kSmallestWindow + 2 * std::size_t{workers} + team_.size());
}

void Post::run(Activity& activity, std::size_t record_bytes) {
  detail::TaskGroup helpers;
  activity_ = &activity;
  prepare(record_bytes);
  for (Patience patience; !wire_->quiet();) {
    if (!failed_) attempt([&] { budget_.poll(); });
    serving_ = 1;
    attempt([&] { helpers.run_and_wait([&] { serve(helpers); }); });
    vote(may_work() && activity.has_work());
    if (moved_.exchange(false)) {
      patience.reset();
    } else {
      patience.wait();
    }
  }
  wire_.reset();
  outboxes_.clear();
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  team_.meet();
}

void Post::serve(detail::TaskGroup& helpers) {
  Outbox& outbox = outboxes_[detail::worker_index()];
  while (true) {
    bool moved = false;
    while (collect(outbox)) {
      moved = true;
      recruit(helpers);
    }
    bool worked = false;
    if (may_work()) attempt([&] { worked = activity_->work(outbox); });
    if (worked) {
      recruit(helpers);
    } else {
      for (Outbox::Lane& lane : outbox.lanes_) {
        if (lane.next != lane.packet.get()) ship(outbox, lane);
      }
    }
    if (!moved && !worked && !(may_work() && activity_->has_work())) break;
    if (!moved_.load(std::memory_order_relaxed)) moved_ = true;
    attempt([&] { heed(); });
  }
  --serving_;
}

void Post::recruit(detail::TaskGroup& helpers) {
  unsigned serving = serving_.load(std::memory_order_relaxed);
  if (serving >= outboxes_.size() || !may_work() || !activity_->has_work()) return;
  if (!serving_.compare_exchange_strong(serving, serving + 1)) return;
  attempt([&] { helpers.spawn([this, &helpers] { serve(helpers); }); });
}

bool Post::collect(Outbox& outbox) {
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !wire_) return false;
  const std::optional<Envelope> envelope = wire_->try_receive(outbox.arrival_);
  lock.unlock();
  if (envelope) deliver(outbox.worker_, *envelope, outbox.arrival_.get());
  return envelope.has_value();
}

void Post::deliver(unsigned worker, const Envelope& envelope, const std::byte* records) {
  if (!lost_mail_ && !attempt([&] { activity_->receive(worker, envelope, records); })) lost_mail_ = true;
}

void Post::ship(Outbox& outbox, Outbox::Lane& lane) {
  const auto index = static_cast<unsigned>(&lane - outbox.lanes_.data());
  const Envelope envelope{index / kChannels, index % kChannels,
                          static_cast<std::size_t>(lane.next - lane.packet.get())};
  const auto try_send = [&] {
    const std::lock_guard lock(mutex_);
    if (!wire_ || !wire_->try_send(envelope, lane.packet)) return false;
    sent_bytes_ += envelope.bytes;
    ++sent_packets_;
    return true;
  };
  if (envelope.rank == team_.rank()) {
    deliver(outbox.worker_, envelope, lane.packet.get());
  } else {
    // Taking mail meanwhile keeps two ranks with full windows from waiting for each other.
    for (Patience patience; !try_send();) {
      if (collect(outbox)) {
        patience.reset();
      } else {
        attempt([&] { heed(); });
        patience.wait();
      }
    }
  }
  lane.next = lane.packet.get();
  lane.full = lane.next + batch_bytes_;
}

void Post::heed() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !wire_) return;
  if (const auto now = std::chrono::steady_clock::now(); now >= next_busy_vote_) {
    next_busy_vote_ = now + kBusyVoteGap;
    vote(true);
  }
  if (failed_) throw Halted();
}

void Post::vote(bool busy) {
  if (!wire_ || wire_->quiet()) return;
  const std::optional<Tally> sum = wire_->vote(
      {.busy = busy, .failed = failed_, .pausing = pausing_, .nodes = here.nodes, .expanded = here.expanded});
  if (!sum) return;
  if (sum->failed != 0) failed_ = true;
  if (sum->pausing != 0) pausing_ = true;
  everywhere.nodes = sum->nodes;
  everywhere.expanded = sum->expanded;
}

}  // namespace stcsp::cluster
