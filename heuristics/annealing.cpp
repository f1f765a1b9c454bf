#include <array>

#include "heuristics/local_search.hpp"
#include "heuristics/stable_set.hpp"

namespace bnbstab {
namespace {

constexpr Work proposal_work = 4;

constexpr int stages = 32;
constexpr int proposals_a_batch = 256;
constexpr Work most_batch_work = 1'000'000;  // one move beside a hub can change the whole set
constexpr int batches_between_polls = 64;
constexpr double coldest_heat = 0.11;  // in mean weights; a small graph passes through its best sets while still warm

class Annealer {
public:
    StableSet set;

    Annealer(const Graph& graph, const Vertices& start, bool refill, uint64_t seed)
        : set(graph),
          random_(seed),
          refill_(refill),
          mean_weight_(double(std::accumulate(graph.weights, graph.weights + graph.n, Weight(0))) / graph.n) {
        for (int v : start)
            set.push(v);
        set.save();
        set.work = 0;
    }

    void set_heat(double heat) {
        static const std::array<double, draws> quantiles = [] {  // of the exponential distribution
            std::array<double, draws> values;
            for (int k = 0; k < draws; ++k)
                values[k] = -std::log((k + 0.5) / draws);
            return values;
        }();
        for (int k = 0; k < draws; ++k)
            allowed_[k] = Weight(std::min(heat * mean_weight_ * quantiles[k], 0x1p60));
        allowed_[draws - 1] = -1;  // so that even level moves are sometimes refused
    }

    // Calls `moved` after each proposal that changes the set.
    template <class Moved>
    void run_batch(int order, Moved moved) {
        const Work until = set.work + most_batch_work;
        for (int proposal = 0; proposal < proposals_a_batch; ++proposal) {
            const uint64_t bits = random_.next();
            const int v = int((bits >> 32) * order >> 32);
            const Weight allowed = allowed_[bits % draws];
            if (set.loss(v) <= allowed)
                set.push(v);
            else if (refill_ && set.loss(v) > 0 && !set.has(v))
                set.push_and_refill(v, allowed, random_);
            else
                continue;
            moved();
            if (set.work > until)
                break;
        }
        set.work += proposal_work * proposals_a_batch;
    }

private:
    static constexpr int draws = 1024;

    Random random_;
    bool refill_;
    double mean_weight_;
    std::array<Weight, draws> allowed_;  // the losses that a move may bring, all equally likely
};

// The inverse of the heat rises evenly, which spends most of the time where the set freezes.
double heat_at(double progress, double first, double last) {
    return 1 / (1 / first + (1 / last - 1 / first) * progress);
}

}  // namespace

Vertices greedy_stable_set(const Graph& graph, const std::vector<double>& scores) {
    Vertices order = first_vertices(graph.n), chosen;
    const auto score = [&](int v) { return std::isnan(scores[v]) ? 0 : scores[v]; };
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return score(a) > score(b); });
    std::vector<uint8_t> blocked(graph.n);
    for (int v : order) {
        if (blocked[v])
            continue;
        chosen.push_back(v);
        for (int u : graph.neighbours(v))
            blocked[u] = true;
    }
    return chosen;
}

Vertices anneal(const Graph& graph, const Vertices& start, Weight goal, double heat, bool refill, Work budget,
                uint64_t seed, const Stop& stop) {
    if (!graph.n)
        return start;
    Annealer annealer(graph, start, refill, seed);
    StableSet& set = annealer.set;
    Weight best = set.weight;
    const auto keep_if_best = [&] {
        if (set.weight > best) {
            best = set.weight;
            set.save();
        }
    };
    for (int stage = 0; stage < stages && best < goal; ++stage) {
        annealer.set_heat(heat_at(stage / (stages - 1.0), heat, coldest_heat));
        for (int batch = 0; set.work < budget / stages * (stage + 1) && best < goal; ++batch) {
            if (batch % batches_between_polls == 0 && stop.reached())
                return set.saved();
            annealer.run_batch(graph.n, keep_if_best);
        }
    }
    return set.saved();
}

}  // namespace bnbstab
