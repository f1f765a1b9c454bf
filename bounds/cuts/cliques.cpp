#include "bounds/cuts/cliques.hpp"

#include "bounds/cuts/separators.hpp"

namespace bnbstab {
namespace {

constexpr Work start_work = 50, step_work = 15, candidate_work = 1;
constexpr float violated_sum = 1.0005f;
constexpr int draws = 3;  // a start is the heaviest of this many further random vertices
constexpr int kept_a_point = 4, kept_a_partner = 2;

// Extends a clique to a maximal one, always by the candidate with the highest score. Returns its work.
template <class Score>
Work grow(const Graph& graph, const AdjacencyMatrix& adjacent, Vertices& clique, Vertices& candidates, Score score) {
    const auto around = graph.neighbours(clique[0]);
    candidates.assign(around.begin(), around.end());
    size_t size = candidates.size();
    Work work = start_work;
    for (size_t next = 1; size; ++next) {
        work += step_work + candidate_work * Work(size);
        if (next == clique.size()) {
            int best = candidates[0];
            auto top = score(best);
            for (size_t i = 1; i < size; ++i)
                if (const auto value = score(candidates[i]); value > top) {
                    top = value;
                    best = candidates[i];
                }
            clique.push_back(best);
        }
        const uint8_t* row = adjacent.row(clique[next]);
        size_t kept = 0;
        for (size_t i = 0; i < size; ++i) {
            candidates[kept] = candidates[i];
            kept += row[candidates[i]];
        }
        size = kept;
    }
    return work;
}

// So that a round over all conditional points costs a few iterations of the SDP.
int affordable_starts(const Graph& graph) {
    const double degree = double(graph.arcs()) / std::max(graph.n, 1);
    constexpr double steps_a_vertex = 3, steps_a_start = 8, fewest = 6, most = 40;
    return int(std::clamp(steps_a_vertex * graph.n / (degree + steps_a_start), fewest, most));
}

// Adds the best `keep` of the cliques grown from `starts` vertices, where `point` sums to more than 1 on them.
Work find_heavy_cliques(const Graph& graph, const AdjacencyMatrix& adjacent, const float* point, int starts, int keep,
                        Random& random, Pool& pool, const Stop& stop) {
    Best<Vertices> best(keep, violated_sum);
    Vertices clique, candidates;
    Work work = 0;
    const int offset = random.below(graph.n);
    for (int start = 0; start < starts; ++start) {
        if (start % 64 == 63)
            stop.check();
        int first = (start + offset) % graph.n;
        for (int draw = 0; starts < graph.n && draw < draws; ++draw)
            if (const int other = random.below(graph.n); point[other] > point[first])
                first = other;
        clique = {first};
        const auto around = graph.neighbours(first);
        // Greed alone would find the same few cliques in every round.
        if ((starts < graph.n ? start % 2 : start >= graph.n) && !around.empty()) {
            int second = around[random.below(around.size())];
            for (int draw = 0; draw < draws; ++draw)
                if (const int other = around[random.below(around.size())]; point[other] > point[second])
                    second = other;
            clique.push_back(second);
        }
        work += grow(graph, adjacent, clique, candidates, [&](int v) { return point[v]; });
        float sum = 0;
        for (int v : clique)
            sum += point[v];
        if (sum > best.threshold())
            best.offer(sum, clique);
    }
    best.for_each([&](float, const Vertices& found) { pool.add(Inequality::rank(found, 1)); });
    return work;
}

}  // namespace

void cover_edges_by_cliques(const Graph& graph, Pool& pool, const Stop& stop) {
    cover_edges_at(graph, first_vertices(graph.n), pool, stop);
}

void cover_edges_at(const Graph& graph, const Vertices& ends, Pool& pool, const Stop& stop) {
    const size_t n = graph.n;
    const AdjacencyMatrix adjacent(graph);
    std::vector<uint8_t> covered(n * n);
    Vertices clique, candidates;
    for (int u : ends) {
        for (int v : graph.neighbours(u)) {
            if (covered[u * n + v])
                continue;
            stop.check();
            clique = {u, v};
            grow(graph, adjacent, clique, candidates, [&](int candidate) {
                int fresh = 0;
                for (int member : clique)
                    fresh += !covered[member * n + candidate];
                return fresh;
            });
            for (int a : clique)
                for (int b : clique)
                    covered[a * n + b] = 1;
            pool.add(Inequality::rank(clique, 1));
        }
    }
}

void find_violated_cliques(const Graph& graph, const float* point, Pool& pool, uint64_t seed, const Stop& stop) {
    Random random(seed);
    find_heavy_cliques(graph, AdjacencyMatrix(graph), point, 4 * graph.n, 4 * graph.n, random, pool, stop);
}

void find_cliques(Round& round, Pool& pool) {
    const int starts = affordable_starts(round.graph);
    round.for_each_conditional([&](const float* point) {
        round.work += find_heavy_cliques(round.graph, round.adjacent, point, starts, kept_a_point, round.random, pool,
                                         round.stop);
    });
}

void find_clique_partners(Round& round, Pool& pool) {
    const size_t known = pool.members.size();
    std::vector<float> point(round.graph.n);
    for (int attempt = 0; known && attempt < round.breadth; ++attempt) {
        round.stop.check();
        const float mass = round.multiply(pool.members[round.random.below(known)].inequality, point.data());
        if (mass < round.threshold)
            continue;
        for (float& value : point)
            value /= mass;
        round.work += find_heavy_cliques(round.graph, round.adjacent, point.data(), affordable_starts(round.graph),
                                         kept_a_partner, round.random, pool, round.stop);
    }
}

}  // namespace bnbstab
