#include <cmath>

#include "bounds/cuts/separators.hpp"

namespace bnbstab {
namespace {

using Pair = std::pair<int, int>;

constexpr float near_top = 0.98f;  // scores within this share of the best count as tied

// The inequalities that are multiplied in pairs: how many, and how much chance there is in the choice of the tightest.
constexpr int paired_a_vertex = 8, least_paired = 100;
constexpr double slack_floor = 0.1, least_luck = 0.2;

// Offers the few largest scores of one inequality. Without that cap a few inequalities would take the whole round.
void offer_largest(std::vector<float>& scores, int count, int left, Best<Pair>& best, Round& round) {
    const int size = int(scores.size());
    for (; count > 0; --count) {
        round.count_loop(2 * size);
        float top = 0;
#pragma omp simd reduction(max : top)
        for (int k = 0; k < size; ++k)
            top = top > scores[k] ? top : scores[k];
        if (!(top > best.threshold()))
            return;
        round.count_loop(4 * size);
        int k = round.random.below(size);  // symmetric graphs tie everywhere
        while (scores[k] < near_top * top)
            k = k + 1 < size ? k + 1 : 0;
        best.offer(scores[k], {left, k});
        scores[k] = 0;
    }
}

int share_of(const Round& round, size_t inequalities) {
    return 2 + int(2 * round.limit / (inequalities + 1));
}

}  // namespace

Cuts vertex_products(Round& round, Pool& pool, const std::string& family) {
    const int n = round.graph.n, share = share_of(round, pool.members.size());
    auto best = round.best<Pair>(round.threshold);
    std::vector<float> scores(round.homogeneous ? n : 2 * n);
    for (int left = 0; left < int(pool.members.size()); ++left) {
        if (left % 64 == 0)
            round.stop.check();
        const Inequality& inequality = pool.members[left].inequality;
        const float slack = round.multiply(inequality, scores.data()), scale = float(1 / (inequality.norm() + 1e-30));
        if (!round.homogeneous)
            for (int k = 0; k < n; ++k)
                scores[n + k] = (scores[k] - slack) * scale * std::sqrt(0.5f);
        for (int k = 0; k < n; ++k)
            scores[k] *= -scale;
        offer_largest(scores, share, left, best, round);
    }
    Cuts cuts;
    best.for_each([&](float, Pair pair) {
        const auto [left, k] = pair;
        pool.use(left);
        cuts.items.push_back(Cut::product(family, pool.members[left].inequality,
                                          k < n ? Inequality::at_least_zero(k) : Inequality::at_most_one(k - n)));
    });
    return cuts;
}

Cuts pair_products(Round& round, Pool& pool, const std::string& family) {
    const int n = round.graph.n;
    // All pairs would cost more than the iterations between two rounds, and loose inequalities rarely give a cut.
    Best<int> tightest(paired_a_vertex * round.breadth + least_paired, -1e30f);
    for (int member = 0; member < int(pool.members.size()); ++member) {
        const Inequality& inequality = pool.members[member].inequality;
        double slack = inequality.rhs;
        for (const Term& term : inequality.terms)
            slack -= term.coefficient * round.x()[term.vertex];
        tightest.offer(float(-(slack + slack_floor) * (least_luck + round.random.uniform())), member);
    }
    std::vector<int> chosen;
    tightest.for_each([&](float, int member) { chosen.push_back(member); });
    round.random.shuffle(chosen);

    const size_t size = chosen.size();
    std::vector<float> products(size * n), slacks(size), scales(size), column(n), scores;
    for (size_t c = 0; c < size; ++c) {
        if (c % 64 == 0)
            round.stop.check();
        const Inequality& inequality = pool.members[chosen[c]].inequality;
        scales[c] = float(1 / inequality.norm());
        slacks[c] = round.multiply(inequality, column.data()) * scales[c];
        round.work += n;
        for (int v = 0; v < n; ++v)
            products[v * size + c] = column[v] * scales[c];
    }
    auto best = round.best<Pair>(round.threshold);
    for (size_t left = 1; left < size; ++left) {
        if (left % 64 == 0)
            round.stop.check();
        const Inequality& inequality = pool.members[chosen[left]].inequality;
        scores.resize(left);
        round.count_loop((inequality.terms.size() + 1) * left);
        const float constant = float(inequality.rhs) * scales[left];
        for (size_t c = 0; c < left; ++c)
            scores[c] = -constant * slacks[c];
        for (const Term& term : inequality.terms) {
            const float factor = float(term.coefficient) * scales[left], *row = products.data() + term.vertex * size;
            for (size_t c = 0; c < left; ++c)
                scores[c] += factor * row[c];
        }
        offer_largest(scores, share_of(round, size), int(left), best, round);
    }
    Cuts cuts;
    best.for_each([&](float, Pair pair) {
        const int left = chosen[pair.first], right = chosen[pair.second];
        pool.use(left);
        pool.use(right);
        cuts.items.push_back(Cut::product(family, pool.members[left].inequality, pool.members[right].inequality));
    });
    return cuts;
}

}  // namespace bnbstab
