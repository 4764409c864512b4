// The keys that a search looked up, batch by batch, in a file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <memory_resource>
#include <span>
#include <string>
#include <vector>

#include "stcsp/solve.hpp"
#include "stcsp/store_contract.hpp"

namespace stcsp::profile {

// Solves on one thread, and writes each batch as the store gets it.
Statistics record_trace(const Model& model, Options options, std::ostream& out);

class KeyTrace {
 public:
  // Throws InputError unless the file is a whole trace.
  KeyTrace(const std::string& path, const Limits& limits);

  std::size_t key_words = 0;
  std::size_t key_bits = 0;
  std::size_t largest_batch = 0;  // in keys
  std::vector<std::span<const std::uint64_t>> batches;

 private:
  void read_header(const std::string& path);
  void find_batches(const std::string& path);
  [[nodiscard]] bool fits(std::span<const std::uint64_t> keys) const;

  std::unique_ptr<StoreMemory> memory_;
  std::pmr::vector<std::uint64_t> words_;
};

}  // namespace stcsp::profile
