#pragma once

// Searches for a colouring with k colours. Each starts from a proper colouring in which some vertices are `uncoloured`.

#include <memory>

#include "colouring/greedy.hpp"
#include "common/random.hpp"

namespace bnbstab::colouring {

class LocalSearch {
public:
    LocalSearch(const Graph& graph, Colours start, int k, uint64_t seed)
        : graph_(graph), k_(k), colours_(std::move(start)), random_(seed) {}
    virtual ~LocalSearch() = default;

    // Goes on until it has a proper colouring, or has spent the budget. Returns the work.
    Work advance(Work budget, const Stop& stop) {
        constexpr Work work_a_poll = 1'000'000;
        Work work = 0;
        while (work < budget && !is_solved() && !stop.reached())
            for (const Work poll = std::min(budget, work + work_a_poll); work < poll && !is_solved();)
                work += step();
        return work;
    }
    virtual bool is_solved() const = 0;
    virtual Work step() = 0;
    const Colours& colours() const { return colours_; }

protected:
    size_t cell(int v, int colour) const { return size_t(v) * k_ + colour; }
    // Galinier and Hao's rule.
    int tenure(size_t faults) { return random_.below(10) + int(faults * 6 / 10); }

    Graph graph_;
    int k_;
    Colours colours_;
    Random random_;
};

// Hertz and de Werra, "Using tabu search techniques for graph coloring": recolours an end of a conflicting edge.
class TabuCol final : public LocalSearch {
public:
    TabuCol(const Graph& graph, Colours start, int k, uint64_t seed);

    // The start may have conflicts here.
    Work restart(Colours start);
    bool is_solved() const override { return conflicts_ == 0; }
    Work step() override;
    int64_t conflicts() const { return conflicts_; }
    int64_t steps() const { return steps_; }

private:
    void recolour(int v, int colour);
    void update_listing(int v);

    std::vector<int> near_;  // by vertex and colour: the neighbours that have it
    std::vector<int> tabu_until_;
    Vertices conflicting_;
    std::vector<int> places_;  // in that list, or -1
    std::vector<std::pair<int, int>> ties_;
    int64_t conflicts_ = 0, fewest_ = 0;
    int steps_ = 0;
};

std::unique_ptr<LocalSearch> tabucol(const Graph& graph, Colours start, int k, uint64_t seed);

// Blöchliger and Zufferey, "A graph coloring heuristic using partial solutions and a reactive tabu scheme": colours a
// vertex and uncolours the neighbours in its way.
std::unique_ptr<LocalSearch> partialcol(const Graph& graph, Colours start, int k, uint64_t seed);

// The same move, guided by weights that grow on the vertices that are often uncoloured. Crombez, da Fonseca, Fontan and
// others, "Conflict optimization for binary CSP applied to minimum partition into plane subgraphs and graph coloring".
// The vertices of `clique` keep their colours, which loses no colouring.
std::unique_ptr<LocalSearch> weighting(const Graph& graph, Colours start, int k, uint64_t seed, const Vertices& clique);

// Moalic and Gondran, "Variations on memetic algorithms for graph coloring problems": two parents, crossed class by
// class and improved by TabuCol.
std::unique_ptr<LocalSearch> head(const Graph& graph, Colours start, int k, uint64_t seed);

}  // namespace bnbstab::colouring
