// The built-in stores. Each has a file of its own, which says how it works.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "stcsp/store.hpp"

namespace stcsp::stores {

// The widest key that the direct store can index.
inline constexpr std::size_t kMaxDirectBits = 30;
// Keys that differ only in this many low bits share a page of the direct store.
inline constexpr std::size_t kDirectPageBits = 8;

// What `auto` may know of the call that it serves. Each may be empty.
struct Surroundings {
  std::function<std::size_t()> fast_bytes;  // how much a store may take that is fast rather than small
  std::function<void()> poll;               // throws if the call is to stop
  std::function<void(bool)> pause{};        // hears when a copy of all keys begins, and when it ends
};

std::unique_ptr<Store> make_auto(const StoreSetup& setup, Surroundings surroundings);
std::unique_ptr<PartedStore> make_compact(const StoreSetup& setup);
std::unique_ptr<PartedStore> make_direct(const StoreSetup& setup);
std::unique_ptr<Store> make_fingerprint(const StoreSetup& setup);
std::unique_ptr<PartedStore> make_lock_free(const StoreSetup& setup);
std::unique_ptr<Store> make_striped(const StoreSetup& setup);
std::unique_ptr<Store> make_tbb(const StoreSetup& setup);
std::unique_ptr<PartedStore> make_tree(const StoreSetup& setup);

}  // namespace stcsp::stores
