#include <queue>
#include <tuple>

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

}  // namespace

// With edge lengths 1 − x_u − x_v, an odd cycle is violated exactly when it is shorter than 1. An edge between two
// vertices of equal parity in a tree of shortest paths closes an odd cycle.
class Separator::CycleFinder {
public:
    CycleFinder(const std::vector<Vertices>& neighbours, const std::vector<double>& point, Work& work)
        : neighbours_(neighbours), point_(point), work_(work), visits_(point.size()) {}

    bool was_reached(int v) const { return visits_[v].reached_from >= 0; }

    // The shortest violated cycle that the tree from `root` closes. A root without one is left out of later trees.
    Vertices around(int root) {
        root_ = root;
        shortest_ = 1 - 2 * least_cycle_violation;
        cycle_.clear();
        queue_ = {};
        reach(root, root, 0);
        while (!queue_.empty() && 2 * -queue_.top().first < shortest_) {
            const int u = queue_.top().second;
            queue_.pop();
            if (visits_[u].settled_from != root)
                settle(u);
        }
        visits_[root].is_retired = cycle_.empty();
        return cycle_;
    }

private:
    struct Visit {
        double distance = 0;
        int parent = -1;
        int depth = 0;
        int reached_from = -1;
        int settled_from = -1;
        bool is_retired = false;
    };

    void reach(int v, int parent, double distance) {
        Visit& visit = visits_[v];
        visit.reached_from = root_;
        visit.parent = parent;
        visit.depth = v == parent ? 0 : visits_[parent].depth + 1;
        visit.distance = distance;
        queue_.push({-distance, v});
        work_ += queue_work;
    }

    void settle(int u) {
        visits_[u].settled_from = root_;
        for (int v : neighbours_[u]) {
            const Visit& other = visits_[v];
            const double distance = visits_[u].distance + std::max(0.0, 1 - point_[u] - point_[v]) + hop_length;
            work_ += path_arc_work;
            if (distance >= shortest_)
                break;  // the later neighbours have smaller values
            if (other.settled_from == root_) {
                if ((visits_[u].depth + other.depth) % 2 == 0)
                    close(u, v, distance + other.distance);
            } else if (!other.is_retired && 2 * distance < shortest_ &&
                       (other.reached_from != root_ || distance < other.distance)) {
                reach(v, u, distance);
            }
        }
    }

    void close(int u, int v, double length) {
        if (length >= shortest_)
            return;
        Vertices up;
        Vertices down;
        while (u != v) {
            const bool is_deeper = visits_[u].depth > visits_[v].depth;
            int& end = is_deeper ? u : v;
            (is_deeper ? up : down).push_back(end);
            end = visits_[end].parent;
        }
        up.push_back(u);
        up.insert(up.end(), down.rbegin(), down.rend());
        work_ += queue_work + path_arc_work * Work(up.size());
        if (up.size() <= max_cycle_edges) {
            shortest_ = length;
            cycle_ = std::move(up);
        }
    }

    const std::vector<Vertices>& neighbours_;
    const std::vector<double>& point_;
    Work& work_;
    std::vector<Visit> visits_;
    std::priority_queue<std::pair<double, int>> queue_;
    int root_ = -1;
    double shortest_ = 0;
    Vertices cycle_;
};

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
    CycleFinder finder(support_neighbours_, point, space_.work);
    std::vector<uint8_t> is_covered(graph_.n);
    Rows found;
    for (int root : roots) {
        if (is_covered[root] || (!is_junction(root) && finder.was_reached(root)))
            continue;
        space_.stop->check();
        const Vertices cycle = finder.around(root);
        for (int v : cycle)
            is_covered[v] = true;
        if (!cycle.empty())
            pool_.add(RoundedRow(lifted_edges(cycle, program, point), 2), found);
    }
    return found;
}

}  // namespace bnbstab
