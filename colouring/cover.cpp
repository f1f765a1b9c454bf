#include "colouring/cover.hpp"

#include "common/random.hpp"

namespace bnbstab::colouring {
namespace {

struct CoverSearch {
    struct Candidate {
        std::span<const int> members;
        Weight shortfall = 0;
    };

    // False if the budget ran out, or a cover was found.
    bool exhaust(const std::vector<Candidate>& offered, size_t first, Weight slack, int used) {
        if (std::ranges::find(colours, uncoloured) == colours.end()) {
            result.colours = colours;
            return false;
        }
        if (used == k)
            return true;
        if (result.work > budget || stop.reached())
            return false;
        ++result.nodes;
        std::vector<Candidate> candidates = affordable(std::span(offered).subspan(first), slack);
        const int v = rarest_vertex();
        const auto holding = std::stable_partition(candidates.begin(), candidates.end(), [&](const Candidate& set) {
            return std::ranges::find(set.members, v) != set.members.end();
        });
        std::ranges::stable_sort(candidates.begin(), holding, {}, &Candidate::shortfall);
        for (size_t i = 0; i < size_t(holding - candidates.begin()); ++i) {
            repaint(candidates[i], uncoloured, used);
            if (!exhaust(candidates, i + 1, slack - candidates[i].shortfall, used + 1))
                return false;
            repaint(candidates[i], used, uncoloured);
        }
        return true;
    }

    // Also counts those that hold each vertex.
    std::vector<Candidate> affordable(std::span<const Candidate> offered, Weight slack) {
        std::vector<Candidate> kept;
        std::ranges::fill(counts, 0);
        result.work += 200 + 3 * graph.n;
        for (Candidate set : offered) {
            set.shortfall = heaviest;
            for (const int v : set.members)
                set.shortfall -= colours[v] == uncoloured ? graph.weights[v] : 0;
            result.work += 10 + 2 * Work(set.members.size());
            if (set.shortfall > slack)
                continue;
            kept.push_back(set);
            for (const int v : set.members)
                ++counts[v];
        }
        return kept;
    }

    int rarest_vertex() const {
        int rarest = -1;
        for (int v = 0; v < graph.n; ++v)
            if (colours[v] == uncoloured && (rarest < 0 || counts[v] < counts[rarest]))
                rarest = v;
        return rarest;
    }

    void repaint(const Candidate& set, int from, int to) {
        for (const int v : set.members)
            if (colours[v] == from)
                colours[v] = to;
    }

    const Graph& graph;
    Weight heaviest;
    int k;
    Work budget;
    const Stop& stop;
    Colours colours = Colours(graph.n, uncoloured);
    std::vector<int> counts = std::vector<int>(graph.n);
    Cover result = {};
};

}  // namespace

Cover cover_by_sets(const Graph& graph, const Vertices& members, const std::vector<int>& sizes, Weight heaviest, int k,
                    Work budget, uint64_t seed, const Stop& stop) {
    std::vector<CoverSearch::Candidate> sets;
    size_t first = 0;
    for (const int size : sizes) {
        sets.push_back({std::span(members).subspan(first, size)});
        first += size;
    }
    Random(seed).shuffle(sets);
    CoverSearch search{graph, heaviest, k, budget, stop};
    search.result.is_complete = search.exhaust(sets, 0, k * heaviest - graph.weight_of(first_vertices(graph.n)), 0);
    return search.result;
}

}  // namespace bnbstab::colouring
