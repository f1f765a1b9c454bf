#include "bounds/sdp/clique_start.hpp"

#include "bounds/cuts/cliques.hpp"

namespace bnbstab {
namespace {

constexpr int separations = 4, most_steps = 500;         // steps between two separations
constexpr Work member_work = 2, finding_arc_work = 100;  // of a clique's member in a step; of finding cliques

// Maximise w·x with x ≥ 0 and x(C) ≤ 1, by the diagonally preconditioned primal-dual method of Pock and Chambolle.
// Unlike the simplex method it ends inside the optimal face, where the SDP's solution lies too.
class Packing {
public:
    std::vector<double> x, y;  // y is in units of the mean weight
    const double mean;

    explicit Packing(const Graph& graph)
        : x(graph.n),
          mean(std::accumulate(graph.weights, graph.weights + graph.n, 0.0) / graph.n),
          weights_(graph.weights) {}

    Work solve(const Pool& pool, Work budget, const Stop& stop) {
        std::vector<double> cliques_at(x.size());
        Work step_work = 0;
        for (const Pool::Member& member : pool.members)
            for (const Term& term : member.inequality.terms) {
                ++cliques_at[term.vertex];
                step_work += member_work;
            }
        y.resize(pool.members.size());
        const Work steps = std::min<Work>(most_steps, budget / step_work + 1);
        std::vector<double> ahead = x, price(x.size());
        for (Work step = 0; step < steps; ++step) {
            stop.check();
            std::ranges::fill(price, 0);
            for (size_t c = 0; c < y.size(); ++c) {
                const std::vector<Term>& terms = pool.members[c].inequality.terms;
                double excess = -1;
                for (const Term& term : terms)
                    excess += ahead[term.vertex];
                y[c] = std::max(0.0, y[c] + excess / double(terms.size()));
                for (size_t k = 0; y[c] > 0 && k < terms.size(); ++k)
                    price[terms[k].vertex] += y[c];
            }
            for (size_t v = 0; v < x.size(); ++v) {
                const double next = std::max(0.0, x[v] + (double(weights_[v]) / mean - price[v]) / cliques_at[v]);
                ahead[v] = 2 * next - x[v];
                x[v] = next;
            }
        }
        return steps * step_work;
    }

private:
    const Weight* weights_;
};

}  // namespace

CliqueStart start_from_cliques(const Graph& graph, const PairOrbits& pairs, Work budget, const Stop& stop) {
    CliqueStart start{std::vector<double>(pairs.size()), std::vector<double>(pairs.size())};
    Pool pool;
    cover_edges_by_cliques(graph, pool, stop);
    for (int v = 0; v < graph.n; ++v)
        if (graph.degree(v) == 0)
            pool.add(Inequality::at_most_one(v));
    Packing packing(graph);
    for (int round = 0; round <= separations; ++round) {
        if (round > 0)
            find_violated_cliques(graph, std::vector<float>(packing.x.begin(), packing.x.end()).data(), pool, round,
                                  stop);
        start.work += finding_arc_work * graph.arcs() / separations + packing.solve(pool, budget / separations, stop);
    }

    const PairOrbits::Index index = pairs.index();
    std::vector<double> unpaid(graph.weights, graph.weights + graph.n);
    for (size_t c = 0; c < pool.members.size(); ++c) {
        const std::vector<Term>& terms = pool.members[c].inequality.terms;
        const double price = packing.y[c] * packing.mean;
        start.value += price;
        for (size_t a = 0; price > 0 && a < terms.size(); ++a) {
            unpaid[terms[a].vertex] -= price;
            start.slack[pairs.border(terms[a].vertex + 1)] -= price;
            for (size_t b = a; b < terms.size(); ++b)
                start.slack[index(terms[a].vertex + 1, terms[b].vertex + 1)] += price;
        }
    }
    for (int v = 0; v < graph.n; ++v) {  // (1 − x_v)² pays what is missing, and x_v² takes back a surplus
        const double missing = std::max(unpaid[v], 0.0);
        start.value += missing;
        start.slack[pairs.border(v + 1)] -= missing;
        start.slack[pairs.diagonal(v + 1)] += std::abs(unpaid[v]);
    }
    start.slack[0] = start.value;
    packing.x.insert(packing.x.begin(), 1);
    for (int i = 0; i < pairs.order; ++i)
        for (int j = i; j < pairs.order; ++j)
            start.primal[index(i, j)] += packing.x[i] * packing.x[j];
    for (size_t p = 0; p < pairs.size(); ++p) {
        start.primal[p] /= pairs.counts[p];
        start.slack[p] /= pairs.counts[p];
    }
    return start;
}

}  // namespace bnbstab
