#pragma once

#include <string_view>
#include <utility>

#include "nearunity/types.hpp"

// The loops of the file reader. What a text means is decided by the caller, once for each shape.

namespace nearunity::text {

using Offsets = Eigen::Matrix<std::int32_t, Eigen::Dynamic, 1>;
using OffsetsView = Eigen::Ref<const Offsets, 0, Eigen::InnerStride<>>;

// Text i is the UTF-8 that lies strictly between bytes befores[i] and ends[i].
struct Texts {
  std::string_view bytes;
  OffsetsView befores;
  OffsetsView ends;

  Index size() const { return ends.size(); }

  std::string_view operator[](Index i) const {
    const Index start = Index{befores[i]} + 1, end = ends[i];
    require(0 <= start && start <= end && end <= static_cast<Index>(bytes.size()),
            "a text lies outside its bytes");
    return {bytes.data() + start, static_cast<std::size_t>(end - start)};
  }
};

// How many separators and how many newlines there are.
std::pair<Index, Index> count_marks(std::string_view bytes, char separator);

// Writes the place of each separator and newline to `marks`, and the number of marks up to the end
// of each line to `line_ends`. With `quoted`, a separator between quotes is none, and the result
// is false if quotes do more than enclose whole cells on one line.
bool find_marks(std::string_view bytes, char separator, bool quoted, Eigen::Ref<Offsets> marks,
                Eigen::Ref<Offsets> line_ends);

// For each text the number of its class, and for each class its first text. A class holds equal
// texts, or with `by_shape` those that differ only in their ASCII digits.
std::pair<Offsets, Offsets> classify_texts(const Texts& texts, bool by_shape);

// A row for each text of the whole numbers that its digits spell in some spans of bytes, passing
// over anything between them. Column k of `spans` holds each span's start and end for the texts of
// class k. An empty span gives -1.
IndexMatrix read_integers(const Texts& texts, const OffsetsView& classes, const IndexMatrix& spans);

// sign * digits * 10^(exponent_sign * exponent - decimals), correctly rounded. Column k of `forms`
// holds, for class k: the digits' span, the exponent's span, exponent_sign, decimals, sign, and
// whether the spans are written as C writes them. Where the digits' span is empty the result is
// NaN.
Vector read_decimals(const Texts& texts, const OffsetsView& classes, const IndexMatrix& forms);

}  // namespace nearunity::text
