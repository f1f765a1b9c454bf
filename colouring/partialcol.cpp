#include "colouring/local_search.hpp"

namespace bnbstab::colouring {
namespace {

class PartialCol final : public LocalSearch {
public:
    PartialCol(const Graph& graph, Colours start, int k, uint64_t seed)
        : LocalSearch(graph, std::move(start), k, seed), near_(cell(graph.n, 0)), tabu_until_(near_.size()) {
        for (int v = 0; v < graph.n; ++v)
            if (colours_[v] == uncoloured)
                waiting_.push_back(v);
            else
                announce(v, 1);
        fewest_ = int(waiting_.size());
    }

    bool is_solved() const override { return waiting_.empty(); }

    Work step() override {
        ++steps_;
        Work work = 100 + Work(waiting_.size()) * (20 + k_);
        const auto [place, colour] = best_move();
        const int v = waiting_[place];
        waiting_[place] = waiting_.back();
        waiting_.pop_back();
        const int64_t until = steps_ + 1 + tenure(waiting_.size()) + extra_tenure_;
        for (const int u : graph_.neighbours(v))
            if (colours_[u] == colour) {
                work += announce(u, -1);
                colours_[u] = uncoloured;
                tabu_until_[cell(u, colour)] = until;
                waiting_.push_back(u);
            }
        colours_[v] = colour;
        fewest_ = std::min(fewest_, int(waiting_.size()));
        react();
        return work + graph_.degree(v) + announce(v, 1);
    }

private:
    // A place in the waiting list, and a colour.
    std::pair<int, int> best_move() {
        const int record = fewest_ - int(waiting_.size()) + 1;  // ousting fewer lifts the tabu
        int least = graph_.n;
        ties_.clear();
        for (int place = 0; place < int(waiting_.size()); ++place) {
            const size_t first = cell(waiting_[place], 0);
            for (int colour = 0; colour < k_; ++colour) {
                const int ousted = near_[first + colour];
                if (ousted > least || (tabu_until_[first + colour] >= steps_ && ousted >= record))
                    continue;
                if (ousted < least)
                    ties_.clear();
                least = ousted;
                ties_.emplace_back(place, colour);
            }
        }
        if (ties_.empty())
            ties_.emplace_back(0, random_.below(k_));
        return ties_[random_.below(ties_.size())];
    }

    // The tenure grows while the number of waiting vertices hardly moves, which shows that the search is trapped.
    void react() {
        constexpr int period = 2000, least_swing = 2, growth = 5;
        low_ = std::min(low_, waiting_.size());
        high_ = std::max(high_, waiting_.size());
        if (steps_ % period)
            return;
        extra_tenure_ = high_ - low_ <= least_swing ? extra_tenure_ + growth : std::max(extra_tenure_ - 1, 0);
        low_ = high_ = waiting_.size();
    }

    Work announce(int v, int change) {
        const int colour = colours_[v];
        for (const int u : graph_.neighbours(v))
            near_[cell(u, colour)] += change;
        return graph_.degree(v);
    }

    std::vector<int> near_;  // by vertex and colour: the neighbours that have it
    std::vector<int64_t> tabu_until_;
    Vertices waiting_;
    std::vector<std::pair<int, int>> ties_;
    int64_t steps_ = 0;
    int fewest_ = 0, extra_tenure_ = 0;
    size_t low_ = 0, high_ = 0;
};

}  // namespace

std::unique_ptr<LocalSearch> partialcol(const Graph& graph, Colours start, int k, uint64_t seed) {
    return std::make_unique<PartialCol>(graph, std::move(start), k, seed);
}

}  // namespace bnbstab::colouring
