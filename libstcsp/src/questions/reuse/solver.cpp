#include "stcsp/solver.hpp"

#include <atomic>
#include <mutex>
#include <new>
#include <utility>

#include "questions/reuse/query_search.hpp"

namespace stcsp {
namespace detail {

class SolverData {
 public:
  SolverData(const Model& model, const SolverOptions& options)
      : compiled_(model, options.search), cache_bytes_(options.cache_bytes) {}

  [[nodiscard]] const std::vector<Variable>& variables() const { return compiled_.model.variables(); }
  [[nodiscard]] std::uint64_t cached_bytes() const { return cache()->bytes(); }

  Monitor monitor(const Limits& limits) {
    if (const std::lock_guard lock(mutex_); monitor_) return *monitor_;
    const Monitor made = compiled_.make_monitor(limits);
    const std::lock_guard lock(mutex_);
    if (!monitor_) monitor_ = made;
    return *monitor_;
  }

  std::vector<Witness> plans(std::size_t count, const PlanQuery& query, const Limits& limits, Statistics& statistics) {
    if (query.from != nullptr) require_own(*query.from);
    const Lease lease{*this, cache()};
    Cache& cache = *lease.cache;
    Budget budget(limits);
    const auto completed = [&]() -> Statistics& {
      statistics.nodes = budget.nodes();
      statistics.threads = 1;
      statistics.store_bytes = cache.bytes();
      statistics.phases = budget.phases();
      return statistics;
    };
    try {
      budget.begin_phase("explore");
      std::vector<Witness> plans = cache.memories.lend(cache.graph, [&](reuse::QueryMemory& memory) {
        cache.idle_bytes -= memory.bytes();
        std::vector<Witness> found =
            find_plans(compiled_, query, count, cache.graph, bounds_, memory, budget, statistics);
        cache.idle_bytes += memory.bytes();
        return found;
      });
      completed();
      return plans;
    } catch (const Stopped& stop) {
      throw Stopped(stop.reason(), stop.what(), completed());
    } catch (const std::bad_alloc&) {
      throw Stopped(StopReason::MemoryLimit, "out of memory", completed());
    }
  }

 private:
  struct Cache {
    explicit Cache(const Step& step) : graph(step) {}
    [[nodiscard]] std::uint64_t bytes() const { return graph.bytes() + idle_bytes; }

    reuse::KeptGraph graph;
    WorkerPool<reuse::QueryMemory> memories;
    std::atomic<std::uint64_t> idle_bytes{0};  // of the memories in the pool
  };

  // A call that ends with the cache too large, even by an exception, drops it. Running calls keep it until they end.
  struct Lease {
    ~Lease() {
      if (cache->bytes() <= owner.cache_bytes_) return;
      const std::lock_guard lock(owner.mutex_);
      if (owner.cache_ == cache) owner.cache_.reset();
    }
    SolverData& owner;
    std::shared_ptr<Cache> cache;
  };

  [[nodiscard]] std::shared_ptr<Cache> cache() const {
    const std::lock_guard lock(mutex_);
    if (!cache_) cache_ = std::make_shared<Cache>(compiled_.step);
    return cache_;
  }

  void require_own(const Monitor& from) const {
    const std::lock_guard lock(mutex_);
    if (monitor_ && &monitor_->step() == &from.step()) return;
    throw InputError("a solver plans only from its own monitors; make this one with the solver's monitor()");
  }

  const reuse::CompiledModel compiled_;
  reuse::KeptBounds bounds_{compiled_};
  const std::uint64_t cache_bytes_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<Cache> cache_;
  std::optional<Monitor> monitor_;
};

}  // namespace detail

Solver::Solver(const Model& model, const SolverOptions& options)
    : data_(std::make_shared<detail::SolverData>(model, options)) {}

Solver::Solver(const Automaton& automaton, const SolverOptions& options)
    : Solver(detail::reuse::model_of(automaton, options.search.limits), options) {}

const std::vector<Variable>& Solver::variables() const { return data_->variables(); }

Witness Solver::plan(const PlanQuery& query, const Limits& limits) const {
  Statistics statistics;
  std::vector<Witness> best = data_->plans(1, query, limits, statistics);
  best.resize(1);
  best.front().statistics = std::move(statistics);
  return std::move(best.front());
}

std::vector<Witness> Solver::plans(std::size_t count, const PlanQuery& query, const Limits& limits) const {
  Statistics statistics;
  std::vector<Witness> best = data_->plans(count, query, limits, statistics);
  for (Witness& one : best) one.statistics = statistics;
  return best;
}

Monitor Solver::monitor(const Limits& limits) const { return data_->monitor(limits); }

std::uint64_t Solver::cached_bytes() const { return data_->cached_bytes(); }

}  // namespace stcsp
