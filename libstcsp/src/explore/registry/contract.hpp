// The one clause of the store contract that has several threads, and so is worth ThreadSanitizer's time.
#pragma once

#include "stcsp/store_contract.hpp"

namespace stcsp::detail {

ContractResult check_store_races(const StoreType& type, unsigned threads);

}  // namespace stcsp::detail
