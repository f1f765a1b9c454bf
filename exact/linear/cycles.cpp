#include <tuple>

#include "common/path_tree.hpp"
#include "exact/linear/separation.hpp"

namespace bnbstab {
namespace {

constexpr double hop_length = 1e-4;             // prefers short cycles, whose rows are sparser
constexpr double least_cycle_violation = 0.02;  // cycles are many, and the slightly violated ones only slow the program
constexpr size_t max_cycle_edges = 499;
constexpr size_t max_row_members = 4000;

constexpr Work path_arc_work = 6;
constexpr Work queue_work = 50;
constexpr Work cycle_member_work = 60;

// The shortest violated cycle that a tree from `root` closes without the retired vertices; empty if there is none.
Vertices shortest_cycle(const std::vector<Vertices>& neighbours, const std::vector<double>& point, int root,
                        const std::vector<uint8_t>& is_retired, PathTree<double>& tree, Work& work) {
    double shortest = 1 - 2 * least_cycle_violation;
    Vertices cycle, closed;
    tree.start(root);
    work += queue_work;
    for (int u; (u = tree.settle_next(shortest / 2)) >= 0;)
        for (int v : neighbours[u]) {
            const double distance = tree.distance(u) + std::max(0.0, 1 - point[u] - point[v]) + hop_length;
            work += path_arc_work;
            if (distance >= shortest)
                break;  // the later neighbours have smaller values
            if (!tree.is_settled(v)) {
                if (!is_retired[v] && 2 * distance < shortest && tree.reach(v, u, distance))
                    work += queue_work;
            } else if (tree.closes_odd_cycle(u, v) && distance + tree.distance(v) < shortest) {
                tree.trace(u, v, closed);
                work += queue_work + path_arc_work * Work(closed.size());
                if (closed.size() <= max_cycle_edges) {
                    shortest = distance + tree.distance(v);
                    cycle.swap(closed);
                }
            }
        }
    return cycle;
}

}  // namespace

// The cycle's edges, grown into cliques. A vertex gains a coefficient for every two cliques that it joins.
std::vector<Vertices> Separator::lifted_edges(const Vertices& cycle, const Program& program,
                                              const std::vector<double>& point) {
    std::vector<Vertices> cliques;
    std::vector<std::tuple<double, int, int>> openings;  // by merit: a vertex, and an edge that it can join
    std::vector<uint64_t> bits;
    for (size_t edge = 0; edge < cycle.size(); ++edge) {
        cliques.push_back({cycle[edge], cycle[(edge + 1) % cycle.size()]});
        for (int v : common_neighbours(cliques.back(), bits)) {
            const double cost = program.choices()[v] == Choice::free ? -program.reduced_cost(v) : INFINITY;
            openings.emplace_back(point[v] > 0 ? -point[v] : cost, v, int(edge));
        }
    }
    std::sort(openings.begin(), openings.end());
    size_t members = 2 * cycle.size();
    int waiting_vertex = -1;
    int waiting_edge = -1;
    for (const auto& [merit, v, edge] : openings) {
        if (members >= max_row_members || !is_joined_to_all(v, cliques[edge]))
            continue;
        if (v == waiting_vertex) {
            cliques[waiting_edge].push_back(v);
            cliques[edge].push_back(v);
            members += 2;
        }
        waiting_vertex = v == waiting_vertex ? -1 : v;
        waiting_edge = edge;
    }
    space_.work += cycle_member_work * Work(openings.size() + members);
    return cliques;
}

Rows Separator::odd_cycles(const Program& program, const std::vector<double>& point) {
    build_support(point, 1 - least_cycle_violation);
    Vertices roots = support_;
    // A cycle through a vertex with two neighbours is met from the junctions that its path ends in.
    const auto is_junction = [&](int v) { return support_neighbours_[v].size() > 2; };
    std::stable_partition(roots.begin(), roots.end(), is_junction);
    PathTree<double> tree(point.size());
    std::vector<uint8_t> is_retired(point.size());  // a root without a cycle is left out of later trees
    std::vector<uint8_t> is_covered(graph_.n);
    Rows found;
    for (int root : roots) {
        if (is_covered[root] || (!is_junction(root) && tree.was_ever_reached(root)))
            continue;
        space_.stop->check();
        const Vertices cycle = shortest_cycle(support_neighbours_, point, root, is_retired, tree, space_.work);
        is_retired[root] = cycle.empty();
        for (int v : cycle)
            is_covered[v] = true;
        if (!cycle.empty())
            pool_.add(RoundedRow(lifted_edges(cycle, program, point), 2), found);
    }
    return found;
}

}  // namespace bnbstab
