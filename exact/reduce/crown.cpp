#include "exact/reduce/crown.hpp"

namespace bnbstab {

// The LP is a matching problem on two copies of the vertices. Each phase grows disjoint alternating trees from all
// unmatched left copies; after a phase without an augmenting path, the left copies reached are the answer.
Vertices ones_of_the_edge_lp(ShrinkingGraph& graph, Work budget, const Stop& stop) {
    const int n = graph.size();
    Vertices right_of(n, -1), left_of(n, -1), root(n), reached_from(n), queue;
    while (graph.work < budget && !stop.reached()) {
        queue.clear();
        for (int v = 0; v < n; ++v) {
            reached_from[v] = -1;
            if (graph.alive(v) && right_of[v] < 0)
                queue.push_back(root[v] = v);
        }
        graph.work += 2 * n;
        bool augmented = false;
        for (size_t head = 0; head < queue.size(); ++head) {
            const int left = queue[head];
            if (right_of[root[left]] >= 0)
                continue;
            graph.work += 10 + 3 * graph.degree(left);
            for (int right : graph.neighbours(left)) {
                if (reached_from[right] >= 0)
                    continue;
                reached_from[right] = left;
                if (left_of[right] >= 0) {
                    root[left_of[right]] = root[left];
                    queue.push_back(left_of[right]);
                    continue;
                }
                while (right >= 0)
                    std::swap(right, right_of[left_of[right] = reached_from[right]]);
                augmented = true;
                break;
            }
        }
        if (augmented)
            continue;
        std::erase_if(queue, [&](int v) { return reached_from[v] >= 0; });
        return queue;
    }
    return {};
}

}  // namespace bnbstab
