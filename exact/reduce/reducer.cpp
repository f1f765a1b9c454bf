#include "exact/reduce/reducer.hpp"

#include <stdexcept>

#include "exact/reduce/crown.hpp"

namespace bnbstab {
namespace {

class Reducer {
public:
    Reducer(const Graph& graph, Rules rules, const Stop& stop)
        : graph_(graph),
          rules_(rules),
          equal_(graph.has_equal_weights()),
          stop_(stop),
          budget_(20'000'000 + 2000 * (graph.n + graph.arcs())),
          mark_(graph.n),
          hits_(graph.n) {}

    Reduction run() {
        do
            drain();
        while (rules_ != Rules::domination && equal_ && (remove_unconfined() || take_lp_ones()));
        Vertices position(graph_.size());
        for (int v = 0; v < graph_.size(); ++v)
            if (graph_.alive(v))
                position[v] = int(out_.kept.size()), out_.kept.push_back(v);
        for (int v : out_.kept) {
            for (int u : graph_.neighbours(v))
                out_.kernel.indices.push_back(position[u]);
            out_.kernel.finish_vertex(graph_.weight[v]);
        }
        out_.work = graph_.work;
        return std::move(out_);
    }

private:
    bool affordable() {
        if (graph_.work > next_poll_)
            next_poll_ = graph_.work + 1'000'000, stopped_ = stop_.reached();
        return !stopped_ && graph_.work < budget_;
    }

    void drain() {
        for (int v; (v = graph_.next_changed()) >= 0;) {
            graph_.work += 30;
            if (!affordable() && (stopped_ || graph_.degree(v) > 2))
                continue;
            if (rules_ != Rules::domination && outweighs_neighbours(v))
                take(v);
            else if (!remove_dominated_by(v) && rules_ == Rules::folding && !fold_low_degree(v))
                fold_twins(v);
        }
    }

    void decide(int vertex, int witness, bool same) {
        out_.decisions.insert(out_.decisions.end(), {vertex, witness, same});
    }

    void take(int v) {
        out_.gain += graph_.weight[v];
        decide(v, -1, true);
        for (int u : Vertices(graph_.neighbours(v)))
            graph_.remove(u);
        graph_.remove(v);
    }

    bool outweighs_neighbours(int v) {
        Weight left = graph_.weight[v];
        for (int u : graph_.neighbours(v))
            if ((left -= graph_.weight[u]) < 0)
                return false;
        return true;
    }

    // A neighbour u that is no heavier, and adjacent to all other neighbours of v, can be swapped for v in any set.
    // This also clears the neighbours of pendant and simplicial vertices.
    bool remove_dominated_by(int v) {
        const Vertices& around = graph_.neighbours(v);
        bool removed = false;
        for (int u : around) {
            if (graph_.degree(u) < graph_.degree(v) || graph_.weight[u] > graph_.weight[v])
                continue;
            const auto covered = [&](int x) { return x == u || !graph_.alive(x) || graph_.adjacent(u, x); };
            if (!std::all_of(around.begin(), around.end(), covered))
                continue;
            graph_.remove(u);
            out_.dominations.insert(out_.dominations.end(), {u, v});
            removed = true;
            if (!affordable())
                break;
        }
        return removed;
    }

    // Replaces `inner`, and `outer` = its stable neighbourhood, by one vertex that stands for taking all of `outer`.
    void fold(const Vertices& inner, Vertices outer) {
        std::sort(outer.begin(), outer.end(),
                  [&](int a, int b) { return std::pair(graph_.degree(a), a) > std::pair(graph_.degree(b), b); });
        const int kept = outer[0];
        for (int v : inner) {
            out_.gain += graph_.weight[v];
            graph_.weight[kept] -= graph_.weight[v];
            decide(v, kept, false);
            graph_.remove(v);
        }
        for (size_t k = 1; k < outer.size(); ++k)
            absorb(kept, outer[k]);
        if (!equal_)
            touch_neighbours(kept);
    }

    void absorb(int kept, int gone) {
        graph_.weight[kept] += graph_.weight[gone];
        decide(gone, kept, true);
        graph_.merge(kept, gone);
    }

    void touch_neighbours(int v) {
        if (graph_.degree(v) > 64)
            return;  // a hub's weight changes often
        for (int u : graph_.neighbours(v))
            graph_.touch(u);
    }

    // v is lighter than its neighbours together. With degree 2 it must be no lighter than either.
    bool fold_low_degree(int v) {
        const Vertices& around = graph_.neighbours(v);
        const auto no_heavier = [&](int u) { return graph_.weight[u] <= graph_.weight[v]; };
        if (around.size() == 1 || (around.size() == 2 && std::all_of(around.begin(), around.end(), no_heavier) &&
                                   !graph_.adjacent(around[0], around[1]) && affordable())) {
            fold({v}, around);
            return true;
        }
        return false;
    }

    // Vertices with the same neighbours are taken together or not at all.
    void fold_twins(int v) {
        if (equal_ ? graph_.degree(v) != 3 : !affordable())
            return;  // merging any others would bring in weights
        const Vertices around = graph_.neighbours(v);
        const int rarest = *std::min_element(around.begin(), around.end(),
                                             [&](int a, int b) { return graph_.degree(a) < graph_.degree(b); });
        const Vertices& candidates = graph_.neighbours(rarest);
        graph_.work += Work(2 * (around.size() + candidates.size()));
        const auto twin = std::find_if(candidates.begin(), candidates.end(), [&](int u) {
            return u != v && graph_.degree(u) == graph_.degree(v) && graph_.neighbours(u) == around;
        });
        if (twin == candidates.end())
            return;
        const int other = *twin;
        if (!equal_)
            return absorb(v, other);
        if (graph_.adjacent(around[0], around[1]) || graph_.adjacent(around[0], around[2]) ||
            graph_.adjacent(around[1], around[2]))
            take(v), take(other);
        else
            fold({v, other}, around);
    }

    bool remove_unconfined() {
        bool removed = false;
        for (int v = 0; v < graph_.size() && affordable(); ++v)
            if (graph_.alive(v) && is_unconfined(v))
                graph_.remove(v), drain(), removed = true;
        return removed;
    }

    // Xiao and Nagamochi: suppose every maximum set contains v, and grow the set S that they all must then contain.
    // A vertex with one neighbour in S could replace it, so one of its neighbours outside N[S] is in each such set.
    bool is_unconfined(int v) {
        ++stamp_;
        boundary_.clear();
        for (int forced = v, size = 0; forced >= 0 && size < 12; ++size) {
            mark_[forced] = stamp_, hits_[forced] = 2;
            for (int u : graph_.neighbours(forced)) {
                if (mark_[u] != stamp_)
                    mark_[u] = stamp_, hits_[u] = 0, boundary_.push_back(u);
                ++hits_[u];
            }
            forced = -1;
            for (int u : boundary_) {
                if (hits_[u] != 1)
                    continue;
                int outside = 0, witness = -1;
                for (int x : graph_.neighbours(u)) {
                    graph_.work += 2;
                    if (mark_[x] != stamp_ && (witness = x, ++outside > 1))
                        break;
                }
                graph_.work += 10;
                if (outside == 0)
                    return true;
                if (outside == 1)
                    forced = witness;
            }
        }
        return false;
    }

    bool take_lp_ones() {
        const Vertices ones = ones_of_the_edge_lp(graph_, budget_, stop_);
        for (int v : ones)
            take(v);
        return !ones.empty();
    }

    ShrinkingGraph graph_;
    const Rules rules_;
    const bool equal_;  // every rule that is used for equal weights keeps them equal
    const Stop& stop_;
    const Work budget_;
    Work next_poll_ = 0;
    bool stopped_ = false;
    Reduction out_;
    std::vector<int> mark_, hits_, boundary_;
    int stamp_ = 0;
};

}  // namespace

Reduction reduce(const Graph& graph, Rules rules, const Stop& stop) {
    return Reducer(graph, rules, stop).run();
}

Vertices lift(int n, const Vertices& chosen, const std::vector<int>& decisions) {
    std::vector<uint8_t> taken(n);
    for (int v : chosen)
        taken.at(v) = true;
    for (size_t end = decisions.size(); end >= 3; end -= 3) {
        const int witness = decisions[end - 2];
        taken.at(decisions[end - 3]) = witness < 0 || taken.at(witness) == decisions[end - 1];
    }
    Vertices members;
    for (int v = 0; v < n; ++v)
        if (taken[v])
            members.push_back(v);
    return members;
}

}  // namespace bnbstab
