#include "heuristics/subgraph_annealing.hpp"

#include <set>

namespace bnbstab {
namespace {

using Guide = SubgraphAnnealer::Guide;

constexpr int doubled_coefficient_odds = 8;  // one coefficient of a facet in so many is ±2
constexpr int exploring_odds = 4;            // one run in so many ignores which kinds of guide have paid
constexpr int least_sweeps = 3;
constexpr int sweep_choices = 10;
constexpr float first_heat = 0.35f;  // in units of a typical score
constexpr float last_heat = 1e-3f;   // only breaks ties
constexpr int max_climbs = 4;
constexpr float least_climb = 1.02f;  // a smaller growth of the violation does not repay another hyperplane
constexpr int noise_offsets = 4096;   // a move reads its noise from a random place in one array
constexpr float barred_score = -1e30f;
constexpr double tiny = 1e-30;  // keeps a logarithm or a quotient finite
constexpr size_t remembered_guides = 300;
constexpr size_t max_replaced_guides = 100;  // in one round, so that older ones last

// −(b·x − s)(b·x − s − 1): the hypermetric facets of the Boolean quadric polytope.
Guide facet_guide(int order, Round& round) {
    Random& random = round.random;
    const int support = std::min(order, 3 + random.below(order));
    const int negatives = random.below(support / 2 + 1);
    int b[max_subgraph_order] = {};
    for (int a = 0; a < support; ++a)
        b[a] = (a < negatives ? -1 : 1) * (random.below(doubled_coefficient_odds) ? 1 : 2);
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
        const float value = float(entry.coefficient);
        guide[entry.row][entry.column] = guide[entry.column][entry.row] = value;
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
    if (random.below(exploring_odds) == 0)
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
    const int n = round.graph.n;
    const int order = int(subgraph.size());
    float squares = 0;
    const float mean = std::accumulate(round.x(), round.x() + n, 0.0f) / float(n);
    for (const auto& row : guide)
        for (float entry : row)
            squares += entry * entry;
    float* scores = scores_.data();
    for (int sweep = sweeps - 1; sweep >= 0; --sweep) {
        const float temperature =
            mean * std::sqrt(squares) / float(order) * (heat * float(sweep) / float(sweeps) + last_heat);
        for (int a = 0; a < order; ++a) {
            round.count_loop((order + 4) * n);
            const float* noise = noise_.data() + round.random.below(noise_.size() - n);
            const float* x = round.x();
            for (int v = 0; v < n; ++v)
                scores[v] = guide[a][a] * x[v] + temperature * noise[v];
            for (int c = 0; c < order; ++c) {
                const float weight = guide[a][c];
                const float* row = round.row(subgraph[c]);
                if (c != a && weight != 0)
                    for (int v = 0; v < n; ++v)
                        scores[v] += weight * row[v];
            }
            for (int c = 0; c < order; ++c)
                if (c != a)
                    scores[subgraph[c]] = barred_score;
            float top = barred_score / 10;
#pragma omp simd reduction(max : top)
            for (int v = 0; v < n; ++v)
                top = top > scores[v] ? top : scores[v];
            if (const auto chosen = std::find(scores, scores + n, top) - scores; chosen < n)
                subgraph[a] = int(chosen);
        }
    }
}

Cuts SubgraphAnnealer::separate(Round& round, int runs) {
    const int n = round.graph.n;
    const int order = std::min(order_, n);
    scores_.resize(n);
    noise_.resize(noise_offsets + n);
    for (float& value : noise_)
        value = float(-std::log(round.random.exponential() + tiny));
    auto best = round.best<std::pair<Cut, Guide>>(0);
    std::array<double, kinds> depth{};
    std::array<double, kinds> tries{};
    std::set<Vertices> seen;
    Vertices vertices = first_vertices(n);
    for (int run = 0; run < runs; ++run) {
        round.stop.check();
        const Kind kind = choose_kind(round.random);
        Guide guide = make_guide(kind, round);
        for (int a = 0; a < order; ++a)
            std::swap(vertices[a], vertices[a + round.random.below(n - a)]);
        Vertices subgraph(vertices.begin(), vertices.begin() + order);
        anneal(round, guide, subgraph, least_sweeps + round.random.below(sweep_choices), first_heat);
        // Each hyperplane guides a descent to the next subgraph, for as long as the violation grows.
        float deepest = 0;
        std::optional<std::pair<Cut, Guide>> found;
        for (int climb = 0; climb < max_climbs; ++climb) {
            Vertices sorted = subgraph;
            std::sort(sorted.begin(), sorted.end());
            if (!seen.insert(std::move(sorted)).second)
                break;
            const auto plane = separate_subgraph(round, subgraph, scaled_);
            if (!plane || plane->distance < least_climb * deepest)
                break;
            deepest = plane->distance;
            guide = guide_from(*plane, round, subgraph);
            found = {plane->on(subgraph), guide};
            anneal(round, guide, subgraph, 1, 0);
        }
        if (found)
            best.offer(deepest, std::move(*found));
        depth[kind] += deepest;
        ++tries[kind];
    }
    const double total = std::accumulate(depth.begin(), depth.end(), tiny);
    for (int kind = 0; kind < kinds; ++kind)
        yield_[kind] = yield_[kind] / 2 + runs * depth[kind] / total / (tries[kind] + 1);
    Cuts cuts;
    best.for_each([&](float, std::pair<Cut, Guide>& item) {
        if (learned_.size() < remembered_guides)
            learned_.push_back(item.second);
        else if (cuts.items.size() < max_replaced_guides)
            learned_[round.random.below(remembered_guides)] = item.second;
        cuts.items.push_back(std::move(item.first));
    });
    return cuts;
}

}  // namespace bnbstab
