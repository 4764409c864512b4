// Nodes that wait to be expanded, first in and first out, in batches.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

#include "stcsp/store.hpp"

namespace stcsp::detail {

struct NodeBatch {
  std::vector<NodeId> ids;
  std::vector<std::uint64_t> keys;
};

class Frontier {
 public:
  explicit Frontier(std::size_t key_words) : key_words_(key_words) {}

  [[nodiscard]] std::size_t size() const { return size_; }

  void push(NodeId id, const std::uint64_t* key) {
    if (batches_.empty() || batches_.back().ids.size() == kBatchNodes) {
      batches_.push_back(std::exchange(spare_, {}));
      batches_.back().ids.reserve(kBatchNodes);
      batches_.back().keys.reserve(kBatchNodes * key_words_);
    }
    NodeBatch& batch = batches_.back();
    batch.ids.push_back(id);
    for (std::size_t word = 0; word < key_words_; ++word) batch.keys.push_back(key[word]);
    ++size_;
  }

  // Replaces `batch` by the oldest one, and keeps its memory for later.
  void pop(NodeBatch& batch) {
    spare_ = std::exchange(batch, std::move(batches_.front()));
    spare_.ids.clear();
    spare_.keys.clear();
    batches_.pop_front();
    size_ -= batch.ids.size();
  }

  // Gives away the newer half, of two nodes or more.
  Frontier split() {
    Frontier given(key_words_);
    while (given.size_ + batches_.back().ids.size() <= (size_ + given.size_) / 2) {
      given.size_ += batches_.back().ids.size();
      size_ -= batches_.back().ids.size();
      given.batches_.push_front(std::move(batches_.back()));
      batches_.pop_back();
    }
    if (given.size_ != 0) return given;
    NodeBatch& last = batches_.back();
    const std::size_t staying = last.ids.size() - size_ / 2;
    for (std::size_t place = staying; place < last.ids.size(); ++place) {
      given.push(last.ids[place], &last.keys[place * key_words_]);
    }
    last.ids.resize(staying);
    last.keys.resize(staying * key_words_);
    size_ -= given.size_;
    return given;
  }

 private:
  static constexpr std::size_t kBatchNodes = 256;

  std::size_t key_words_;
  std::size_t size_ = 0;
  std::deque<NodeBatch> batches_;
  NodeBatch spare_;
};

}  // namespace stcsp::detail
