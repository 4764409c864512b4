// Feeds a Monitor the rows of a log, and counts the time and the allocations that this takes.
// usage: bench-monitor MODEL LOG
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <new>
#include <stcsp/stcsp.hpp>

namespace {

std::atomic<std::uint64_t> allocations{0};

}  // namespace

// Sanitizers have their own.
#if !STCSP_SANITIZED
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  allocations.fetch_add(1, std::memory_order_relaxed);
  if (void* block = std::malloc(bytes != 0 ? bytes : 1)) return block;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t) noexcept { std::free(block); }
#endif

int main(int argc, char** argv) try {
  if (argc != 3) throw stcsp::InputError("usage: bench-monitor MODEL LOG");
  const stcsp::Model model = stcsp::load_model(argv[1]);
  const std::vector<stcsp::Letter> letters = stcsp::load_traces(argv[2], model.variables()).at(0).trace.stem;
  const stcsp::Monitor start(model);
  stcsp::Monitor monitor = start;
  for (const stcsp::Letter& letter : letters) monitor.feed(letter);

  const std::uint64_t before = allocations;
  const auto began = std::chrono::steady_clock::now();
  monitor = start;
  for (const stcsp::Letter& letter : letters) monitor.feed(letter);
  const auto took = std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::steady_clock::now() - began);
  const std::uint64_t count = allocations - before;
  std::cout << monitor.time() << " letters, " << took.count() << " microseconds, " << count << " allocations\n";
  return monitor.alive() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
