#include <deque>

#include "colouring/local_search.hpp"

namespace bnbstab::colouring {
namespace {

// Of the times that a vertex was ousted, for its weight. Around a pinned clique the steep one measured better.
constexpr double gentle_exponent = 1.2, steep_exponent = 2;
constexpr float pinned_weight = 1e30f;

class Weighting final : public LocalSearch {
public:
    Weighting(const Graph& graph, Colours start, int k, uint64_t seed, const Vertices& clique)
        : LocalSearch(graph, std::move(start), k, seed),
          exponent_(clique.empty() ? gentle_exponent : steep_exponent),
          oustings_(graph.n),
          weights_(graph.n, 1),
          costs_(k + 1) {
        for (const int v : clique)
            weights_.at(v) = pinned_weight;
        for (int v = 0; v < graph.n; ++v)
            if (colours_[v] == uncoloured)
                waiting_.push_back(v);
    }

    bool is_solved() const override { return waiting_.empty(); }

    Work step() override {
        const int v = waiting_.front();
        waiting_.pop_front();
        const int colour = colours_[v] = cheapest_colour(v);
        for (const int u : graph_.neighbours(v))
            if (colours_[u] == colour) {
                colours_[u] = uncoloured;
                weights_[u] = float(1 + std::pow(double(++oustings_[u]), exponent_));
                waiting_.push_back(u);
            }
        return 80 + 2 * graph_.degree(v) + 3 * k_;
    }

private:
    int cheapest_colour(int v) {
        constexpr float noise = 0.5f;
        std::ranges::fill(costs_, 0.f);
        float* costs = costs_.data() - uncoloured;
        for (const int u : graph_.neighbours(v))
            costs[colours_[u]] += weights_[u];
        int best = 0;
        float least = INFINITY;
        for (int i = 0, colour = random_.below(k_); i < k_; ++i, colour = colour + 1 == k_ ? 0 : colour + 1) {
            if (costs[colour] >= least)
                continue;
            const float cost = costs[colour] * (1 + noise * float(random_.uniform()));
            if (cost < least) {
                least = cost;
                best = colour;
            }
        }
        return best;
    }

    const double exponent_;
    std::deque<int> waiting_;
    std::vector<int64_t> oustings_;
    std::vector<float> weights_, costs_;
};

}  // namespace

std::unique_ptr<LocalSearch> weighting(const Graph& graph, Colours start, int k, uint64_t seed,
                                       const Vertices& clique) {
    return std::make_unique<Weighting>(graph, std::move(start), k, seed, clique);
}

}  // namespace bnbstab::colouring
