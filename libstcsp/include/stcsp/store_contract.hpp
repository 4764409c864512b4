/// @file
/// The contract test, which any store can run. `stcsp-profile --contract` runs it on a plug-in.
#pragma once

#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/store.hpp"

namespace stcsp {

/// The outcome of one clause of the contract.
struct ContractResult {
  std::string clause;   ///< What must hold, such as `growth loses nothing`.
  std::string failure;  ///< What went wrong, and for which keys. Empty if the clause holds.
};

/// Tries each clause on fresh stores, with keys from 1 to 576 bits wide, and with `threads` threads where it races.
/// A lossy store need not keep colliding hashes apart, nor list its keys. Takes a few seconds at most.
STCSP_API std::vector<ContractResult> check_store_contract(const StoreType& type, unsigned threads = 8);

}  // namespace stcsp
