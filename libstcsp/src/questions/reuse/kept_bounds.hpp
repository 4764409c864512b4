// The lower bounds that guide a solver's long searches.
//
// Bounds decide which of several best plans a search finds first, and no answer may depend on earlier calls. So they
// come in *levels* of growing effort, and a level depends on the model alone. Each search begins with none, and goes to
// the next level when it has made a fixed number of paths.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>

#include "reduce/bounds/bounds.hpp"

namespace stcsp::detail::reuse {

struct CompiledModel;

class KeptBounds {
 public:
  // The model must outlive it.
  explicit KeptBounds(const CompiledModel& compiled) : compiled_(compiled) {}

  // How many paths a search makes before it takes that level, which counts from 0. Never, if bounds cannot help.
  [[nodiscard]] std::uint64_t paths_before(unsigned level, const Budget& budget) const;
  // Null if the effort of that level finds none. The first call for a level computes it.
  std::shared_ptr<const Bounds> at(unsigned level, Budget& budget);

 private:
  const CompiledModel& compiled_;
  std::mutex mutex_;
  std::map<unsigned, std::shared_ptr<const Bounds>> levels_;
};

}  // namespace stcsp::detail::reuse
