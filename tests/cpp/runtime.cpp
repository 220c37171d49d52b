#include "nearunity/runtime.hpp"

#include <atomic>
#include <thread>

#include "check.hpp"

namespace nearunity::tests {
namespace {

struct Stop {};

void visits_each_item_once(Index count, Index grain, int threads) {
  std::vector<int> visits(count);  // not atomic: the loop's end must publish the workers' writes
  parallel_for(count, grain, threads, [&](Index begin, Index end) {
    CHECK(begin < end && end - begin <= grain);
    parallel_for(end - begin, 2, threads, [&](Index from, Index to) {
      for (Index i = from; i < to; ++i) ++visits[begin + i];
    });
  });
  CHECK(std::count(visits.begin(), visits.end(), 1) == count);
}

void rethrows_once_all_have_stopped(int threads) {
  std::atomic<int> inside{0};
  CHECK(throws<Stop>([&] {
    parallel_for(64, 1, threads, [&](Index begin, Index /*end*/) {
      if (begin % 8 == 5) throw Stop();
      ++inside;
      std::this_thread::yield();
      --inside;
    });
  }));
  CHECK(inside == 0);
}

[[noreturn]] void wait_for_interrupt() {
  for (;;) {
    check_interrupt();
    std::this_thread::yield();
  }
}

void is_interrupted(int threads) {
  CHECK(throws<Stop>(
      [&] { parallel_for(9, 1, threads, [](Index, Index) { wait_for_interrupt(); }); }));
}

// The caller has finished its own slices, and only waits for a worker.
void is_interrupted_while_waiting() {
  const auto caller = std::this_thread::get_id();
  std::atomic<bool> worker_busy{false};
  CHECK(throws<Stop>([&] {
    parallel_for(2, 1, 2, [&](Index, Index) {
      if (std::this_thread::get_id() != caller) {
        worker_busy = true;
        wait_for_interrupt();
      }
      while (!worker_busy) std::this_thread::yield();
    });
  }));
}

template <class Work>
void from_several_threads(const Work& work) {
  std::vector<std::thread> callers;
  for (int threads = 1; threads <= 5; ++threads) callers.emplace_back(work, threads);
  for (std::thread& caller : callers) caller.join();
}

}  // namespace

void test_runtime() {
  const Matrix series = sample(2000, 33);
  const Vector expected = fit_ar(series, {3, Trend::linear}).alpha;
  from_several_threads([&](int threads) {
    for (Index round = 0; round < 200; ++round) {
      visits_each_item_once(round, 1 + round % 7, threads);
      rethrows_once_all_have_stopped(threads);
    }
    CHECK(fit_ar(series, {3, Trend::linear}, {}, threads).alpha == expected);
  });

  set_interrupt_hook([] { throw Stop(); });
  from_several_threads(is_interrupted);
  is_interrupted_while_waiting();
  set_interrupt_hook(nullptr);
  visits_each_item_once(1000, 3, 4);
  CHECK(supported_instruction_sets().front() == "baseline");
}

}  // namespace nearunity::tests
