#include <chrono>
#include <thread>

#include "bindings.hpp"

namespace nearunity::bindings {
namespace {

thread_local PyThreadState* thread_state = nullptr;

// At exit, Python ends a daemon thread that asks for the GIL by unwinding its stack, which aborts
// the process at the first destructor or catch-all. Such a thread sleeps here instead.
void take_gil() noexcept {
  try {
    PyEval_RestoreThread(thread_state);
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

}  // namespace

WithoutGil::WithoutGil() { thread_state = PyEval_SaveThread(); }
WithoutGil::~WithoutGil() { take_gil(); }

void raise_pending_signal() {
  take_gil();
  std::exception_ptr signal;
  if (PyErr_CheckSignals() != 0) signal = std::make_exception_ptr(py::error_already_set());
  PyEval_SaveThread();
  if (signal) std::rethrow_exception(signal);
}

}  // namespace nearunity::bindings
