// No thread is set aside for MPI: each worker looks for packets between two pieces of work.
#include "cluster/message_loop.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::cluster {
namespace {

constexpr std::size_t kLargestBatchBytes = std::size_t{32} << 10;
constexpr std::size_t kSmallestBatchBytes = std::size_t{2} << 10;
constexpr std::size_t kBufferBytesOfARank = std::size_t{128} << 20;
constexpr std::size_t kSmallestWindow = 32;
constexpr std::chrono::microseconds kBusyReportGap{500};

// Ends a piece of work because of an error elsewhere.
struct OtherRankFailed {};

}  // namespace

void Outbox::make_room(SendBuffer& chosen) {
  if (chosen.packet) return messages_->send_buffer(*this, chosen);
  chosen.packet.reset(new std::byte[messages_->packet_bytes_]);
  chosen.next = chosen.packet.get();
  chosen.full = chosen.next + messages_->batch_bytes_;
}

template <class Work>
bool MessageLoop::attempt(const Work& work) {
  try {
    work();
    return true;
  } catch (const OtherRankFailed&) {
    return false;
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
    failed_ = true;
    return false;
  }
}

void MessageLoop::prepare(std::size_t record_bytes) {
  const unsigned workers = detail::worker_count();
  // Ranks may differ in their threads, and must not in their packets.
  const std::size_t buffers = group_.sum(workers) * kChannels;
  batch_bytes_ = std::clamp(kBufferBytesOfARank / buffers, kSmallestBatchBytes, kLargestBatchBytes);
  packet_bytes_ = batch_bytes_ + record_bytes;
  outboxes_ = std::vector<Outbox>(workers);
  for (unsigned worker = 0; worker < workers; ++worker) {
    Outbox& outbox = outboxes_[worker];
    outbox.messages_ = this;
    outbox.worker_ = worker;
    outbox.buffers_.resize(std::size_t{group_.size()} * kChannels);
    outbox.arrival_.reset(new std::byte[packet_bytes_]);
  }
  failed_ = pausing_ = false;
  transport_.emplace(group_, packet_bytes_, kSmallestWindow + 2 * std::size_t{workers} + group_.size());
}

void MessageLoop::run(Activity& activity, std::size_t record_bytes) {
  detail::TaskGroup helpers;
  activity_ = &activity;
  prepare(record_bytes);
  for (Backoff backoff; !transport_->quiet();) {
    if (!failed_) attempt([&] { budget_.poll(); });
    serving_ = 1;
    attempt([&] { helpers.run_and_wait([&] { serve(helpers); }); });
    report_status(may_work() && activity.has_work());
    if (moved_.exchange(false)) {
      backoff.reset();
    } else {
      backoff.wait();
    }
  }
  transport_.reset();
  outboxes_.clear();
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  group_.synchronise();
}

void MessageLoop::serve(detail::TaskGroup& helpers) {
  Outbox& outbox = outboxes_[detail::worker_index()];
  while (true) {
    bool moved = false;
    while (try_receive_one(outbox)) {
      moved = true;
      add_worker(helpers);
    }
    bool worked = false;
    if (may_work()) attempt([&] { worked = activity_->work(outbox); });
    if (worked) {
      add_worker(helpers);
    } else {
      for (Outbox::SendBuffer& buffer : outbox.buffers_) {
        if (buffer.next != buffer.packet.get()) send_buffer(outbox, buffer);
      }
    }
    if (!moved && !worked && !(may_work() && activity_->has_work())) break;
    if (!moved_.load(std::memory_order_relaxed)) moved_ = true;
    attempt([&] { check_other_ranks(); });
  }
  --serving_;
}

void MessageLoop::add_worker(detail::TaskGroup& helpers) {
  unsigned serving = serving_.load(std::memory_order_relaxed);
  if (serving >= outboxes_.size() || !may_work() || !activity_->has_work()) return;
  if (!serving_.compare_exchange_strong(serving, serving + 1)) return;
  attempt([&] { helpers.spawn([this, &helpers] { serve(helpers); }); });
}

bool MessageLoop::try_receive_one(Outbox& outbox) {
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !transport_) return false;
  const std::optional<PacketHeader> header = transport_->try_receive(outbox.arrival_);
  lock.unlock();
  if (header) deliver(outbox.worker_, *header, outbox.arrival_.get());
  return header.has_value();
}

void MessageLoop::deliver(unsigned worker, const PacketHeader& header, const std::byte* records) {
  if (!dropped_records_ && !attempt([&] { activity_->receive(worker, header, records); })) dropped_records_ = true;
}

void MessageLoop::send_buffer(Outbox& outbox, Outbox::SendBuffer& buffer) {
  const auto index = static_cast<unsigned>(&buffer - outbox.buffers_.data());
  const PacketHeader header{index / kChannels, index % kChannels,
                            static_cast<std::size_t>(buffer.next - buffer.packet.get())};
  const auto try_send = [&] {
    const std::lock_guard lock(mutex_);
    if (!transport_ || !transport_->try_send(header, buffer.packet)) return false;
    sent_bytes_ += header.bytes;
    ++sent_packets_;
    return true;
  };
  if (header.rank == group_.rank()) {
    deliver(outbox.worker_, header, buffer.packet.get());
  } else {
    // Receiving meanwhile keeps two ranks with full windows from waiting for each other.
    for (Backoff backoff; !try_send();) {
      if (try_receive_one(outbox)) {
        backoff.reset();
      } else {
        attempt([&] { check_other_ranks(); });
        backoff.wait();
      }
    }
  }
  buffer.next = buffer.packet.get();
  buffer.full = buffer.next + batch_bytes_;
}

void MessageLoop::check_other_ranks() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !transport_) return;
  if (const auto now = std::chrono::steady_clock::now(); now >= next_busy_report_) {
    next_busy_report_ = now + kBusyReportGap;
    report_status(true);
  }
  if (failed_) throw OtherRankFailed();
}

void MessageLoop::report_status(bool busy) {
  if (!transport_ || transport_->quiet()) return;
  const std::optional<RankStatus> sum = transport_->report_status(
      {.busy = busy, .failed = failed_, .pausing = pausing_, .nodes = here.nodes, .expanded = here.expanded});
  if (!sum) return;
  if (sum->failed != 0) failed_ = true;
  if (sum->pausing != 0) pausing_ = true;
  everywhere.nodes = sum->nodes;
  everywhere.expanded = sum->expanded;
}

}  // namespace stcsp::cluster
