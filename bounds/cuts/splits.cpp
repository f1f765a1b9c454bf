#include <array>
#include <cmath>

#include "bounds/cuts/separators.hpp"

namespace bnbstab {
namespace {

double sum_of_pairs(const Round& round, const Vertices& set) {
    double sum = 0;
    for (size_t a = 0; a < set.size(); ++a)
        for (size_t b = 0; b < a; ++b)
            sum += round.row(set[a])[set[b]];
    return sum;
}

float rank_two_violation(const Round& round, const Vertices& set) {
    double excess = -1 - sum_of_pairs(round, set);
    for (int v : set)
        excess += round.x()[v];
    return float(excess / std::sqrt(2.0 * set.size()));
}

// The k that maximises a[k] + sign·b[k] over [0, end), other than `skipped`, if it exceeds `floor`; otherwise −1.
int best_third(const float* a, const float* b, float sign, int end, int skipped, float floor) {
    float top = floor;
#pragma omp simd reduction(max : top)
    for (int k = 0; k < end; ++k)
        top = top > a[k] + sign * b[k] ? top : a[k] + sign * b[k];
    if (!(top > floor))
        return -1;
    int best = -1;
    for (int k = 0; k < end; ++k)
        if (k != skipped && a[k] + sign * b[k] > floor) {
            floor = a[k] + sign * b[k];
            best = k;
        }
    return best;
}

}  // namespace

Cuts triangles(Round& round) {
    const int n = round.graph.n;
    const float* x = round.x();
    constexpr int pair_length = 60;  // a pair costs as much as a loop of this length, beside its own
    struct Triple {
        int i, j, k;
        bool apex;  // k is subtracted
    };
    // The rows have norm 2 or so. For each pair only the best third vertex is offered, which spreads the cuts.
    auto best = round.best<Triple>(2 * round.threshold);
    std::vector<float> rest(n);
    Vertices order = round.anchors;
    round.random.shuffle(order);
    for (int i : order) {
        round.stop.check();
        const float* row = round.row(i);
        const int partners = round.is_symmetric() ? n : i;
        round.count_loop(size_t(partners) * (n + pair_length) * (round.homogeneous ? 1 : 2));
        for (int k = 0; k < n; ++k)
            rest[k] = row[k] - x[k];
        for (int j = 0; j < partners; ++j) {
            if (j == i)
                continue;
            const float* other = round.row(j);
            if (const int k = best_third(rest.data(), other, 1, n, i, row[j] + best.threshold()); k >= 0 && k != j)
                best.offer(rest[k] + other[k] - row[j], {i, j, k, true});
        }
        if (round.homogeneous)
            continue;
        for (float& value : rest)
            value = -value;
        for (int j = 0; j < partners; ++j) {
            if (j == i)
                continue;
            const float constant = 1 + row[j] - x[i] - x[j], *other = round.row(j);
            if (const int k = best_third(rest.data(), other, -1, n, i, constant + best.threshold()); k >= 0 && k != j)
                best.offer(rest[k] - other[k] - constant, {i, j, k, false});
        }
    }
    Cuts cuts;
    best.for_each([&](float, const Triple& triple) {
        Inequality form = Inequality::rank({triple.i, triple.j, triple.k}, triple.apex ? 0 : 1);
        for (Term& term : form.terms)
            if (triple.apex && term.vertex == triple.k)
                term.coefficient = -1;
        cuts.items.push_back(Cut::split("triangle", std::move(form)));
    });
    return cuts;
}

Cuts rank_two_splits(Round& round, const Pool& pool, const std::string& family) {
    auto best = round.best<const Inequality*>(round.threshold);
    for (const Pool::Member& member : pool.members) {
        if (member.inequality.rhs != 2)
            continue;
        Vertices set;
        for (const Term& term : member.inequality.terms)
            set.push_back(term.vertex);
        best.offer(rank_two_violation(round, set), &member.inequality);
    }
    Cuts cuts;
    best.for_each(
        [&](float, const Inequality* inequality) { cuts.items.push_back(Cut::split(family, {inequality->terms, 1})); });
    return cuts;
}

// From random paths a–b–c, the best closing pair c–d–e–a.
Cuts pentagons(Round& round) {
    const Graph& graph = round.graph;
    const float* x = round.x();
    const float vertex_gain = round.homogeneous ? 0 : 1, pair_gain = round.homogeneous ? 1 : -1;
    const double degree = double(graph.arcs()) / std::max(graph.n, 1) + 1;
    constexpr double steps_a_vertex = 40, most_tries = 12;  // so that a round takes quadratic time
    const int tries = int(std::clamp(steps_a_vertex * graph.n / (degree * degree), 1.0, most_tries)) * round.repeats();
    auto best = round.best<Vertices>(round.threshold);
    for (int b : round.anchors) {
        round.stop.check();
        const auto around = graph.neighbours(b);
        for (int attempt = 0; attempt < tries && around.size() > 1; ++attempt) {
            const int a = around[round.random.below(around.size())], c = around[round.random.below(around.size())];
            if (a == c || round.adjacent(a, c))
                continue;
            float top = -1e30f;
            std::array<int, 2> closing{-1, -1};
            const float *row_a = round.row(a), *row_b = round.row(b), *row_c = round.row(c);
            for (int d : graph.neighbours(c)) {
                if (d == b || round.adjacent(d, a) || round.adjacent(d, b))
                    continue;
                round.work += 2 * graph.degree(a);
                const float gain_d = vertex_gain * x[d] + pair_gain * (row_a[d] + row_b[d]);
                for (int e : graph.neighbours(a)) {
                    const float gain = gain_d + vertex_gain * x[e] + pair_gain * (row_b[e] + row_c[e]);
                    if (gain > top && round.adjacent(d, e) && e != b) {
                        top = gain;
                        closing = {d, e};
                    }
                }
            }
            if (closing[0] < 0)
                continue;
            Vertices cycle{a, b, c, closing[0], closing[1]};
            std::sort(cycle.begin(), cycle.end());
            const float violation = round.homogeneous ? float((sum_of_pairs(round, cycle) - 2) / std::sqrt(5.0))
                                                      : rank_two_violation(round, cycle);
            best.offer(violation, std::move(cycle));
        }
    }
    Cuts cuts;
    best.for_each([&](float, const Vertices& cycle) {
        if (!round.homogeneous)
            return cuts.items.push_back(Cut::split("odd-cycle", Inequality::rank(cycle, 1)));
        Row row{{}, 2};  // a colour class holds at most two of the five, so at most two classes hold a pair
        for (int a = 0; a < 5; ++a)
            for (int b = a + 1; b < 5; ++b)
                row.entries.push_back({cycle[a], cycle[b], 1});
        cuts.items.push_back(Cut::local("odd-cycle", std::move(row)));
    });
    return cuts;
}

}  // namespace bnbstab
