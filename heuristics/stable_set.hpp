#pragma once

// A stable set under the moves of local search.

#include "common/graph.hpp"
#include "common/random.hpp"

namespace bnbstab {

class StableSet {
public:
    static constexpr Work flip_work = 40;
    static constexpr Work refill_work = 25;
    static constexpr Work arc_work = 2;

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
            work += refill_work + arc_work * Work(around.size());
        }
        if (before - weight > allowed)
            for (; !trail_.empty(); trail_.pop_back())
                flip(trail_.back());
    }

    // The vertices that the latest `push_and_refill` has moved in or out.
    const Vertices& trail() const { return trail_; }

    // Copies only what changed, so that a run of improvements on a large graph stays linear.
    void save() {
        for (int v : changes_) {
            saved_[v] = inside_[v];
            changed_[v] = false;
        }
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
        if (!changed_[v]) {
            changed_[v] = true;
            changes_.push_back(v);
        }
        work += flip_work + arc_work * graph_.degree(v);
    }

    const Graph& graph_;
    std::vector<Weight> loss_;
    std::vector<uint8_t> inside_;
    std::vector<uint8_t> saved_;
    std::vector<uint8_t> changed_;
    Vertices changes_;
    Vertices trail_;
};

}  // namespace bnbstab
