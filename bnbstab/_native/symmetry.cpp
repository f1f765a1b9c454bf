#include <nanobind/stl/shared_ptr.h>

#include "bnbstab/_native/casters.hpp"
#include "bounds/symmetry/block_map.hpp"

namespace bnbstab {
namespace {

std::vector<uint8_t> on_edges(const PairOrbits& pairs, Graph graph) {
    if (graph.n + 1 != pairs.order)
        throw nb::value_error("the graph does not fit the orbits");
    std::vector<uint8_t> joined(pairs.size()), around(pairs.order);
    for (size_t p = 0, next = 0; p < pairs.size(); p = next) {
        const int row = pairs.rows[p];
        const auto neighbours = row ? graph.neighbours(row - 1) : std::span<const int>();
        for (int v : neighbours)
            around[v + 1] = 1;
        for (; next < pairs.size() && pairs.rows[next] == row; ++next)
            joined[next] = around[pairs.columns[next]];
        for (int v : neighbours)
            around[v + 1] = 0;
    }
    return joined;
}

// For each member of an orbit, the cells of its pairs with the given points.
std::vector<int> cells_with(const PairOrbits& pairs, int orbit, const std::vector<int>& points, const Stop& stop) {
    std::vector<int> found;
    pairs.for_each_row(pairs.orbits.at(orbit), stop, [&](int, const std::vector<int>& cells) {
        for (int point : points)
            found.push_back(cells.at(point));
    });
    return found;
}

std::vector<int> all_members(const PairOrbits& pairs) {
    std::vector<int> members;
    for (const PairOrbits::Orbit& orbit : pairs.orbits)
        members.insert(members.end(), orbit.members.begin(), orbit.members.end());
    return members;
}

std::vector<int> table(const PairOrbits& pairs) {
    const int* entries = pairs.index().table;
    return {entries, entries ? entries + size_t(pairs.order) * pairs.order : nullptr};
}

void bind_symmetry(nb::module_& module) {
    nb::class_<PairOrbits>(module, "PairOrbits")
        .def(nb::init<int, const std::vector<int>&, const Stop&>(), WithoutGil())
        .def("__len__", &PairOrbits::size)
        .def_ro("order", &PairOrbits::order)
        .def_ro("rows", &PairOrbits::rows)
        .def_ro("columns", &PairOrbits::columns)
        .def_ro("counts", &PairOrbits::counts)
        .def_ro("orbit_of", &PairOrbits::orbit_of)
        .def("members", &all_members)
        .def("cells", [](const PairOrbits& pairs, int orbit) { return pairs.orbits.at(orbit).cell; })
        .def("cells_with", &cells_with, WithoutGil())
        .def("on_edges", &on_edges)
        .def("table", &table, WithoutGil());
    nb::class_<BlockMap>(module, "BlockMap")
        .def(
            "__init__",
            [](BlockMap* self, std::shared_ptr<const PairOrbits> pairs, Doubles copies, std::vector<int> block,
               std::vector<int> orbit, Doubles values, const Stop& stop) {
                new (self)
                    BlockMap(pairs, {std::move(copies), std::move(block), std::move(orbit), std::move(values)}, stop);
            },
            WithoutGil())
        .def_ro("orders", &BlockMap::orders)
        .def("triplets",
             [](const BlockMap& map) {
                 BlockMap::Triplets found = map.triplets();
                 return nb::make_tuple(std::move(found.entries), std::move(found.variables),
                                       std::move(found.coefficients));
             })
        .def("defect", &BlockMap::defect, WithoutGil());
}

const Binding symmetry_binding(bind_symmetry);

}  // namespace
}  // namespace bnbstab
