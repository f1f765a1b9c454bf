#include "exact/elimination/elimination.hpp"
#include "exact/elimination/plan.hpp"
#include "exact/flow/edge_flow.hpp"
#include "heuristics/local_search.hpp"

namespace bnbstab {
namespace {

// For each vertex of a region. Annealing gains more from further work than a wider region does.
constexpr Work max_work_a_vertex = 30'000;
constexpr size_t table_memory = 64 << 20;
constexpr Work merge_vertex_work = 100, merge_arc_work = 2;

using Membership = uint32_t;  // bit i for the set i

class Recombination {
public:
    Recombination(const Graph& graph, const std::vector<Vertices>& sets, Work& work, const Stop& stop)
        : graph_(graph), work_(work), stop_(stop), membership_(graph.n), place_(graph.n, -1) {
        for (size_t set = 0; set < sets.size(); ++set)
            for (int v : sets[set])
                membership_[v] |= Membership(1) << set;
    }

    // Adds to `chosen` the best that the first `count` sets have within `vertices`.
    void choose(const Vertices& vertices, int count, Vertices& chosen) {
        const Membership all = (Membership(1) << count) - 1;
        for (const Vertices& region : regions(vertices, all)) {
            if (region.size() == 1)
                chosen.push_back(region[0]);
            else if (count > 2 && !solve_by_elimination(region, chosen))
                choose(region, stop_.reached() ? 2 : count - 1, chosen);
            else if (count == 2 && !solve_by_flow(region, chosen))
                take_heavier(region, chosen);
        }
    }

private:
    // The components of the members of the sets `wanted`, among `vertices`. No such member outside meets them.
    std::vector<Vertices> regions(const Vertices& vertices, Membership wanted) {
        for (int v : vertices)
            place_[v] = -1;
        std::vector<Vertices> found;
        for (int start : vertices) {
            if (place_[start] >= 0 || !(membership_[start] & wanted))
                continue;
            Vertices& region = found.emplace_back(1, start);
            place_[start] = 0;
            for (size_t next = 0; next < region.size(); ++next) {
                for (int u : graph_.neighbours(region[next]))
                    if (place_[u] < 0 && membership_[u] & wanted) {
                        place_[u] = int(region.size());
                        region.push_back(u);
                    }
                work_ += merge_arc_work * graph_.degree(region[next]);
            }
        }
        return found;
    }

    OwnedGraph induced(const Vertices& region) {
        OwnedGraph owned;
        for (int v : region) {
            for (int u : graph_.neighbours(v))
                if (place_[u] >= 0 && size_t(place_[u]) < region.size() && region[place_[u]] == u)
                    owned.indices.push_back(place_[u]);
            owned.finish_vertex(graph_.weights[v]);
            work_ += merge_vertex_work + merge_arc_work * graph_.degree(v);
        }
        return owned;
    }

    // The union of two stable sets is bipartite, so its edge LP has an integral optimum, which the crowns make up.
    bool solve_by_flow(const Vertices& region, Vertices& chosen) {
        if (region.size() <= 3 || stop_.reached())  // a star, of which either side is taken whole
            return false;
        const OwnedGraph owned = induced(region);
        EdgeFlow flow(owned.view());
        const bool is_solved = flow.maximise(max_work_a_vertex * Work(region.size()), stop_);
        if (is_solved)
            for (const Vertices& crown : flow.crowns())
                for (int v : crown)
                    chosen.push_back(region[v]);
        work_ += flow.work;
        return is_solved;
    }

    bool solve_by_elimination(const Vertices& region, Vertices& chosen) {
        if (stop_.reached())
            return false;
        const OwnedGraph owned = induced(region);
        const Graph subgraph = owned.view();
        const Work allowance = max_work_a_vertex * subgraph.n;
        Work planning = 0;
        const EliminationPlan plan = try_order(subgraph, {}, 0, table_memory, planning, allowance / 4, stop_);
        work_ += planning;
        if (plan.forecast > double(allowance) || plan.excess > 1)
            return false;
        Elimination tables(subgraph, plan.order, table_memory);
        work_ += tables.advance(4 * allowance, stop_);
        if (tables.status() != Elimination::Status::solved)
            return false;
        for (int v : tables.best())
            chosen.push_back(region[v]);
        return true;
    }

    void take_heavier(const Vertices& region, Vertices& chosen) const {
        Weight lead = 0;
        for (int v : region)
            lead += membership_[v] & 1 ? graph_.weights[v] : -graph_.weights[v];
        for (int v : region)
            if (bool(membership_[v] & 1) == (lead > 0))
                chosen.push_back(v);
    }

    const Graph& graph_;
    Work& work_;
    const Stop& stop_;
    std::vector<Membership> membership_;
    std::vector<int> place_;
};

}  // namespace

Vertices recombine(const Graph& graph, const std::vector<Vertices>& sets, Work& work, const Stop& stop) {
    Vertices chosen;
    Recombination(graph, sets, work, stop).choose(first_vertices(graph.n), int(sets.size()), chosen);
    std::sort(chosen.begin(), chosen.end());
    return chosen;
}

}  // namespace bnbstab
