#include "bindings.hpp"
#include "scalar/text/text.hpp"

namespace nearunity::bindings {

// The lock is kept, as another thread could resize a bytearray while it is read.
void bind_text(py::module_& module) {
  using namespace text;
  using Bytes = std::string_view;
  module.def("count_marks", &count_marks, "content"_a, py::kw_only(), "separator"_a);
  module.def("find_marks", &find_marks, "content"_a, py::kw_only(), "separator"_a, "quoted"_a,
             "marks"_a, "line_ends"_a);
  module.def(
      "classify_texts",
      [](Bytes content, const OffsetsView& befores, const OffsetsView& ends, bool by_shape) {
        return classify_texts({content, befores, ends}, by_shape);
      },
      "content"_a, py::kw_only(), "befores"_a, "ends"_a, "by_shape"_a);
  module.def(
      "read_integers",
      [](Bytes content, const OffsetsView& befores, const OffsetsView& ends,
         const OffsetsView& classes, const IndexMatrix& spans) {
        return read_integers({content, befores, ends}, classes, spans);
      },
      "content"_a, py::kw_only(), "befores"_a, "ends"_a, "classes"_a, "spans"_a);
  module.def(
      "read_decimals",
      [](Bytes content, const OffsetsView& befores, const OffsetsView& ends,
         const OffsetsView& classes, const IndexMatrix& forms) {
        return read_decimals({content, befores, ends}, classes, forms);
      },
      "content"_a, py::kw_only(), "befores"_a, "ends"_a, "classes"_a, "forms"_a);
}

}  // namespace nearunity::bindings
