#include "exact/elimination/orders.hpp"

#include <functional>
#include <queue>
#include <utility>

namespace bnbstab {
namespace {

constexpr Work scan_work = 2;   // one entry of an adjacency list
constexpr Work heap_work = 70;  // one insertion and its removal
constexpr Work vertex_work = 150;
constexpr int max_smoothing_rounds = 30;  // enough to straighten the corners that counting hops gives a front
constexpr int eliminations_between_polls = 64;
constexpr size_t hub_degree = 1000;  // a longer list is not scanned for each neighbour that goes

// Vertices by increasing score. A new score for a vertex replaces the old one.
class VertexQueue {
public:
    VertexQueue(size_t n, Work& work) : scores_(n, NAN), work_(work) {}

    void set(int v, double score) {
        if (score == scores_[v])
            return;
        scores_[v] = score;
        heap_.push({-score, v});
        work_ += heap_work;
    }

    void drop(int v) { scores_[v] = NAN; }

    // −1 if there is none.
    int pop() {
        while (!heap_.empty()) {
            const auto [negated, v] = heap_.top();
            heap_.pop();
            if (-negated == scores_[v]) {
                drop(v);
                return v;
            }
        }
        return -1;
    }

private:
    std::vector<double> scores_;
    std::priority_queue<std::pair<double, int>> heap_;
    Work& work_;
};

}  // namespace

FillingGraph::FillingGraph(const Graph& graph, Work& work, Work max_work, const Stop& stop)
    : work_(work),
      max_work_(max_work),
      stop_(stop),
      neighbours_(graph.n),
      missing_edges_(graph.n),
      eliminated_(graph.n),
      gone_(graph.n),
      marks_(graph.n) {
    for (int v = 0; v < graph.n; ++v) {
        neighbours_[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
        missing_edges_[v] = int64_t(graph.degree(v)) * (graph.degree(v) - 1);
    }
    // Each edge is looked at from its end of higher degree, so that hubs are not scanned again and again.
    for (int v = 0; v < graph.n && (v % eliminations_between_polls || !is_spent()); ++v) {
        mark_neighbours(v);
        for (int u : graph.neighbours(v)) {
            if (std::pair(graph.degree(u), u) > std::pair(graph.degree(v), v))
                continue;
            int triangles = 0;
            for (int third : graph.neighbours(u))
                triangles += marks_[third] == mark_;
            missing_edges_[u] -= triangles;
            missing_edges_[v] -= triangles;
            work_ += scan_work * graph.degree(u);
        }
        work_ += vertex_work;
    }
    for (int64_t& twice : missing_edges_)
        twice /= 2;
}

void FillingGraph::eliminate_greedily(int max_degree, double degree_bonus, Random& random) {
    VertexQueue queue(neighbours_.size(), work_);
    std::vector<double> tie_breaks(neighbours_.size());
    for (double& tie_break : tie_breaks)
        tie_break = random.uniform();
    Vertices changed = first_vertices(int(neighbours_.size()));
    while (!is_spent()) {
        for (int v : changed) {
            const int degree = int(neighbours_[v].size()) - gone_[v];
            const double missing = double(missing_edges_[v]);
            if (eliminated_[v] || degree > max_degree)
                queue.drop(v);
            else
                queue.set(v, missing ? missing - degree_bonus * degree + tie_breaks[v] : -HUGE_VAL);
        }
        work_ += 2 * scan_work * Work(changed.size());
        const int v = queue.pop();
        if (v < 0)
            break;
        eliminate(v, changed);
    }
    for (size_t v = 0; v < neighbours_.size(); ++v)
        drop_gone(int(v));
}

void FillingGraph::drop_gone(int v) {
    if (std::exchange(gone_[v], 0) > 0) {
        work_ += Work(neighbours_[v].size());
        std::erase_if(neighbours_[v], [&](int u) { return eliminated_[u]; });
    }
}

void FillingGraph::mark_neighbours(int v) {
    ++mark_;
    drop_gone(v);
    for (int u : neighbours_[v])
        marks_[u] = mark_;
    work_ += scan_work * Work(neighbours_[v].size());
}

void FillingGraph::eliminate(int v, Vertices& changed) {
    const auto is_hub = [&](int u) { return neighbours_[u].size() > hub_degree; };
    drop_gone(v);
    Vertices around = neighbours_[v];
    if (std::ranges::any_of(around, is_hub))
        std::stable_partition(around.begin(), around.end(), std::not_fn(is_hub));
    changed = around;
    for (size_t i = 0; i + 1 < around.size() && missing_edges_[v] > 0; ++i) {
        mark_neighbours(around[i]);
        for (size_t j = i + 1; j < around.size(); ++j)
            if (marks_[around[j]] != mark_)
                join(around[i], around[j], changed);
    }
    for (int u : around) {
        Vertices& list = neighbours_[u];
        missing_edges_[u] -= int64_t(list.size() - around.size()) - gone_[u];
        if (is_hub(u)) {
            ++gone_[u];
            continue;
        }
        *std::find(list.begin(), list.end(), v) = list.back();
        list.pop_back();
        work_ += Work(list.size() + around.size());
    }
    neighbours_[v] = {};
    eliminated_[v] = true;
    order_.push_back(v);
    work_ += vertex_work;
}

// The neighbours of u must be marked.
void FillingGraph::join(int u, int v, Vertices& changed) {
    int64_t common = 0;
    drop_gone(v);
    for (int third : neighbours_[v])
        if (marks_[third] == mark_) {
            ++common;
            --missing_edges_[third];
            changed.push_back(third);
        }
    missing_edges_[u] += int64_t(neighbours_[u].size()) - common;
    missing_edges_[v] += int64_t(neighbours_[v].size()) - common;
    neighbours_[u].push_back(v);
    neighbours_[v].push_back(u);
    marks_[v] = mark_;
    work_ += 2 * scan_work * Work(neighbours_[v].size());
}

Vertices FillingGraph::breadth_first(int source, std::vector<double>& distances) {
    distances.assign(neighbours_.size(), -1);
    distances[source] = 0;
    Vertices reached{source};
    for (size_t next = 0; next < reached.size(); ++next) {
        const int v = reached[next];
        for (int u : neighbours_[v])
            if (distances[u] < 0) {
                distances[u] = distances[v] + 1;
                reached.push_back(u);
            }
        work_ += 2 * scan_work * Work(neighbours_[v].size());
    }
    return reached;
}

// A position, in hops, along a line between two far vertices. Another such line, mixed in, turns its direction.
std::vector<double> FillingGraph::positions_between_poles(int start, Random& random) {
    std::vector<double> positions(neighbours_.size());
    std::vector<double> from_first;
    std::vector<double> from_second;
    Vertices reached = breadth_first(start, from_first);
    int pole = reached.back();
    for (const double share : {1.0, 2 * random.uniform() - 1}) {
        breadth_first(breadth_first(pole, from_first).back(), from_second);
        const auto remoteness = [&](int v) { return std::min(from_first[v], from_second[v]); };
        for (int v : reached) {
            positions[v] += share * (from_first[v] - from_second[v]) / 2;
            pole = remoteness(v) > remoteness(pole) ? v : pole;
        }
    }
    for (int round = random.below(max_smoothing_rounds); round > 0; --round)
        for (int v : reached) {
            double sum = positions[v];
            for (int u : neighbours_[v])
                sum += positions[u];
            positions[v] = sum / double(neighbours_[v].size() + 1);
            work_ += scan_work * Work(neighbours_[v].size());
        }
    return positions;
}

Vertices FillingGraph::finished_by_sweep(bool by_number, Random& random) {
    const int n = int(neighbours_.size());
    Vertices order = order_;
    Vertices left;
    for (int v = 0; v < n; ++v)
        if (!eliminated_[v])
            left.push_back(v);
    if (left.empty() || is_spent())
        return order;
    // The pull is how many more vertices on the front one hop of lag is worth.
    const double pull = by_number ? 1 : std::exp2(6 * random.uniform() - 2);
    std::vector<double> positions(n);
    if (by_number)
        std::iota(positions.begin(), positions.end(), 0.0);
    else
        positions = positions_between_poles(left[random.below(left.size())], random);

    VertexQueue queue(n, work_);
    std::vector<uint8_t> done = eliminated_;
    std::vector<uint8_t> touched(n);
    Vertices untouched_around(n);  // in the closed neighbourhood
    const auto rescore = [&](int v) {
        if (!done[v])
            queue.set(v, untouched_around[v] ? untouched_around[v] + pull * positions[v] : -HUGE_VAL);
    };
    const auto touch = [&](int v) {
        if (std::exchange(touched[v], true))
            return;
        --untouched_around[v];
        rescore(v);
        for (int u : neighbours_[v]) {
            --untouched_around[u];
            rescore(u);
        }
    };
    for (int v : left) {
        untouched_around[v] = int(neighbours_[v].size()) + 1;
        rescore(v);
    }
    for (int v = queue.pop(); v >= 0 && !is_spent(); v = queue.pop()) {
        done[v] = true;
        order.push_back(v);
        touch(v);
        for (int u : neighbours_[v])
            touch(u);
    }
    return order;
}

}  // namespace bnbstab
