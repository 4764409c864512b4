// Notices when one register is why a search has so many nodes. It keeps an even sample of the expanded keys. A register
// is the cause if it has many values in the sample, while the rest of the keys has far fewer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

class RegisterWatch {
 public:
  RegisterWatch(const Step& step, Budget& budget) : step_(step), budget_(budget) {}

  // Tells the budget of a cause that it finds.
  void see(std::span<const std::uint64_t> keys);

 private:
  void review();

  const Step& step_;
  Budget& budget_;
  std::vector<std::uint64_t> sample_;
  std::size_t stride_ = 32;  // one key in this many is sampled
  std::size_t next_ = 0;     // the keys to skip until then
  const std::string* named_ = nullptr;
};

}  // namespace stcsp::detail
