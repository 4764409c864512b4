// Statements that are parsed and not yet expanded. In a large file another thread expands them while the parser reads
// on. The parser settles the backlog before it touches the model or the expander, so the model, its warnings and the
// first error are the same as if each statement had been expanded at once.
#pragma once

#include <deque>
#include <exception>
#include <functional>
#include <mutex>

#include "model/parse/expander.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

class Backlog {
 public:
  explicit Backlog(Expander& expander) : expander_(expander) {}

  // Runs `parse`, which reads that many bytes, and settles. Outside it there is never a backlog.
  void during(std::size_t bytes, const std::function<void()>& parse);
  void add(const Program& statement);
  // Returns once all statements are expanded. Throws what the first faulty one threw.
  void settle() {
    if (unsettled_) work_off();
  }

 private:
  void work_off();
  void expand_queue() noexcept;

  Expander& expander_;
  TaskGroup* tasks_ = nullptr;
  Program open_;  // the latest statements, one after another
  bool unsettled_ = false;
  alignas(64) std::mutex expanding_;
  std::mutex mutex_;  // for the two below
  std::deque<Program> queue_;
  std::exception_ptr error_;
};

}  // namespace stcsp::detail
