#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "stcsp/store.hpp"

namespace stcsp::profile {

// Any store, with each batch passed through a function of ours.
class WatchedStore final : public Store {
 public:
  using Watcher = std::function<std::size_t(Store& store, const KeyBatch& batch)>;

  WatchedStore(std::unique_ptr<Store> store, Watcher watcher)
      : store_(std::move(store)), watcher_(std::move(watcher)) {}

  std::size_t find_or_add(const KeyBatch& batch) override { return watcher_(*store_, batch); }
  void for_each(const std::function<void(const std::uint64_t*, NodeId)>& visit) const override {
    store_->for_each(visit);
  }
  [[nodiscard]] double collision_chance() const override { return store_->collision_chance(); }
  [[nodiscard]] std::string name() const override { return store_->name(); }

 private:
  std::unique_ptr<Store> store_;
  Watcher watcher_;
};

}  // namespace stcsp::profile
