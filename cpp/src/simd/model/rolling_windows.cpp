#include "simd/model/rolling_windows.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/givens.hpp"

// Rows are cut into chunks, and a lane takes the windows that start in one chunk. Each of them is a
// suffix of that chunk, then a core that they all share, then a few more rows. Suffix factors grow
// backwards, the rest grows forwards from the core, and one merge gives a window. Cores are built
// in the same way from the factors of whole chunks. So the work and memory for a window do not
// depend on its length. A row that is left out, or lies before the data, is read as zeros.

namespace nearunity {
namespace {

// The chunk of at most 128 rows that leaves the fewest of a window's rows over.
Index chunk_length(Index window) {
  Index best = std::min<Index>(window, 128);
  for (Index length = best; length >= 64; --length) {
    if (window % length < window % best) best = length;
  }
  return best;
}

template <class Width>
class Windows {
 public:
  Windows(Width width, const Design& design, Index window, Covariance covariance,
          const WindowOutput& output)
      : width_(width),
        design_(design),
        output_(output),
        covariance_(covariance),
        window_(window),
        lead_(design.fewest > 0 ? window - 1 : 0),
        count_(lead_ + design.rows - window + 1),
        chunk_(chunk_length(window)),
        core_chunks_(window / chunk_ - 1),
        groups_(ceil_div(ceil_div(count_, chunk_), kLanes)) {
    const double response = design.columns.back().scale;
    for (const auto& column : design.columns) {
      shrink_.push_back(1 / column.scale);
      units_.push_back(response / column.scale);
    }
    if (lead_ > 0) count_complete_rows();
  }

  void run(int threads) {
    const Index grain = grain_for(chunk_ * width_ * width_ * width_);
    if (core_chunks_ > 0) build_cores(grain, threads);
    parallel_for(groups_, grain, threads, [&](Index begin, Index end) {
      std::vector<Vec> suffixes(chunk_ * triangle(width_));
      Solution solution(width_ - 1);
      for (Index group = begin; group < end; ++group) fit_group(group, suffixes.data(), solution);
    });
  }

 private:
  struct Solution {
    explicit Solution(Index k)
        : beta(k), precision(k), inverse(k * k), covariance(k * k), row(k + 1), influence(k) {}
    std::vector<Vec> beta, precision, inverse, covariance, row, influence;
  };

  void count_complete_rows() {
    complete_.assign(design_.rows + 1, 0);
    for (Index t = 0; t < design_.rows; ++t) {
      const auto finite = [t](const Design::Column& column) {
        return std::isfinite(column.values[t * column.stride]);
      };
      const bool whole = std::all_of(design_.columns.begin(), design_.columns.end(), finite);
      complete_[t + 1] = complete_[t] + (whole ? 1 : 0);
    }
  }

  // How many of the `length` rows from first + i chunk on are used, in lane i.
  NEARUNITY_INLINE Vec rows_used(Index first, Index length) const {
    if (lead_ == 0) return broadcast(static_cast<double>(length));
    const auto before = [&](Index t) { return complete_[std::clamp<Index>(t, 0, design_.rows)]; };
    return gather([&](int lane) {
      const Index start = first + lane * chunk_ - lead_;
      return before(start + length) - before(start);
    });
  }

  // Lane i reads row first + i chunk. Rows past the end reach only windows that are not kept.
  template <bool Partial>
  NEARUNITY_INLINE void read_row(Index first, Vec* row) const {
    std::array<Index, kLanes> at{};
    for (int lane = 0; lane < kLanes; ++lane) {
      const Index t = first + lane * chunk_;
      at[lane] = std::min(Partial ? std::max<Index>(t - lead_, 0) : t, design_.rows - 1);
    }
    const double* weights = design_.weights;
    const Vec weight = weights ? gather([&](int lane) { return weights[at[lane]]; }) : broadcast(1);
    for (Index j = 0; j < width_; ++j) {
      const Design::Column& column = design_.columns[j];
      row[j] = gather([&](int lane) { return column.values[at[lane] * column.stride]; }) *
               (shrink_[j] * weight);
    }
    if constexpr (Partial) {
      const Mask used = rows_used(first, 1) > 0;
      for (Index j = 0; j < width_; ++j) row[j] = used ? row[j] : Vec{};
    }
  }

  [[gnu::noinline]] void grow(Vec* factor, Index first) const {
    auto row = buffer<Vec>(width_);
    if (lead_ > 0) {
      read_row<true>(first, row.data());
    } else {
      read_row<false>(first, row.data());
    }
    add_row(factor, row.data(), broadcast(1), width_);
  }

  template <class T>
  [[gnu::noinline]] void merge(T* __restrict factor, const T* __restrict other) const {
    auto row = buffer<T>(width_);
    merge_factor(factor, other, row.data(), width_);
  }

  // cores_ gets, for each chunk, the factor of the core_chunks_ chunks after it.
  void build_cores(Index grain, int threads) {
    const Index size = triangle(width_), needed = groups_ * kLanes;
    const Index groups = ceil_div(needed + core_chunks_, kLanes);
    Matrix chunks(size, groups * kLanes);  // column c is chunk c + 1
    parallel_for(groups, grain, threads, [&](Index begin, Index end) {
      auto factor = buffer<Vec>(triangle(width_));
      for (Index group = begin; group < end; ++group) {
        clear_factor(factor.data(), width_);
        for (Index t = 0; t < chunk_; ++t) grow(factor.data(), (group * kLanes + 1) * chunk_ + t);
        for (Index i = 0; i < size; ++i) {
          for (int lane = 0; lane < kLanes; ++lane)
            chunks(i, group * kLanes + lane) = factor[i][lane];
        }
      }
    });
    cores_.resize(size, needed);
    const Index blocks = ceil_div(needed, core_chunks_);
    parallel_for(blocks, ceil_div(grain * chunk_, core_chunks_), threads, [&](Index b, Index end) {
      Vector running(size);
      for (; b < end; ++b) {
        const Index first = b * core_chunks_, next = first + core_chunks_;
        clear_factor(running.data(), width_);
        for (Index c = next - 1; c >= first; --c) {
          merge(running.data(), chunks.col(c).data());
          if (c < needed) cores_.col(c) = running;
        }
        clear_factor(running.data(), width_);
        for (Index c = first + 1; c < std::min(next, needed); ++c) {
          merge(running.data(), chunks.col(c + core_chunks_ - 1).data());
          merge(cores_.col(c).data(), running.data());
        }
      }
    });
  }

  void fit_group(Index group, Vec* suffixes, Solution& solution) const {
    const Index size = triangle(width_), first = group * kLanes * chunk_;
    auto factor = buffer<Vec>(triangle(width_));
    clear_factor(factor.data(), width_);
    for (Index t = chunk_ - 1; t >= 0; --t) {
      grow(factor.data(), first + t);
      for (Index i = 0; i < size; ++i) suffixes[t * size + i] = factor[i];
    }
    clear_factor(factor.data(), width_);
    for (Index i = 0; i < size && core_chunks_ > 0; ++i) {
      factor[i] = gather([&](int lane) { return cores_(i, group * kLanes + lane); });
    }
    for (Index t = (core_chunks_ + 1) * chunk_; t < window_; ++t) grow(factor.data(), first + t);
    for (Index t = 0; t < std::min(chunk_, count_ - first); ++t) {
      merge(suffixes + t * size, factor.data());
      grow(factor.data(), first + t + window_);
      solve(suffixes + t * size, first + t, solution);
    }
  }

  // Gives 1 where the window can be solved and NaN elsewhere; zeroes `ssr` if the fit is exact.
  NEARUNITY_INLINE Vec check_rank(const Vec* factor, Vec rows, Vec& ssr) const {
    const auto squares = [&](Index j) {
      Vec sum = factor[row_start(j, width_)];
      for (Index i = 0; i < j; ++i) {
        const Vec* u = factor + row_start(i, width_) - i;
        sum += u[i] * u[j] * u[j];
      }
      return sum;
    };
    const Index k = width_ - 1, first_lag = design_.first_lag < 0 ? k + 1 : design_.first_lag;
    const Vec offset = rows * design_.offset * design_.offset;
    const Vec level = first_lag <= k ? squares(k - 1) + offset : Vec{};
    Vec verdict = rows >= static_cast<double>(design_.fewest) ? 1 + 0 * ssr : broadcast(kNaN);
    for (Index j = 0; j <= k; ++j) {
      const Mask clear =
          above_noise(factor[row_start(j, width_)], squares(j) + (j >= first_lag ? level : Vec{}));
      if (j < k) verdict = clear ? verdict : broadcast(kNaN);
      if (j == k) ssr = clear ? ssr : Vec{};
    }
    return verdict;
  }

  // (X'X)^-1 = V D^-1 V' with V = U^-1.
  void solve(const Vec* factor, Index first, Solution& solution) const {
    const Index k = width_ - 1, lowest = k - output_.kept;
    const bool robust = covariance_ != Covariance::classical;
    Vec *beta = solution.beta.data(), *precision = solution.precision.data();
    Vec *v = solution.inverse.data(), *covariance = solution.covariance.data();
    Vec ssr = factor[triangle(width_) - 1];
    const Vec rows = rows_used(first, window_), verdict = check_rank(factor, rows, ssr);
    for (Index i = k - 1; i >= 0; --i) {
      if (i < lowest && !robust) break;
      const Vec* u = factor + row_start(i, width_) - i;
      precision[i] = reciprocal(u[i]);
      Vec coefficient = u[k];
      v[i * k + i] = broadcast(1);
      for (Index j = i + 1; j < k; ++j) {
        coefficient -= u[j] * beta[j];
        Vec sum{};
        for (Index l = i + 1; l <= j; ++l) sum -= u[l] * v[l * k + j];
        v[i * k + j] = sum;
      }
      beta[i] = coefficient;
    }
    if (robust && lead_ > 0) sandwich<true>(first, rows, solution);
    if (robust && lead_ == 0) sandwich<false>(first, rows, solution);
    const Vec variance = ssr * (1 / (rows - static_cast<double>(k)));
    const Index live = std::min<Index>(kLanes, ceil_div(count_ - first, chunk_));
    const auto write = [&](double* to, Index stride, Index at, Vec value) {
      to += first * stride + at;
      for (Index lane = 0; lane < live; ++lane) to[lane * chunk_ * stride] = value[lane];
    };
    const Index kept = output_.kept;
    for (Index i = lowest; i < k; ++i) {
      write(output_.coefficients, kept, i - lowest, beta[i] * verdict * units_[i]);
      for (Index j = i; j < (output_.covariance ? k : i + 1); ++j) {
        Vec entry{};
        for (Index l = j; l < k && !robust; ++l)
          entry += v[i * k + l] * v[j * k + l] * precision[l];
        entry = verdict * (robust ? (ssr > 0 ? covariance[i * k + j] : Vec{}) : entry * variance);
        if (j == i) write(output_.se, kept, i - lowest, sqrt(entry) * units_[i]);
        if (!output_.covariance) break;
        entry = entry * units_[i] * units_[j];
        write(output_.covariance, kept * kept, (i - lowest) * kept + j - lowest, entry);
        write(output_.covariance, kept * kept, (j - lowest) * kept + i - lowest, entry);
      }
    }
  }

  // Robust covariances need each row's residual and leverage, so they go over the window again.
  template <bool Partial>
  void sandwich(Index first, Vec rows, Solution& solution) const {
    const Index k = width_ - 1, lowest = k - output_.kept;
    // The factor and the cap depend on the rows, so each lane has its own.
    const auto lane_weight = [&](int lane) {
      return ResidualWeight(covariance_, std::max(static_cast<Index>(rows[lane]), k + 1), k);
    };
    const Vec factor = gather([&](int lane) { return lane_weight(lane).factor; });
    const Vec cap = gather([&](int lane) { return lane_weight(lane).cap; });
    ResidualWeight weigh = lane_weight(0);
    if constexpr (Partial) weigh.factor = weigh.cap = 1;
    Vec *row = solution.row.data(), *influence = solution.influence.data();
    const Vec* v = solution.inverse.data();
    std::fill(solution.covariance.begin(), solution.covariance.end(), Vec{});
    if (window_ > 100) check_interrupt();
    for (Index t = std::max<Index>(lead_ - first - (kLanes - 1) * chunk_, 0); t < window_; ++t) {
      read_row<Partial>(first + t, row);
      Vec resid = row[k], leverage{};
      for (Index j = 0; j < k; ++j) {
        Vec orthogonal{};
        for (Index i = 0; i <= j; ++i) orthogonal += row[i] * v[i * k + j];
        influence[j] = orthogonal * solution.precision[j];
        leverage += orthogonal * influence[j];
        resid -= row[j] * solution.beta[j];
      }
      const Vec weight =
          Partial ? factor * weigh(resid, min(leverage, cap)) : weigh(resid, leverage);
      for (Index i = lowest; i < k; ++i) {
        for (Index j = i + 1; j < k; ++j) influence[i] += v[i * k + j] * influence[j];
      }
      for (Index i = lowest; i < k; ++i) {
        for (Index j = i; j < (output_.covariance ? k : i + 1); ++j) {
          solution.covariance[i * k + j] += weight * influence[i] * influence[j];
        }
      }
    }
  }

  Width width_;
  const Design& design_;
  const WindowOutput& output_;
  Covariance covariance_;
  Index window_;
  Index lead_;  // the rows before the data that the first window takes in
  Index count_, chunk_, core_chunks_, groups_;
  std::vector<double> shrink_, units_;
  std::vector<double> complete_;  // entry t counts the finite rows before t
  Matrix cores_;
};

}  // namespace

void fit_windows(const Design& design, Index window, Covariance covariance,
                 const WindowOutput& output, int threads) {
  with_size<2, 6>(static_cast<Index>(design.columns.size()), [&](auto width) {
    Windows<decltype(width)>(width, design, window, covariance, output).run(threads);
  });
}

}  // namespace nearunity
