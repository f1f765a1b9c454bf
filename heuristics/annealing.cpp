#include "common/random.hpp"
#include "heuristics/local_search.hpp"

namespace bnbstab {
namespace {

class StableSet {
public:
    Weight weight = 0;
    Work work = 0;

    explicit StableSet(const Graph& graph)
        : graph_(graph), loss_(graph.n), inside_(graph.n), saved_(graph.n), changed_(graph.n) {
        for (int v = 0; v < graph.n; ++v)
            loss_[v] = -graph.weights[v];
    }

    // What pushing v in would cost; huge for a member.
    Weight loss(int v) const { return loss_[v]; }

    bool has(int v) const { return inside_[v]; }

    template <bool Undoable = false>
    void push(int v) {
        if (loss_[v] > -graph_.weights[v])
            for (int u : graph_.neighbours(v))
                if (inside_[u]) {
                    flip(u);
                    if (Undoable)
                        trail_.push_back(u);
                }
        flip(v);
        if (Undoable)
            trail_.push_back(v);
    }

    // Pushes v in, then whatever gains from the room that this made. Undone if it loses more than `allowed`.
    void push_and_refill(int v, Weight allowed, Random& random) {
        const Weight before = weight;
        trail_.clear();
        push<true>(v);
        for (size_t next = 0; next < trail_.size(); ++next) {
            if (inside_[trail_[next]])
                continue;
            const auto around = graph_.neighbours(trail_[next]);
            for (size_t k = 0, at = random.below(around.size()); k < around.size(); ++k, ++at)
                if (const int u = around[at < around.size() ? at : at - around.size()]; loss_[u] < 0)
                    push<true>(u);
            work += 15 + 2 * around.size();
        }
        if (before - weight > allowed)
            for (size_t step = trail_.size(); step--;)
                flip(trail_[step]);
    }

    // Copies only what changed, so that a run of improvements on a large graph stays linear.
    void save() {
        for (int v : changes_)
            saved_[v] = inside_[v], changed_[v] = false;
        changes_.clear();
    }

    Vertices saved() const {
        Vertices members;
        for (int v = 0; v < graph_.n; ++v)
            if (saved_[v])
                members.push_back(v);
        return members;
    }

private:
    void flip(int v) {
        constexpr Weight never = Weight(1) << 62;
        const bool entering = inside_[v] ^= 1;
        const Weight change = entering ? graph_.weights[v] : -graph_.weights[v];
        weight += change;
        loss_[v] += entering ? never : -never;
        for (int u : graph_.neighbours(v))
            loss_[u] += change;
        if (!changed_[v])
            changed_[v] = true, changes_.push_back(v);
        work += 25 + graph_.degree(v);
    }

    const Graph& graph_;
    std::vector<Weight> loss_;
    std::vector<uint8_t> inside_, saved_, changed_;
    Vertices changes_, trail_;
};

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
    constexpr int stages = 32, draws = 1024;
    constexpr double coldest = 0.11;
    if (!graph.n)
        return start;
    Random random(seed);
    StableSet set(graph);
    for (int v : start)
        set.push(v);
    set.save();
    set.work = 0;
    Weight best = set.weight;
    const double unit = double(std::accumulate(graph.weights, graph.weights + graph.n, Weight(0))) / graph.n;
    std::vector<double> quantiles(draws);  // of the exponential distribution
    for (int k = 0; k < draws; ++k)
        quantiles[k] = -std::log((k + 0.5) / draws);
    Weight allowed[draws];
    for (int stage = 0; stage < stages && best < goal; ++stage) {
        const double temperature = unit / (1 / heat + (1 / coldest - 1 / heat) * stage / (stages - 1));
        for (int k = 0; k < draws; ++k)
            allowed[k] = Weight(std::min(temperature * quantiles[k], 0x1p60));
        allowed[draws - 1] = -1;  // so that even level moves are sometimes refused
        for (int batch = 0; set.work < budget / stages * (stage + 1) && best < goal; ++batch) {
            if (batch % 64 == 0 && stop.reached())
                return set.saved();
            for (int proposal = 0; proposal < 256; ++proposal) {
                const uint64_t bits = random.next();
                const int v = int((bits >> 32) * graph.n >> 32);
                if (set.loss(v) <= allowed[bits % draws])
                    set.push(v);
                else if (refill && set.loss(v) > 0 && !set.has(v))
                    set.push_and_refill(v, allowed[bits % draws], random);
                else
                    continue;
                if (set.weight > best)
                    best = set.weight, set.save();
            }
            set.work += 600;
        }
    }
    return set.saved();
}

}  // namespace bnbstab
