#include "bnbstab/_native/casters.hpp"
#include "bounds/cuts/cliques.hpp"
#include "bounds/cuts/separators.hpp"
#include "heuristics/subgraph_annealing.hpp"

namespace bnbstab {
namespace {

Inequality make_inequality(const Vertices& vertices, const Doubles& coefficients, double rhs) {
    Inequality inequality{{}, rhs};
    for (size_t k = 0; k < vertices.size(); ++k)
        inequality.terms.push_back({vertices[k], coefficients.at(k)});
    std::sort(inequality.terms.begin(), inequality.terms.end(), [](auto& a, auto& b) { return a.vertex < b.vertex; });
    return inequality;
}

// Many inequalities or rows as flat arrays: one Python object a cut would cost more than solving with it.
struct Table {
    std::vector<int> sizes, rows, columns;
    Doubles coefficients, rhs;

    void add(const Inequality& inequality) {
        for (const Term& term : inequality.terms) {
            rows.push_back(term.vertex);
            coefficients.push_back(term.coefficient);
        }
        sizes.push_back(int(inequality.terms.size()));
        rhs.push_back(inequality.rhs);
    }

    void add(const Row& row) {
        for (const Entry& entry : row.entries) {
            rows.push_back(entry.row);
            columns.push_back(entry.column);
            coefficients.push_back(entry.coefficient);
        }
        sizes.push_back(int(row.entries.size()));
        rhs.push_back(row.rhs);
    }
};

Table table_of(const Pool& pool, size_t first) {
    Table table;
    for (size_t member = first; member < pool.members.size(); ++member)
        table.add(pool.members[member].inequality);
    return table;
}

// The positions of the cuts of one kind, and their descriptions; a product's two factors are in the pool's table.
auto describe(const Cuts& cuts, Cut::Kind kind) {
    std::vector<int> positions, factors;
    Table table;
    Pool pool;
    for (size_t c = 0; c < cuts.items.size(); ++c) {
        const Cut& cut = cuts.items[c];
        if (cut.kind != kind)
            continue;
        positions.push_back(int(c));
        if (kind == Cut::Kind::product)
            factors.insert(factors.end(), {pool.add(cut.left), pool.add(cut.right)});
        else if (kind == Cut::Kind::split)
            table.add(cut.left);
        else
            table.add(cut.row);
    }
    return std::tuple(positions, kind == Cut::Kind::product ? table_of(pool, 0) : table, factors);
}

void bind_descriptions(nb::module_& module) {
    nb::class_<Inequality>(module, "Inequality")
        .def("__init__", [](Inequality* self, const Vertices& vertices, const Doubles& coefficients, double rhs) {
            new (self) Inequality(make_inequality(vertices, coefficients, rhs));
        });
    nb::class_<Table>(module, "Table")
        .def_ro("sizes", &Table::sizes)
        .def_ro("rows", &Table::rows)
        .def_ro("columns", &Table::columns)
        .def_ro("coefficients", &Table::coefficients)
        .def_ro("rhs", &Table::rhs);
    nb::class_<Pool>(module, "Pool")
        .def(nb::init<>())
        .def("__len__", [](const Pool& pool) { return pool.members.size(); })
        .def("add", &Pool::add)
        .def("keep_recent", &Pool::keep_recent, WithoutGil())
        .def("table", &table_of);
    nb::class_<Cuts>(module, "Cuts")
        .def(nb::init<>())
        .def("__len__", [](const Cuts& cuts) { return cuts.items.size(); })
        .def("add_product", [](Cuts& cuts, std::string family, Inequality left,
                               Inequality right) { cuts.items.push_back(Cut::product(family, left, right)); })
        .def("add_split",
             [](Cuts& cuts, std::string family, Inequality form) { cuts.items.push_back(Cut::split(family, form)); })
        .def("add_row",
             [](Cuts& cuts, std::string family, const Vertices& rows, const Vertices& columns,
                const Doubles& coefficients, double rhs, bool equation) {
                 Cut cut = Cut::local(family, {{}, rhs});
                 for (size_t k = 0; k < rows.size(); ++k)
                     cut.row.entries.push_back(
                         {std::min(rows[k], columns.at(k)), std::max(rows[k], columns.at(k)), coefficients.at(k)});
                 if (equation)
                     cut.kind = Cut::Kind::equation;
                 cuts.items.push_back(std::move(cut));
             })
        .def("linearised",
             [](const Cuts& cuts) {
                 Table table;
                 for (const Cut& cut : cuts.items)
                     table.add(cut.linearised());
                 return table;
             })
        .def("families",
             [](const Cuts& cuts) {
                 std::vector<std::string> families;
                 for (const Cut& cut : cuts.items)
                     families.push_back(cut.family);
                 return families;
             })
        .def("products", [](const Cuts& cuts) { return describe(cuts, Cut::Kind::product); })
        .def("splits", [](const Cuts& cuts) { return describe(cuts, Cut::Kind::split); })
        .def("locals", [](const Cuts& cuts) { return describe(cuts, Cut::Kind::local); });
}

}  // namespace

static void bind_cuts(nb::module_& module) {
    bind_descriptions(module);
    nb::class_<Round>(module, "Round")
        .def(
            "__init__",
            [](Round* self, Graph graph, nb::detail::InputArray<double> moments, int limit, double threshold,
               bool homogeneous, uint64_t seed, const Stop& stop) {
                if (moments.size() != size_t(graph.n) * graph.n)
                    throw nb::value_error("the moments do not fit the graph");
                new (self) Round(graph, {moments.data(), moments.data() + moments.size()}, first_vertices(graph.n),
                                 graph.n, limit, threshold, homogeneous, seed, stop);
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 8>())
        .def_ro("anchors", &Round::anchors)
        .def_ro("breadth", &Round::breadth)
        .def_rw("work", &Round::work);
    module.def("vertex_products", &vertex_products, WithoutGil());
    module.def("pair_products", &pair_products, WithoutGil());
    module.def("triangles", &triangles, WithoutGil());
    module.def("rank_two_splits", &rank_two_splits, WithoutGil());
    module.def("pentagons", &pentagons, WithoutGil());
    module.def("find_cliques", &find_cliques, WithoutGil());
    module.def("find_clique_partners", &find_clique_partners, WithoutGil());
    module.def("find_odd_cycles", &find_odd_cycles, WithoutGil());
    module.def("find_odd_antiholes", &find_odd_antiholes, WithoutGil());
    module.def("cover_edges_at", &cover_edges_at, WithoutGil());
    module.def("cover_edges_by_cliques", &cover_edges_by_cliques, WithoutGil());

    module.attr("MAX_SUBGRAPH_ORDER") = max_subgraph_order;
    module.def("separate_all_subgraphs", &separate_all_subgraphs, WithoutGil());
    module.def("separate_subgraphs", &separate_subgraphs, WithoutGil());
    nb::class_<SubgraphAnnealer>(module, "SubgraphAnnealer")
        .def(nb::init<int, bool>())
        .def("separate", &SubgraphAnnealer::separate, WithoutGil());
}

static const Binding cuts_binding(bind_cuts);

}  // namespace bnbstab
