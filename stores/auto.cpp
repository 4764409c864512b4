// Picks an exact store from the width of the model's keys.
#include "stores.hpp"

namespace stcsp::stores {

std::unique_ptr<Store> make_auto(const StoreSetup& setup) {
  // However thinly the keys are spread, the direct store then holds 64 MiB at most.
  constexpr std::size_t kSmallKeyBits = 24;
  return setup.key_bits <= kSmallKeyBits ? make_direct(setup) : make_lock_free(setup);
}

}  // namespace stcsp::stores
