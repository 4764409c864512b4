#include <memory>

#include "stcsp/store_contract.hpp"
#include "support/budget.hpp"
#include "support/pages.hpp"

namespace stcsp {
namespace {

class BudgetedMemory final : public StoreMemory {
 public:
  explicit BudgetedMemory(const Limits& limits) : budget_(limits) {}
  [[nodiscard]] std::size_t bytes() const override { return memory_.bytes(); }

 private:
  void* do_allocate(std::size_t size, std::size_t alignment) override { return memory_.allocate(size, alignment); }
  void do_deallocate(void* block, std::size_t size, std::size_t alignment) override {
    memory_.deallocate(block, size, alignment);
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  detail::Budget budget_;
  detail::CountedMemory memory_{budget_};
};

}  // namespace

std::unique_ptr<StoreMemory> make_store_memory(const Limits& limits) {
  return std::make_unique<BudgetedMemory>(limits);
}

}  // namespace stcsp
