#include "profile/memory_curve.hpp"

#include <algorithm>
#include <chrono>
#include <fstream>

namespace stcsp::profile {

std::uint64_t status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stoull(line.substr(field.size())) * 1024;
  }
  return 0;
}

MemoryWatch::MemoryWatch(MemoryCurve& curve) : thread_([this, &curve] { watch(curve); }) {}

MemoryWatch::~MemoryWatch() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

// When the curve is full, every other point goes and the pauses double.
void MemoryWatch::watch(MemoryCurve& curve) {
  const auto start = std::chrono::steady_clock::now();
  std::chrono::microseconds pause(500);
  std::unique_lock lock(mutex_);
  do {
    if (curve.count == curve.points.size()) {
      curve.count /= 2;
      for (std::size_t index = 0; index < curve.count; ++index) curve.points[index] = curve.points[2 * index];
      pause *= 2;
    }
    curve.points[curve.count++] = {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                                   std::max(status_bytes("VmRSS:"), before_) - before_};
  } while (!wake_.wait_for(lock, pause, [this] { return ended_; }));
}

}  // namespace stcsp::profile
