#include <queue>

#include "bounds/cuts/separators.hpp"

namespace bnbstab {
namespace {

constexpr Work settling_work = 60, arc_work = 4;
constexpr float edge_toll = 1e-4f;                          // prefers short cycles, whose cuts are sparser
constexpr float longest_edge = 0.6f, longest_path = 0.55f;  // past these a cycle is hardly violated
constexpr float least_violation = 0.002f;
constexpr float lightest_root = 0.25f, heaviest_root = 0.95f, lightest_in_antihole = 0.02f;
constexpr int cycles_a_point = 4, antiholes_a_point = 2;

// With edge lengths 1 − x_u − x_v, an odd cycle is violated exactly when it is shorter than 1. An edge between two
// vertices of equal parity in a shortest-path tree closes an odd cycle.
class CycleFinder {
public:
    explicit CycleFinder(const Graph& graph)
        : graph_(graph), distance_(graph.n), parent_(graph.n), depth_(graph.n), reached_(graph.n), settled_(graph.n) {}

    Work work() const { return work_; }
    int trees() const { return tree_; }
    bool settled_since(int v, int tree) const { return settled_[v] > tree; }

    // Grows a tree over the vertices that no tree after number `since` has settled.
    void search(const float* point, int root, int since, Best<Vertices>& best) {
        ++tree_;
        reach(root, root, 0, 0);
        while (!queue_.empty()) {
            const int u = queue_.top().second;
            queue_.pop();
            if (settled_[u] == tree_)
                continue;
            settled_[u] = tree_;
            work_ += settling_work + arc_work * graph_.degree(u);
            for (int v : graph_.neighbours(u)) {
                const float length = std::max(0.0f, 1 - point[u] - point[v]) + edge_toll,
                            distance = distance_[u] + length;
                if (length > longest_edge)
                    continue;
                if (settled_[v] == tree_) {
                    if ((depth_[u] ^ depth_[v]) % 2 == 0)
                        close(u, v, length, best);
                } else if (settled_[v] <= since && distance < longest_path &&
                           (reached_[v] != tree_ || distance < distance_[v])) {
                    reach(v, u, depth_[u] + 1, distance);
                }
            }
        }
    }

private:
    void reach(int v, int parent, int depth, float distance) {
        reached_[v] = tree_;
        parent_[v] = parent;
        depth_[v] = depth;
        distance_[v] = distance;
        queue_.push({-distance, v});
    }

    void close(int u, int v, float length, Best<Vertices>& best) {
        length += distance_[u] + distance_[v];
        cycle_.clear();
        while (u != v) {
            int& deeper = depth_[u] > depth_[v] ? u : v;
            cycle_.push_back(deeper);
            deeper = parent_[deeper];
        }
        cycle_.push_back(u);
        const float score = (1 - length + 2 * distance_[u]) / std::sqrt(float(cycle_.size()));
        if (cycle_.size() > 3 && score > best.threshold())
            best.offer(score, cycle_);
    }

    const Graph& graph_;
    std::vector<float> distance_;
    Vertices parent_, depth_, reached_, settled_, cycle_;
    std::priority_queue<std::pair<float, int>> queue_;
    int tree_ = 0;
    Work work_ = 0;
};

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
    CycleFinder finder(round.graph);
    Vertices roots = first_vertices(round.graph.n);
    round.for_each_conditional([&](const float* point) {
        Best<Vertices> best(cycles_a_point, least_violation);
        const int since = finder.trees();
        round.random.shuffle(roots);
        for (int root : roots)
            if (point[root] > lightest_root && point[root] < heaviest_root && !finder.settled_since(root, since))
                finder.search(point, root, since, best);
        add_cycles(best, pool);
        round.work += arc_work * round.graph.n;
    });
    round.work += finder.work();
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
