#include "support/budget.hpp"

#include <algorithm>
#include <ctime>
#include <string>
#include <utility>

#include "stcsp/error.hpp"
#include "support/machine.hpp"

namespace stcsp::detail {
namespace {

constexpr std::int64_t kInspectionNanoseconds = 20'000'000;
constexpr std::uint64_t kUncheckedBytes = std::uint64_t{8} << 20;

std::int64_t coarse_nanoseconds() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return now.tv_sec * 1'000'000'000 + now.tv_nsec;
}

}  // namespace

Budget::Budget(Limits limits) : limits_(std::move(limits)), memory_limit_(limits_.memory_bytes) {}

void Budget::stop(StopReason reason, std::string message) const {
  if (const char* unit = work_unit_.load(std::memory_order_relaxed)) {
    message.append(" at ").append(unit).append(" " + std::to_string(work_done_.load(std::memory_order_relaxed)));
    message.append(" of " + std::to_string(work_total_.load(std::memory_order_relaxed)));
  }
  if (const std::string why = explanation(); !why.empty()) message.append("; ").append(why);
  throw Stopped(reason, message, {.nodes = nodes(), .peak_bytes = peak_resident_bytes(), .phases = phases()});
}

void Budget::count_work(const char* unit, std::uint64_t done, std::uint64_t total) {
  work_done_.store(done, std::memory_order_relaxed);
  work_total_.store(total, std::memory_order_relaxed);
  work_unit_.store(unit, std::memory_order_relaxed);
}

void Budget::name_cause(std::string_view cause) {
  const std::lock_guard lock(mutex_);
  cause_ = cause;
}

void Budget::withdraw_cause(std::string_view cause) {
  const std::lock_guard lock(mutex_);
  if (cause_ == cause) cause_.clear();
}

void Budget::set_condition(std::string_view condition, bool holds) {
  const std::lock_guard lock(mutex_);
  std::erase(conditions_, condition);
  if (holds) conditions_.emplace_back(condition);
}

std::string Budget::explanation() const {
  const std::lock_guard lock(mutex_);
  std::string text;
  for (const std::string& condition : conditions_) text.append(text.empty() ? "" : "; ").append(condition);
  return cause_.empty() ? text : text.append(text.empty() ? "" : "; ").append(cause_);
}

void Budget::poll() {
  if (limits_.cancel != nullptr && limits_.cancel->load(std::memory_order_relaxed)) {
    stop(StopReason::Cancelled, "cancelled");
  }
  if (coarse_nanoseconds() < next_inspection_.load(std::memory_order_relaxed)) return;
  inspect();
  spend(0);
}

// The next inspection is put off only after a clean one, so once a limit is met every thread meets it.
void Budget::inspect() {
  const Clock::time_point now = Clock::now();
  if (limits_.deadline && now >= *limits_.deadline) stop(StopReason::TimeLimit, "the time limit was reached");
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return;
  // Reading the default limit takes several system calls, which a short call is spared.
  if (limits_.memory_bytes != 0 || next_inspection_.load(std::memory_order_relaxed) != 0) check_memory(0);
  if (limits_.progress) {
    const std::uint64_t found = nodes();
    const std::uint64_t expanded = std::min(found, expanded_.load(std::memory_order_relaxed));
    const std::string why = explanation();
    Progress progress{
        phase_, found, found - expanded, resident_bytes(), std::chrono::duration<double>(now - start_).count(), why};
    const auto total = static_cast<double>(work_total_.load(std::memory_order_relaxed));
    if (work_unit_.load(std::memory_order_relaxed) != nullptr && total != 0) {
      progress.fraction = std::min(1.0, static_cast<double>(work_done_.load(std::memory_order_relaxed)) / total);
    }
    limits_.progress(progress);
  }
  next_inspection_.store(coarse_nanoseconds() + kInspectionNanoseconds, std::memory_order_relaxed);
}

void Budget::admit(std::uint64_t bytes) {
  if (admitted_since_check_.fetch_add(bytes, std::memory_order_relaxed) + bytes < kUncheckedBytes) return;
  check_memory(bytes);
  admitted_since_check_.store(0, std::memory_order_relaxed);
}

void Budget::check_memory(std::uint64_t bytes) {
  std::uint64_t limit = memory_limit_.load(std::memory_order_relaxed);
  if (limit == 0) {
    limit = default_memory_limit();
    memory_limit_.store(limit, std::memory_order_relaxed);
  }
  if (bytes > limit || resident_bytes() > limit - bytes) {
    stop(StopReason::MemoryLimit, "the memory limit of " + std::to_string(limit >> 20) + " MiB was reached");
  }
}

void Budget::count_nodes(std::uint64_t found, std::uint64_t expanded) {
  if (expanded != 0) expanded_.fetch_add(expanded, std::memory_order_relaxed);
  if (found == 0) return;
  const std::uint64_t total = nodes_.fetch_add(found, std::memory_order_relaxed) + found;
  if (limits_.max_nodes != 0 && total > limits_.max_nodes) {
    stop(StopReason::NodeLimit, "the limit of " + std::to_string(limits_.max_nodes) + " nodes was reached");
  }
}

void Budget::add_running_phase(std::vector<PhaseTime>& phases) const {
  if (phase_.empty()) return;
  auto entry = std::find_if(phases.begin(), phases.end(), [&](const PhaseTime& time) { return time.phase == phase_; });
  if (entry == phases.end()) entry = phases.insert(entry, {std::string(phase_), 0});
  entry->seconds += std::chrono::duration<double>(Clock::now() - phase_start_).count();
}

void Budget::begin_phase(std::string_view name) {
  {
    const std::lock_guard lock(mutex_);
    add_running_phase(phases_);
    phase_ = name;
    work_unit_.store(nullptr, std::memory_order_relaxed);
    phase_start_ = Clock::now();
  }
  if (limits_.progress) next_inspection_.store(0, std::memory_order_relaxed);
  poll();
}

std::vector<PhaseTime> Budget::phases() const {
  const std::lock_guard lock(mutex_);
  std::vector<PhaseTime> all = phases_;
  add_running_phase(all);
  return all;
}

void Budget::note_pass(std::string_view name) {
  const std::lock_guard lock(mutex_);
  const auto place = std::ranges::lower_bound(passes_, name);
  if (place == passes_.end() || *place != name) passes_.insert(place, name);
}

std::vector<std::string> Budget::passes() const {
  const std::lock_guard lock(mutex_);
  return {passes_.begin(), passes_.end()};
}

}  // namespace stcsp::detail
