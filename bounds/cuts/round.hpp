#pragma once

#include <algorithm>

#include "bounds/cuts/best.hpp"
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
    const Vertices anchors;  // one vertex of each orbit, if a cut stands for its whole orbit; otherwise all
    const int breadth;       // the order of a graph without symmetry that needs as much separation
    mutable Work work = 0;

    // `moments` is X, n × n, with x on its diagonal.
    Round(const Graph& graph, std::vector<float> moments, Vertices anchors, int breadth, int limit, double threshold,
          bool homogeneous, uint64_t seed, const Stop& stop)
        : graph(graph),
          adjacent(graph),
          limit(limit),
          threshold(float(threshold)),
          homogeneous(homogeneous),
          random(seed),
          stop(stop),
          anchors(std::move(anchors)),
          breadth(breadth),
          moments_(std::move(moments)),
          x_(graph.n) {
        for (int v = 0; v < graph.n; ++v)
            x_[v] = row(v)[v];
        work = 2 * Work(graph.n) * graph.n + graph.arcs();
    }

    bool is_symmetric() const { return int(anchors.size()) < graph.n; }

    // How often a random search should start from each anchor, where there are few.
    int repeats() const { return std::max(1, breadth / std::max(int(anchors.size()), 1)); }

    // For the cuts of one family, scored by their violation.
    template <class Item>
    Best<Item> best(float least_score) const {
        return {limit, least_score, is_symmetric()};
    }

    // Counts a vectorised loop over this many numbers.
    void count_loop(size_t length) const { work += loop_work + Work(length) / numbers_a_work; }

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
        count_loop((factor.terms.size() + 2) * graph.n);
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
        for (size_t turn = 0; turn < anchors.size() * repeats(); ++turn) {
            const int k = anchors[turn % anchors.size()];
            stop.check();
            condition(Inequality::at_least_zero(k));
            if (!homogeneous)
                condition(Inequality::at_most_one(k));
        }
    }

private:
    static constexpr Work loop_work = 8, numbers_a_work = 5;

    std::vector<float> moments_, x_;
};

}  // namespace bnbstab
