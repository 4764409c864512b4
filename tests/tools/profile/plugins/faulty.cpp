// A plug-in with the fault that the build names.
#include "stcsp/store.hpp"

#if defined(NEWER_VERSION)
extern "C" unsigned stcsp_plugin_version() { return stcsp::kStoreInterfaceVersion + 1; }

#elif defined(OTHER_LAYOUT)
STCSP_STORE_PLUGIN({.name = "debugged"})

#elif defined(TAKEN_NAME)
STCSP_STORE_PLUGIN({.name = "tree"})

#elif defined(WRONG_RULE)
#include "stcsp/dominance.hpp"

STCSP_DOMINANCE_PLUGIN(
        .name = "wasteful",
        .make_rule = [](stcsp::DominanceRule& rule) { rule.field("fuel").better = stcsp::Better::Less; })

#elif defined(MISBEHAVING) || defined(SILENTLY_LOSSY)
#include <algorithm>
#include <csignal>

namespace {

// Takes every key for a new one.
class Forgetful final : public stcsp::Store {
  std::size_t find_or_add(const stcsp::KeyBatch& batch) override {
    std::copy_n(batch.unused_ids, batch.count, batch.ids);
    return batch.count;
  }
  void for_each(const std::function<void(const std::uint64_t*, stcsp::NodeId)>& /*visit*/) const override {}
};

std::unique_ptr<stcsp::Store> make_forgetful(const stcsp::StoreSetup& /*setup*/) {
  return std::make_unique<Forgetful>();
}

[[maybe_unused]] std::unique_ptr<stcsp::Store> die(const stcsp::StoreSetup& /*setup*/) {
  std::raise(SIGKILL);
  return nullptr;
}

}  // namespace

#if defined(SILENTLY_LOSSY)
STCSP_STORE_PLUGIN({.name = "silent", .lossy = true, .make = make_forgetful})
#else
STCSP_STORE_PLUGIN({.name = "<u>forgetful</u>", .make = make_forgetful}, {.name = "dying", .make = die})
#endif
#endif
