#pragma once

#include "simd/simulation/random.hpp"

namespace nearunity {

// Calls put(t, +-values[t]) for t from count - 1 down to 0, with one bit for each, highest first.
template <class Put>
NEARUNITY_INLINE void flip_backwards(const Streams& streams, const double* values, Index count,
                                     const Put& put) {
  Index t = count - 1;
  for (Index position = 0; t >= 0; ++position) {
    const RandomWords words = streams.block(position);
    for (Bits word : {words.first, words.second}) {
      for (const Index stop = std::max<Index>(t - 64, -1); t > stop; --t, word <<= 1U)
        put(t, as_vec(as_bits(broadcast(values[t])) ^ (word & kSignBit)));
    }
  }
}

}  // namespace nearunity
