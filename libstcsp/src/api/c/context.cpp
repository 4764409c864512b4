#include <algorithm>
#include <chrono>
#include <cmath>
#include <new>
#include <string_view>
#include <utility>

#include "api/c/handles.hpp"

namespace {

stcsp_status status_of(stcsp::StopReason reason) {
  switch (reason) {
    case stcsp::StopReason::Cancelled:
      return STCSP_CANCELLED;
    case stcsp::StopReason::TimeLimit:
      return STCSP_TIME_LIMIT;
    case stcsp::StopReason::MemoryLimit:
      return STCSP_MEMORY_LIMIT;
    case stcsp::StopReason::NodeLimit:
      return STCSP_NODE_LIMIT;
  }
  return STCSP_FAILED;
}

std::uint64_t count_named(const stcsp::Statistics& statistics, std::string_view name) {
  const std::pair<std::string_view, std::uint64_t> counts[] = {
      {"nodes", statistics.nodes},          {"expanded", statistics.expanded},
      {"edges", statistics.edges},          {"dominated", statistics.dominated},
      {"failures", statistics.failures},    {"pruned", statistics.pruned},
      {"states", statistics.states},        {"transitions", statistics.transitions},
      {"bounded", statistics.bounded},      {"subsumed", statistics.subsumed},
      {"symmetric", statistics.symmetric},  {"store_bytes", statistics.store_bytes},
      {"peak_bytes", statistics.peak_bytes}};
  for (const auto& [known, count] : counts) {
    if (known == name) return count;
  }
  throw stcsp::InputError("there is no statistic '" + std::string(name) + "'");
}

}  // namespace

stcsp::Limits stcsp_context::limits() const {
  constexpr double kCentury = 3.2e9;  // much more would overflow the clock
  stcsp::Limits limits = settings.limits;
  limits.cancel = &cancelled;
  if (seconds > 0) {
    const std::chrono::duration<double> span(std::min(seconds, kCentury));
    limits.deadline = std::chrono::steady_clock::now() + std::chrono::duration_cast<std::chrono::nanoseconds>(span);
  }
  return limits;
}

stcsp::Options stcsp_context::options() const {
  stcsp::Options options = settings;
  options.limits = limits();
  return options;
}

stcsp_status stcsp_context::fail(const std::exception_ptr& error) noexcept {
  last_error = error;
  try {
    std::rethrow_exception(error);
  } catch (const stcsp::Stopped& stop) {
    message = stop.what();
    return status_of(stop.reason());
  } catch (const stcsp::InputError& fault) {
    message = fault.what();
    return STCSP_BAD_INPUT;
  } catch (const std::bad_alloc&) {
    message = "out of memory";
    return STCSP_MEMORY_LIMIT;
  } catch (const std::exception& fault) {
    message = fault.what();
  } catch (...) {
    message = "an exception of unknown type";
  }
  return STCSP_FAILED;
}

const char* stcsp_version() { return stcsp::version(); }

stcsp_context* stcsp_context_new() { return new (std::nothrow) stcsp_context; }

void stcsp_context_free(stcsp_context* context) { delete context; }

const char* stcsp_error_message(const stcsp_context* context) {
  return context != nullptr ? context->message : "the context is NULL";
}

stcsp_status stcsp_set_threads(stcsp_context* context, unsigned threads) {
  return guarded(context, [&] { context->settings.threads = threads; });
}

stcsp_status stcsp_set_prefix(stcsp_context* context, unsigned prefix) {
  return guarded(context, [&] {
    if (prefix == 0) throw stcsp::InputError("the prefix must be at least 1");
    context->settings.prefix = prefix;
  });
}

stcsp_status stcsp_set_store(stcsp_context* context, const char* name) {
  return guarded(context, [&] { context->settings.store = stcsp::builtin_store(not_null(name, "name")); });
}

stcsp_status stcsp_set_first_answer(stcsp_context* context, bool first_answer) {
  return guarded(context, [&] { context->settings.first_answer = first_answer; });
}

stcsp_status stcsp_disable_pass(stcsp_context* context, const char* name) {
  return guarded(context, [&] { context->settings.disabled_passes.emplace_back(not_null(name, "name")); });
}

stcsp_status stcsp_set_time_limit(stcsp_context* context, double seconds) {
  return guarded(context, [&] {
    if (!(seconds >= 0)) throw stcsp::InputError("the time limit must be 0 or more seconds");
    context->seconds = seconds;
  });
}

stcsp_status stcsp_set_memory_limit(stcsp_context* context, uint64_t bytes) {
  return guarded(context, [&] { context->settings.limits.memory_bytes = bytes; });
}

stcsp_status stcsp_set_node_limit(stcsp_context* context, uint64_t nodes) {
  return guarded(context, [&] { context->settings.limits.max_nodes = nodes; });
}

stcsp_status stcsp_set_progress(stcsp_context* context, stcsp_progress_callback callback, void* user) {
  return guarded(context, [&] {
    context->settings.limits.progress = nullptr;
    if (callback == nullptr) return;
    context->settings.limits.progress = [callback, user](const stcsp::Progress& now) {
      const std::string phase(now.phase);
      const stcsp_progress progress{phase.c_str(),          now.nodes,   now.frontier,
                                    now.resident_bytes,     now.seconds, now.best.value_or(NAN),
                                    now.bound.value_or(NAN)};
      if (!callback(&progress, user)) throw stcsp::Stopped(stcsp::StopReason::Cancelled, "cancelled");
    };
  });
}

stcsp_status stcsp_set_better_plan(stcsp_context* context, stcsp_trace_callback callback, void* user) {
  return guarded(context, [&] {
    context->settings.better_plan = nullptr;
    if (callback == nullptr) return;
    context->settings.better_plan = [callback, user](const stcsp::Witness& plan) {
      const stcsp_trace trace = c_trace(plan);
      callback(&trace, user);
    };
  });
}

void stcsp_set_cancelled(stcsp_context* context, bool cancelled) {
  if (context != nullptr) context->cancelled = cancelled;
}

stcsp_status stcsp_define(stcsp_context* context, const char* name, int64_t value) {
  return guarded(context, [&] {
    context->defines[not_null(name, "name")] = value;
    context->decimal_defines.erase(name);
  });
}

stcsp_status stcsp_define_decimal(stcsp_context* context, const char* name, const char* value) {
  return guarded(context, [&] {
    context->decimal_defines[not_null(name, "name")] = stcsp::decimal(not_null(value, "value"));
    context->defines.erase(name);
  });
}

void stcsp_clear_defines(stcsp_context* context) {
  if (context == nullptr) return;
  context->defines.clear();
  context->decimal_defines.clear();
}

const char* stcsp_warning(const stcsp_context* context, size_t index) {
  return context != nullptr && index < context->warnings.size() ? context->warnings[index].c_str() : nullptr;
}

stcsp_status stcsp_statistic(stcsp_context* context, const char* name, uint64_t* value) {
  return guarded(context,
                 [&] { *not_null(value, "value") = count_named(context->statistics, not_null(name, "name")); });
}
