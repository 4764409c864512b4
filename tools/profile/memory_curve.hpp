// The resident memory of the process over the time of a run.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <string>
#include <thread>

#include "profile/sample.hpp"

namespace stcsp::profile {

// A figure of /proc/self/status, like `VmRSS:`.
std::uint64_t status_bytes(const std::string& field);

// Fills in the curve from a thread of its own, for as long as it lives.
class MemoryWatch {
 public:
  explicit MemoryWatch(MemoryCurve& curve);
  MemoryWatch(const MemoryWatch&) = delete;
  MemoryWatch& operator=(const MemoryWatch&) = delete;
  ~MemoryWatch();

 private:
  void watch(MemoryCurve& curve);

  std::uint64_t before_ = status_bytes("VmRSS:");
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ended_ = false;
  std::thread thread_;
};

}  // namespace stcsp::profile
