// Lowers the library's thresholds, so that small models reach the code behind them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "support/threshold.hpp"

namespace stcsp::testing {

// Those whose names begin with `prefix`.
class Lowered final : public detail::Tuning {
 public:
  explicit Lowered(std::string prefix = "") : prefix_(std::move(prefix)) {}
  [[nodiscard]] bool lowers(std::string_view name) const override { return name.starts_with(prefix_); }

 private:
  std::string prefix_;
};

// About half of them, picked by a seed.
class LoweredAtRandom final : public detail::Tuning {
 public:
  explicit LoweredAtRandom(std::uint64_t seed) : seed_(seed) {}
  [[nodiscard]] bool lowers(std::string_view name) const override {
    return (std::hash<std::string>()(std::to_string(seed_).append(name)) & 1U) != 0;
  }

 private:
  std::uint64_t seed_;
};

}  // namespace stcsp::testing
