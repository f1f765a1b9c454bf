#include "heuristics/chains.hpp"

#include <array>

#include "common/random.hpp"

namespace bnbstab {
namespace {

// A stable set that changes by ejection chains.
class ChainedSet {
public:
    Weight weight = 0;
    Work work = 0;

    ChainedSet(const Graph& graph, const Vertices& start)
        : graph_(graph), loss_(graph.n), barred_in_(graph.n), is_saved_(graph.n), is_changed_(graph.n) {
        for (int v = 0; v < graph.n; ++v)
            loss_[v] = -graph.weights[v];
        for (int v : start)
            try_chain(v, member, 0, no_refill);
        save();
        work += setup_work * graph.n;
    }

    // What pushing each vertex in would cost; huge for a member.
    const Weight* losses() const { return loss_.data(); }

    // Keeps the chain from v if it loses at most `allowed`.
    bool try_chain(int v, Weight allowed, Weight reach, int depth) {
        const Weight before = weight;
        ++chain_;
        trail_.clear();
        waiting_ = 0;
        push(v, reach);
        while (depth != no_refill) {
            const int next = cheapest_follower(reach);
            if (next < 0)
                break;
            const Weight lost = before - weight;
            if (loss_[next] >= 0 && (lost <= allowed || depth-- == 0 || lost > 2 * reach - loss_[next]))
                break;
            push(next, reach);
        }
        const bool is_kept = before - weight <= allowed;
        for (int u : trail_) {
            if (!is_kept)
                flip(u);
            else if (!std::exchange(is_changed_[u], true))
                changes_.push_back(u);
        }
        work += chain_work;
        return is_kept;
    }

    // Copies only what changed, so that a run of improvements on a large graph stays linear.
    void save() {
        for (int v : changes_) {
            is_saved_[v] = loss_[v] >= member;
            is_changed_[v] = false;
        }
        changes_.clear();
    }

    Vertices saved() const {
        Vertices members;
        for (int v = 0; v < graph_.n; ++v)
            if (is_saved_[v])
                members.push_back(v);
        return members;
    }

private:
    static constexpr Weight member = Weight(1) << 62;  // above the total weight
    static constexpr int no_refill = -1;
    static constexpr size_t most_compared = 256;  // followers; a hub that leaves would make the chain quadratic
    static constexpr Work setup_work = 3, chain_work = 30, step_work = 24, undoing_work = 10, follower_work = 3;

    // Its neighbours are barred for the rest of the chain. Those of the members that leave may follow it.
    void push(int v, Weight reach) {
        const size_t first = trail_.size();
        const Weight gained = graph_.weights[v];
        const uint32_t chain = chain_;
        Weight* const loss = loss_.data();
        uint32_t* const barred_in = barred_in_.data();
        for (int u : graph_.neighbours(v)) {
            barred_in[u] = chain;
            if ((loss[u] += gained) >= member)
                trail_.push_back(u);
        }
        for (size_t k = first; k < trail_.size(); ++k)
            eject(trail_[k], reach);
        loss[v] += member + gained;
        weight += gained;
        trail_.push_back(v);
        work += step_work + graph_.degree(v);
    }

    void eject(int v, Weight reach) {
        const Weight freed = graph_.weights[v];
        if (followers_.size() < waiting_ + size_t(graph_.degree(v)))
            followers_.resize(2 * (waiting_ + size_t(graph_.degree(v))));
        Weight* const loss = loss_.data();
        int* end = followers_.data() + waiting_;
        for (int u : graph_.neighbours(v)) {
            *end = u;
            end += (loss[u] -= freed) < reach;
        }
        waiting_ = size_t(end - followers_.data());
        loss[v] -= member + freed;
        weight -= freed;
        work += step_work + graph_.degree(v);
    }

    void flip(int v) {
        const bool leaves = loss_[v] >= member;
        const Weight change = leaves ? -graph_.weights[v] : graph_.weights[v];
        Weight* const loss = loss_.data();
        for (int u : graph_.neighbours(v))
            loss[u] += change;
        loss[v] += change + (leaves ? -member : member);
        weight += change;
        work += undoing_work + graph_.degree(v) / 2;
    }

    // Or −1. Those that are barred or out of reach are dropped on the way.
    int cheapest_follower(Weight reach) {
        int cheapest = -1;
        for (Weight least = reach; cheapest < 0 && waiting_;) {
            const size_t first = waiting_ - std::min(waiting_, most_compared);
            size_t kept = first;
            for (size_t k = first; k < waiting_; ++k) {
                const int u = followers_[k];
                const Weight loss = loss_[u];
                const Weight cost = barred_in_[u] == chain_ ? member : loss;
                followers_[kept] = u;
                kept += cost < reach;
                cheapest = cost < least ? u : cheapest;
                least = std::min(least, cost);
            }
            work += follower_work * Work(waiting_ - first);
            waiting_ = kept;
        }
        return cheapest;
    }

    const Graph& graph_;
    std::vector<Weight> loss_;
    std::vector<uint32_t> barred_in_;  // the latest chain that barred each vertex
    uint32_t chain_ = 0;
    Vertices trail_;
    Vertices followers_;
    size_t waiting_ = 0;  // how many of them count
    std::vector<uint8_t> is_saved_;
    std::vector<uint8_t> is_changed_;
    Vertices changes_;
};

class ChainAnnealer {
public:
    ChainAnnealer(const Graph& graph, const Vertices& start, Weight goal, const ChainSettings& settings, Work budget,
                  uint64_t seed, const Stop& stop)
        : graph_(graph),
          set_(graph, start),
          settings_(settings),
          reach_(as_weight(settings.reach)),
          start_weight_(set_.weight),
          best_(set_.weight),
          goal_(goal),
          budget_(budget),
          random_(seed),
          stop_(stop) {
        for (size_t k = 0; k < openings_.size(); ++k)
            openings_[k] = as_weight(opening_reach * settings.reach * exponentials()[k]);
    }

    std::pair<Vertices, Work> run() {
        const int windows = (graph_.n + window_order - 1) / window_order;
        int passes = 1;
        while (!is_over()) {
            const Work before = set_.work;
            for (int k = 0, offset = random_.below(windows); k < windows && !is_over(); ++k) {
                const int first = (k + offset) % windows * window_order;
                cool();
                for (int pass = 0; pass < passes; ++pass)
                    propose(first, std::min(graph_.n, first + window_order));
            }
            const Work pass_work = (set_.work - before) / passes + 1;
            passes = int(std::clamp<Work>(budget_ / least_sweeps / pass_work, 1, most_passes));
        }
        return {set_.saved(), set_.work};
    }

private:
    static constexpr int draws = 1024, block_order = 256;
    static constexpr int window_order = 2048;     // consecutive vertices, which the cache holds with their neighbours
    static constexpr int most_passes = 8;         // over one window, before the next has its turn
    static constexpr int least_sweeps = 48;       // over all windows, so that they cool together
    static constexpr double opening_reach = 2.5;  // the mean loss up to which a vertex opens a chain, in reaches
    static constexpr double leaving_share = 0.2;  // of the run, after which `start` no longer counts as its best set
    static constexpr double quench_share = 0.04;  // of the run, at its end, in which no chain may lose
    static constexpr Work poll_work = 1'000'000, block_work = 20, cooling_work = 30;

    static Weight as_weight(double value) { return Weight(std::min(value, 0x1p60)); }

    // Quantiles of the exponential distribution, in a random order.
    static const std::vector<double>& exponentials() {
        static const std::vector<double> values = [] {
            std::vector<double> quantiles(draws + block_order);
            for (size_t k = 0; k < quantiles.size(); ++k)
                quantiles[k] = -std::log((double(k) + 0.5) / double(quantiles.size()));
            Random(0).shuffle(quantiles);
            return quantiles;
        }();
        return values;
    }

    bool is_over() {
        if (set_.work >= next_poll_) {
            next_poll_ = set_.work + poll_work;
            is_stopped_ = stop_.reached();
        }
        return is_stopped_ || set_.work >= budget_ || best_ >= goal_;
    }

    void cool() {
        const double progress = double(set_.work) / double(budget_);
        heat_ = settings_.first_heat * std::pow(settings_.last_heat / settings_.first_heat, progress);
        if (progress > 1 - quench_share)
            heat_ = 0;
        if (progress > leaving_share && !std::exchange(has_left_, true) && best_ == start_weight_) {
            best_ = set_.weight;
            set_.save();
        }
        set_.work += cooling_work;
    }

    // Few vertices are cheap enough to open a chain, so they are picked out without a branch first.
    void propose(int first, int last) {
        std::array<int, block_order> picked;
        for (int block = first; block < last && !is_over(); block += block_order) {
            const Weight* const losses = set_.losses() + block;
            const Weight* const openings = openings_.data() + random_.below(draws);
            const int order = std::min(block_order, last - block);
            int count = 0;
            for (int k = 0; k < order; ++k) {
                picked[count] = k;
                count += losses[k] <= openings[k];
            }
            set_.work += block_work + order / 2;
            for (int k : std::span(picked.data(), count))
                if (losses[k] <= openings[k] && !is_over())
                    move(block + k);
        }
    }

    void move(int v) {
        const Weight allowed = as_weight(heat_ * exponentials()[random_.below(draws)]);
        if (set_.try_chain(v, allowed, reach_, settings_.depth) && set_.weight > best_) {
            best_ = set_.weight;
            set_.save();
        }
    }

    const Graph& graph_;
    ChainedSet set_;
    const ChainSettings settings_;
    const Weight reach_;
    const Weight start_weight_;
    Weight best_;
    const Weight goal_;
    const Work budget_;
    Random random_;
    const Stop& stop_;
    std::array<Weight, draws + block_order> openings_;  // the losses up to which a vertex opens a chain
    double heat_ = 0;
    Work next_poll_ = 0;
    bool is_stopped_ = false;
    bool has_left_ = false;
};

}  // namespace

std::pair<Vertices, Work> anneal_by_chains(const Graph& graph, const Vertices& start, Weight goal,
                                           const ChainSettings& settings, Work budget, uint64_t seed,
                                           const Stop& stop) {
    if (!graph.n)
        return {start, 0};
    return ChainAnnealer(graph, start, goal, settings, budget, seed, stop).run();
}

}  // namespace bnbstab
