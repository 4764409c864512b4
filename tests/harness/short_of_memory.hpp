// Makes a search run out of memory at a chosen moment, whatever the machine has.
#pragma once

#include <atomic>
#include <memory>
#include <new>
#include <utility>

#include "stcsp/store.hpp"

namespace stcsp::testing {

// The store `lock-free`, whose call number `call` (from 0) adds half its keys and then finds no memory. The
// store that is made next never fails.
inline StoreType store_that_fails_once(unsigned call) {
  class FailingStore final : public Store {
   public:
    FailingStore(std::unique_ptr<Store> store, unsigned failing, std::shared_ptr<bool> failed)
        : store_(std::move(store)), failing_(failing), failed_(std::move(failed)) {}

    std::size_t find_or_add(const KeyBatch& batch) override {
      if (calls_++ != failing_) return store_->find_or_add(batch);
      KeyBatch half = batch;
      half.count /= 2;
      if (half.count != 0) store_->find_or_add(half);
      *failed_ = true;
      throw std::bad_alloc();
    }
    void for_each(const std::function<void(const std::uint64_t*, NodeId)>& visit) const override {
      store_->for_each(visit);
    }

   private:
    std::unique_ptr<Store> store_;
    unsigned failing_;
    std::shared_ptr<bool> failed_;
    std::atomic<unsigned> calls_{0};
  };
  return {"failing", "", false,
          [call, failed = std::make_shared<bool>()](const StoreSetup& setup) -> std::unique_ptr<Store> {
            std::unique_ptr<Store> store = builtin_store("lock-free").make(setup);
            if (std::exchange(*failed, false)) return store;
            return std::make_unique<FailingStore>(std::move(store), call, failed);
          }};
}

}  // namespace stcsp::testing
