#include "bounds/cuts/separators.hpp"
#include "common/path_tree.hpp"

namespace bnbstab {
namespace {

constexpr Work settling_work = 60, arc_work = 4;
constexpr float edge_toll = 1e-4f;                          // prefers short cycles, whose cuts are sparser
constexpr float longest_edge = 0.6f, longest_path = 0.55f;  // past these a cycle is hardly violated
constexpr float least_violation = 0.002f;
constexpr float lightest_root = 0.25f, heaviest_root = 0.95f, lightest_in_antihole = 0.02f;
constexpr int cycles_a_point = 4, antiholes_a_point = 2;

// Offers each odd cycle that a tree from `root` closes, over the vertices that no tree after number `since` has
// settled.
void offer_cycles(Round& round, const float* point, int root, int since, PathTree<float>& tree, Best<Vertices>& best) {
    Vertices cycle;
    tree.start(root);
    for (int u; (u = tree.settle_next(longest_path)) >= 0;) {
        round.work += settling_work + arc_work * round.graph.degree(u);
        for (int v : round.graph.neighbours(u)) {
            const float length = std::max(0.0f, 1 - point[u] - point[v]) + edge_toll;
            const float distance = tree.distance(u) + length;
            if (length > longest_edge)
                continue;
            if (!tree.was_settled_after(v, since) && distance < longest_path) {
                tree.reach(v, u, distance);
            } else if (tree.is_settled(v) && tree.closes_odd_cycle(u, v)) {
                const float stem = tree.distance(tree.trace(u, v, cycle));
                const float score = (1 - (distance + tree.distance(v)) + 2 * stem) / std::sqrt(float(cycle.size()));
                if (cycle.size() > 3 && score > best.threshold())
                    best.offer(score, cycle);
            }
        }
    }
}

void add_cycles(Best<Vertices>& best, Pool& pool) {
    best.for_each([&](float, const Vertices& cycle) { pool.add(Inequality::rank(cycle, double(cycle.size() / 2))); });
}

// Grows an induced path of the complement from a heavy vertex, and closes it at each odd length from 7 on.
void grow_antihole(Round& round, const float* point, int first, Best<Vertices>& best) {
    const AdjacencyMatrix& adjacent = round.adjacent;
    Vertices path{first}, candidates;  // candidates are adjacent to the whole inside of the path
    for (int v = 0; v < round.graph.n; ++v)
        if (v != first && point[v] > lightest_in_antihole)
            candidates.push_back(v);
    for (float sum = point[first];;) {
        round.work += arc_work * Work(candidates.size());
        const int last = path.back();
        int next = -1, closing = -1;
        float top = 0;
        for (int v : candidates) {
            if (adjacent(last, v))
                continue;
            if (path.size() > 1 && !adjacent(first, v)) {
                if (closing < 0 || point[v] > point[closing])
                    closing = v;
            } else if (const float score = point[v] * float(1 + round.random.uniform()); score > top) {
                top = score;
                next = v;
            }
        }
        if (closing >= 0 && path.size() >= 6 && path.size() % 2 == 0) {
            path.push_back(closing);
            best.offer(sum + point[closing], path);
            path.pop_back();
        }
        if (next < 0)
            return;
        std::erase_if(candidates, [&](int v) { return v == next || (last != first && !adjacent(last, v)); });
        path.push_back(next);
        sum += point[next];
    }
}

}  // namespace

// One forest for each conditional point: not exact, but linear, and different in every round.
void find_odd_cycles(Round& round, Pool& pool) {
    PathTree<float> tree(round.graph.n);
    Vertices roots = first_vertices(round.graph.n);
    round.for_each_conditional([&](const float* point) {
        Best<Vertices> best(cycles_a_point, least_violation);
        const int since = tree.number();
        round.random.shuffle(roots);
        for (int root : roots)
            if (point[root] > lightest_root && point[root] < heaviest_root && !tree.was_settled_after(root, since))
                offer_cycles(round, point, root, since, tree, best);
        add_cycles(best, pool);
        round.work += arc_work * round.graph.n;
    });
}

void find_odd_antiholes(Round& round, Pool& pool) {
    round.for_each_conditional([&](const float* point) {
        Best<Vertices> best(antiholes_a_point, 2 + least_violation / 2);
        for (int attempt = 0; attempt < antiholes_a_point; ++attempt) {
            const int a = round.random.below(round.graph.n), b = round.random.below(round.graph.n);
            const int first = point[a] > point[b] ? a : b;
            if (round.graph.degree(first) >= 4)
                grow_antihole(round, point, first, best);
        }
        best.for_each([&](float, const Vertices& antihole) { pool.add(Inequality::rank(antihole, 2)); });
    });
}

}  // namespace bnbstab
