#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nearunity/types.hpp"

namespace nearunity {

// Runs body(begin, end) over [0, count), in slices of at most `grain`, on up to `threads` threads
// of the one pool, the caller's among them. The first exception stops the rest and is rethrown.
// Safe from several threads at once and after a fork.
void parallel_for(Index count, Index grain, int threads,
                  const std::function<void(Index, Index)>& body);

// For a loop whose body has a parallel loop of its own: body(begin, end, threads for that loop).
// A single item leaves all the threads to it.
inline void parallel_for_outer(Index count, Index grain, int threads,
                               const std::function<void(Index, Index, int)>& body) {
  if (count == 1) return body(0, 1, threads);
  parallel_for(count, grain, threads, [&](Index begin, Index end) { body(begin, end, 1); });
}

// `hook` is called about 20 times a second on a thread that is inside a long computation, and may
// throw to abandon it.
void set_interrupt_hook(void (*hook)());

// For the inside of slices that can run long. Throws if the computation is being abandoned.
void check_interrupt();

// The instruction sets that this CPU runs, best last.
std::vector<std::string> supported_instruction_sets();

// Doubles in one vector register of the kernels that were linked.
int lane_count();

}  // namespace nearunity
