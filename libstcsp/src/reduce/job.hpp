// Work that can pause. A job is a coroutine, which says with `co_yield` about how much work its next piece takes. It
// reports the work that it really does to its budget.
#pragma once

#include <coroutine>
#include <cstdint>
#include <exception>
#include <utility>

// In a unity build GCC takes a coroutine's frame for a class in a header, and objects to each lambda in it.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wsubobject-linkage"
#endif

namespace stcsp::detail {

class [[nodiscard]] Job {
 public:
  // NOLINTBEGIN(readability-identifier-naming, readability-convert-member-functions-to-static)
  struct promise_type {
    Job get_return_object() { return Job(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(std::uint64_t work) {
      next_work = work;
      return {};
    }
    void return_void() {}
    void unhandled_exception() { failure = std::current_exception(); }

    std::uint64_t next_work = 0;
    std::exception_ptr failure;
  };
  // NOLINTEND(readability-identifier-naming, readability-convert-member-functions-to-static)

  Job(Job&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Job& operator=(Job&&) = delete;
  ~Job() {
    if (handle_) handle_.destroy();
  }

  // Does the next piece, and returns whether another follows. A job that has thrown is done.
  bool resume() {
    handle_.resume();
    if (handle_.promise().failure) std::rethrow_exception(handle_.promise().failure);
    return !done();
  }
  [[nodiscard]] bool done() const { return handle_.done(); }
  [[nodiscard]] std::uint64_t next_work() const { return handle_.promise().next_work; }

 private:
  explicit Job(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

// A multiplicative hash step, for colours and groups.
constexpr std::uint64_t stirred(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ (hash >> 31U)) * 0xD6E8FEB86659FD93ULL + word + 1;
  hash = (hash ^ (hash >> 32U)) * 0x9E3779B97F4A7C15ULL;
  return hash ^ (hash >> 29U);
}

}  // namespace stcsp::detail
