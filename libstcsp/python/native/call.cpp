// Python runs a signal's handler only between its own instructions, so never during a call. While the main thread is
// in a call, a handler of ours therefore stands before Python's, and sets the flag that the library polls.
#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

// Only the main thread changes these, apart from the signal.
std::atomic<bool> interrupted{false};
struct sigaction earlier_action;

void on_interrupt(int signal) {
  interrupted.store(true, std::memory_order_relaxed);
  earlier_action.sa_handler(signal);
}

bool is_main_thread() {
  static PyObject* const main_thread = package_function("threading", "main_thread").release().ptr();
  return nb::cast<unsigned long>(nb::handle(main_thread)().attr("ident")) == PyThread_get_thread_ident();
}

// False in a call from a callback, and if the host has set a handler that is not Python's.
bool hear_interrupt() {
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  const auto handler = action.sa_handler;
  if ((action.sa_flags & SA_SIGINFO) != 0 || handler == SIG_DFL || handler == SIG_IGN || handler == on_interrupt)
    return false;
  earlier_action = action;
  interrupted = false;
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
  return true;
}

void warn(const std::string& message) {
  const nb::gil_scoped_acquire locked;
  package_function("stcsp.errors", "warn")(to_python(message));
}

std::chrono::steady_clock::time_point deadline_in(double seconds) {
  constexpr double kLongest = 1e9;
  if (!(seconds >= 0)) throw InputError("the time limit must be a number of seconds, and not negative");
  const std::chrono::duration<double> wait(std::min(seconds, kLongest));
  return std::chrono::steady_clock::now() + std::chrono::duration_cast<std::chrono::nanoseconds>(wait);
}

}  // namespace

Call::Call(const nb::dict& settings) {
  options.notice = warn;
  for (const auto [key, value] : settings) {
    const char* name = nb::cast<const char*>(key);
    try {
      if (!value.is_none()) set(name, value);
    } catch (const nb::cast_error&) {
      throw nb::type_error((std::string("the option '") + name + "' cannot be " + nb::repr(value).c_str()).c_str());
    }
  }
  if (!is_main_thread()) return;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  hears_interrupt_ = hear_interrupt();
  if (hears_interrupt_) options.limits.cancel = &interrupted;
}

Call::~Call() {
  if (hears_interrupt_) sigaction(SIGINT, &earlier_action, nullptr);
  if (!bar_) return;
  // A Ctrl-C that this runs into must not be lost.
  if (nb::steal(PyObject_CallMethod(bar_.ptr(), "close", nullptr))) return;
  const bool was_interrupt = PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) != 0;
  PyErr_Clear();
  if (was_interrupt && std::uncaught_exceptions() == 0) PyErr_SetInterrupt();
}

void Call::set(std::string_view key, nb::handle value) {
  if (key == "threads") {
    options.threads = nb::cast<unsigned>(value);
  } else if (key == "prefix") {
    options.prefix = nb::cast<unsigned>(value);
  } else if (key == "store") {
    options.store = builtin_store(nb::cast<std::string>(value));
  } else if (key == "engine") {
    const std::optional<Engine> engine = engine_named(nb::cast<std::string>(value));
    if (!engine) throw InputError("there is no engine '" + nb::cast<std::string>(value) + "'");
    options.engine = *engine;
  } else if (key == "first_answer") {
    options.first_answer = nb::cast<bool>(value);
  } else if (key == "disable") {
    options.disabled_passes = nb::cast<std::vector<std::string>>(value);
  } else if (key == "time_limit") {
    options.limits.deadline = deadline_in(nb::cast<double>(value));
  } else if (key == "memory_limit") {
    options.limits.memory_bytes = nb::cast<std::uint64_t>(value);
  } else if (key == "max_nodes") {
    options.limits.max_nodes = nb::cast<std::uint64_t>(value);
  } else if (key == "progress") {
    if (value.is(Py_False)) return;
    bar_ = package_function("stcsp.progress", "watcher")(value);
    options.limits.progress = [watcher = nb::handle(bar_)](const Progress& now) {
      const nb::gil_scoped_acquire locked;
      watcher(to_python(now.phase), now.nodes, now.frontier, now.resident_bytes, now.seconds, to_python(now.cause),
              now.best, now.bound);
    };
  } else {
    throw nb::type_error(("there is no option '" + std::string(key) + "'").c_str());
  }
}

nb::object package_function(const char* module, const char* name) { return nb::module_::import_(module).attr(name); }

void bind_errors() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    const auto raise = [](const char* type, const Error& error, const auto&... more) {
      const nb::object made = package_function("stcsp.errors", type)(to_python(error.what()), more...);
      PyErr_SetObject(made.type().ptr(), made.ptr());
    };
    try {
      std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      raise("InputError", error, error.line(), error.column());
    } catch (const Stopped& stop) {
      // Python's own handler runs first, and mostly raises KeyboardInterrupt.
      if (PyErr_CheckSignals() != 0) return;
      if (stop.reason() == StopReason::Cancelled) return PyErr_SetNone(PyExc_KeyboardInterrupt);
      constexpr std::array kReasons{"", "time", "memory", "nodes"};
      raise("Stopped", stop, kReasons.at(static_cast<std::size_t>(stop.reason())), to_python(stop.statistics()));
    } catch (const Error& error) {
      raise("Error", error);
    }
  });
}

}  // namespace stcsp::python
