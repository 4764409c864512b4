/// @file
/// Trying a store outside a search: the contract test, which `stcsp-profile --contract` also runs, and memory for it.
#pragma once

#include <cstddef>
#include <memory>
#include <memory_resource>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/store.hpp"

namespace stcsp {

/// The outcome of one clause of the contract.
struct ContractResult {
  std::string clause;   ///< What must hold, such as `growth loses nothing`.
  std::string failure;  ///< What went wrong, and for which keys. Empty if the clause holds.
};

/// Tries each clause on fresh stores, with keys from 1 to 576 bits wide, and with `threads` threads where it races.
/// A lossy store need not keep colliding hashes apart, nor list its keys.
STCSP_API std::vector<ContractResult> check_store_contract(const StoreType& type, unsigned threads = 8);

/// Memory for StoreSetup::memory. It must outlive the store.
class STCSP_API StoreMemory : public std::pmr::memory_resource {
 public:
  /// The bytes that are allocated now.
  [[nodiscard]] virtual std::size_t bytes() const = 0;
};

/// The same memory as a search gives its store. An allocation past Limits::memory_bytes throws Stopped.
STCSP_API std::unique_ptr<StoreMemory> make_store_memory(const Limits& limits = {});

}  // namespace stcsp
