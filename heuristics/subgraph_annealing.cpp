#include "heuristics/subgraph_annealing.hpp"

#include <set>

namespace bnbstab {
namespace {

using Guide = SubgraphAnnealer::Guide;

// −(b·x − s)(b·x − s − 1): the hypermetric facets of the Boolean quadric polytope.
Guide facet_guide(int order, Round& round) {
    Random& random = round.random;
    const int support = std::min(order, 3 + random.below(order)), negatives = random.below(support / 2 + 1);
    int b[max_subgraph_order] = {};
    for (int a = 0; a < support; ++a)
        b[a] = (a < negatives ? -1 : 1) * (random.below(8) ? 1 : 2);
    const int level = round.homogeneous ? 0 : random.below(3) - (negatives > 1);
    Guide guide{};
    for (int a = 0; a < order; ++a)
        for (int c = 0; c < order; ++c)
            guide[a][c] = float(a == c ? b[a] * (2 * level + 1 - b[a]) : -2 * b[a] * b[c]);
    return guide;
}

// Minus a copositive matrix with entries ±1 and 0: cycles of −1 as in the matrices of Horn and of Hoffman and Pereira.
Guide copositive_guide(int order, Random& random) {
    const int length = order < 5 ? order : 5 + 2 * random.below((order - 3) / 2);
    const float distant = float(-random.below(2));
    Guide guide{};
    for (int a = 0; a < length; ++a)
        for (int c = 0; c < length; ++c) {
            const int apart = std::min(std::abs(a - c), length - std::abs(a - c));
            guide[a][c] = apart == 0 ? -1 : apart == 1 && length != 3 ? 2 : apart == 2 ? -2 : 2 * distant;
        }
    return guide;
}

Guide random_guide(int order, Random& random) {
    Guide guide{};
    for (int a = 0; a < order; ++a)
        for (int c = 0; c <= a; ++c)
            guide[a][c] = guide[c][a] = float(2 * random.uniform() - 1);
    return guide;
}

// A hyperplane is silent about the entries that edges fix. Penalising those keeps a search near that pattern of edges.
Guide guide_from(const Hyperplane& plane, const Round& round, const Vertices& subgraph) {
    Guide guide{};
    std::array<float, max_subgraph_order> size{};
    for (const Entry& entry : plane.row.entries) {
        const float value = guide[entry.row][entry.column] = guide[entry.column][entry.row] = float(entry.coefficient);
        for (int end : {entry.row, entry.column})
            size[end] = std::max(size[end], std::abs(value));
    }
    for (size_t a = 0; a < subgraph.size(); ++a)
        for (size_t c = 0; c < subgraph.size(); ++c)
            if (round.adjacent(subgraph[a], subgraph[c]))
                guide[a][c] = -std::min(size[a], size[c]);
    return guide;
}

}  // namespace

SubgraphAnnealer::Kind SubgraphAnnealer::choose_kind(Random& random) const {
    const int count = learned_.empty() ? learned : kinds;
    if (random.below(4) == 0)
        return Kind(random.below(count));
    double ticket = random.uniform() * std::accumulate(yield_.begin(), yield_.begin() + count, 0.0);
    int kind = 0;
    while (kind + 1 < count && (ticket -= yield_[kind]) > 0)
        ++kind;
    return Kind(kind);
}

Guide SubgraphAnnealer::make_guide(Kind kind, Round& round) const {
    const int order = std::min(order_, round.graph.n);
    if (kind == facet)
        return facet_guide(order, round);
    if (kind == copositive)
        return copositive_guide(order, round.random);
    if (kind == random_matrix)
        return random_guide(order, round.random);
    return learned_[round.random.below(learned_.size())];
}

// A move resamples one position from the Boltzmann distribution, as the maximum of the scores plus Gumbel noise.
void SubgraphAnnealer::anneal(Round& round, const Guide& guide, Vertices& subgraph, int sweeps, float heat) {
    const int n = round.graph.n, order = int(subgraph.size());
    float squares = 0, mean = std::accumulate(round.x(), round.x() + n, 0.0f) / float(n);
    for (const auto& row : guide)
        for (float entry : row)
            squares += entry * entry;
    float* scores = scores_.data();
    for (int sweep = sweeps - 1; sweep >= 0; --sweep) {
        const float temperature =
            mean * std::sqrt(squares) / float(order) * (heat * float(sweep) / float(sweeps) + 1e-3f);
        for (int a = 0; a < order; ++a) {
            round.count_loop((order + 4) * n);
            const float *noise = noise_.data() + round.random.below(noise_.size() - n), *x = round.x();
            for (int v = 0; v < n; ++v)
                scores[v] = guide[a][a] * x[v] + temperature * noise[v];
            for (int c = 0; c < order; ++c) {
                const float weight = guide[a][c], *row = round.row(subgraph[c]);
                if (c != a && weight != 0)
                    for (int v = 0; v < n; ++v)
                        scores[v] += weight * row[v];
            }
            for (int c = 0; c < order; ++c)
                if (c != a)
                    scores[subgraph[c]] = -1e30f;
            float top = -1e29f;
#pragma omp simd reduction(max : top)
            for (int v = 0; v < n; ++v)
                top = top > scores[v] ? top : scores[v];
            if (const auto chosen = std::find(scores, scores + n, top) - scores; chosen < n)
                subgraph[a] = int(chosen);
        }
    }
}

Cuts SubgraphAnnealer::separate(Round& round, int runs) {
    const int n = round.graph.n, order = std::min(order_, n);
    scores_.resize(n), noise_.resize(4096 + n);
    for (float& value : noise_)
        value = float(-std::log(round.random.exponential() + 1e-30));
    auto best = round.best<std::pair<Cut, Guide>>(0);
    std::array<double, kinds> depth{}, tries{};
    std::set<Vertices> seen;
    Vertices vertices = first_vertices(n);
    for (int run = 0; run < runs; ++run) {
        round.stop.check();
        const Kind kind = choose_kind(round.random);
        Guide guide = make_guide(kind, round);
        for (int a = 0; a < order; ++a)
            std::swap(vertices[a], vertices[a + round.random.below(n - a)]);
        Vertices subgraph(vertices.begin(), vertices.begin() + order);
        anneal(round, guide, subgraph, 3 + round.random.below(10), 0.35f);
        // Each hyperplane guides a descent to the next subgraph, for as long as the violation grows.
        float deepest = 0;
        std::optional<std::pair<Cut, Guide>> found;
        for (int climb = 0; climb < 4; ++climb) {
            Vertices sorted = subgraph;
            std::sort(sorted.begin(), sorted.end());
            if (!seen.insert(std::move(sorted)).second)
                break;
            const auto plane = separate_subgraph(round, subgraph, scaled_);
            if (!plane || plane->distance < 1.02f * deepest)
                break;
            deepest = plane->distance, guide = guide_from(*plane, round, subgraph);
            found = {plane->on(subgraph), guide};
            anneal(round, guide, subgraph, 1, 0);
        }
        if (found)
            best.offer(deepest, std::move(*found));
        depth[kind] += deepest, ++tries[kind];
    }
    const double total = std::accumulate(depth.begin(), depth.end(), 1e-30);
    for (int kind = 0; kind < kinds; ++kind)
        yield_[kind] = yield_[kind] / 2 + runs * depth[kind] / total / (tries[kind] + 1);
    Cuts cuts;
    best.for_each([&](float, std::pair<Cut, Guide>& item) {
        constexpr size_t remembered = 300;
        if (learned_.size() < remembered)
            learned_.push_back(item.second);
        else if (cuts.items.size() < remembered / 3)
            learned_[round.random.below(remembered)] = item.second;
        cuts.items.push_back(std::move(item.first));
    });
    return cuts;
}

}  // namespace bnbstab
