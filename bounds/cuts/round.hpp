#pragma once

#include <algorithm>

#include "bounds/cuts/cut.hpp"
#include "common/graph.hpp"
#include "common/random.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// One round of separation: the point to cut off, and what every separator needs beside it.
class Round {
public:
    const Graph graph;
    const AdjacencyMatrix adjacent;
    const int limit;         // cuts of one family
    const float threshold;   // the least violation, relative to a cut's norm
    const bool homogeneous;  // only cuts with no constant term, which also hold for sums and multiples of ssᵀ
    Random random;
    const Stop& stop;

    // `moments` is X, n × n, with x on its diagonal.
    Round(const Graph& graph, const double* moments, int limit, double threshold, bool homogeneous, uint64_t seed,
          const Stop& stop)
        : graph(graph),
          adjacent(graph),
          limit(limit),
          threshold(float(threshold)),
          homogeneous(homogeneous),
          random(seed),
          stop(stop),
          moments_(moments, moments + size_t(graph.n) * graph.n),
          x_(graph.n) {
        for (int v = 0; v < graph.n; ++v)
            x_[v] = row(v)[v];
    }

    const float* row(int v) const { return moments_.data() + size_t(v) * graph.n; }
    const float* x() const { return x_.data(); }

    // The moments of (rhs − a·x)·x_v for every v; returns that of rhs − a·x itself.
    float multiply(const Inequality& factor, float* out) const {
        const float rhs = float(factor.rhs);
        float slack = rhs;
        for (int v = 0; v < graph.n; ++v)
            out[v] = rhs * x_[v];
        for (const Term& term : factor.terms) {
            const float coefficient = float(term.coefficient), *moments = row(term.vertex);
            slack -= coefficient * x_[term.vertex];
            for (int v = 0; v < graph.n; ++v)
                out[v] -= coefficient * moments[v];
        }
        return slack;
    }

    // Calls visit(point) with x conditioned on each x_k = 1 and each x_k = 0, and with x itself. An inequality that
    // such a point violates gives a violated product.
    template <class Visit>
    void for_each_conditional(Visit visit) const {
        std::vector<float> point(graph.n);
        const auto condition = [&](const Inequality& factor) {
            const float mass = multiply(factor, point.data());
            if (mass < threshold)
                return;
            for (float& value : point)
                value /= mass;
            visit(point.data());
        };
        if (!homogeneous)
            condition(Inequality::one());
        for (int k = 0; k < graph.n; ++k) {
            stop.check();
            condition(Inequality::at_least_zero(k));
            if (!homogeneous)
                condition(Inequality::at_most_one(k));
        }
    }

private:
    std::vector<float> moments_, x_;
};

// The `limit` items with the highest scores. Ties go to the earlier item, so that the choice is the same everywhere.
template <class Item>
class Best {
public:
    Best(int limit, float threshold) : limit_(limit), threshold_(threshold) {}

    float threshold() const { return threshold_; }

    void offer(float score, Item item) {
        if (!(score > threshold_))
            return;
        items_.push_back({score, offered_++, std::move(item)});
        if (items_.size() >= 2 * limit_ + 8)
            trim();
    }

    template <class Visit>
    void for_each(Visit visit) {
        trim();
        for (Scored& scored : items_)
            visit(scored.score, scored.item);
    }

private:
    struct Scored {
        float score;
        size_t arrival;
        Item item;
    };

    void trim() {
        std::sort(items_.begin(), items_.end(), [](const Scored& a, const Scored& b) {
            return a.score != b.score ? a.score > b.score : a.arrival < b.arrival;
        });
        if (items_.size() <= limit_)
            return;
        threshold_ = items_[limit_].score;
        items_.erase(items_.begin() + limit_, items_.end());
    }

    size_t limit_, offered_ = 0;
    float threshold_;
    std::vector<Scored> items_;
};

}  // namespace bnbstab
