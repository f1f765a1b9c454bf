#include "common/cells.hpp"
#include "bnbstab/_native/casters.hpp"

namespace bnbstab {
namespace {

const std::vector<int>& checked_columns(const Cells& cells, const std::vector<int>& columns) {
    for (int column : columns)
        if (size_t(column) >= cells.width())
            throw nb::index_error();
    return columns;
}

// The codes, and the distinct cells: as increasing integers if all are natural numbers, and otherwise as text.
std::pair<std::vector<int>, nb::list> encoded_cells(const Cells& cells, const std::vector<int>& columns) {
    std::vector<int64_t> numbers;
    std::vector<std::string_view> texts;
    const std::vector<int64_t> naturals = cells.naturals(checked_columns(cells, columns));
    std::vector<int> codes = naturals.empty() ? cells.codes(columns, texts) : ranks(naturals, numbers);
    nb::list distinct;
    for (int64_t number : numbers)
        distinct.append(number);
    for (std::string_view text : texts)
        distinct.append(nb::str(text.data(), text.size()));
    return {std::move(codes), distinct};
}

void bind_cells(nb::module_& module) {
    nb::class_<Cells>(module, "Cells")
        .def(
            "__init__",
            [](Cells* cells, const nb::bytes& text, size_t first_line, char delimiter, size_t width, bool has_quotes) {
                new (cells) Cells({text.c_str(), text.size()}, first_line, delimiter, width, has_quotes);
            },
            nb::keep_alive<1, 2>())
        .def("__len__", &Cells::rows)
        .def("texts",
             [](const Cells& cells, int column, size_t first, size_t last) {
                 checked_columns(cells, {column});
                 nb::list texts;
                 for (size_t row = first; row < std::min(last, cells.rows()); ++row)
                     texts.append(nb::str(cells.cell(row, column).data(), cells.cell(row, column).size()));
                 return texts;
             })
        .def("floats", [](const Cells& cells,
                          const std::vector<int>& columns) { return cells.floats(checked_columns(cells, columns)); })
        .def("encoded", &encoded_cells);
}

const Binding cells_binding(bind_cells);

}  // namespace
}  // namespace bnbstab
