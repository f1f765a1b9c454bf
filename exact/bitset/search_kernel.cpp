#include <bit>
#include <cstring>
#include <limits>
#include <memory>
#include <utility>

#include "common/isa.hpp"
#include "common/random.hpp"
#include "exact/bitset/search.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

#include "exact/bitset/bits.inc"
#include "exact/bitset/ordering.inc"

#include "exact/bitset/cover.inc"
#include "exact/bitset/propagation.inc"

// Scratch space is kept for each thread, since many searches are tiny.
template <class T>
T& scratch() {
    thread_local const std::unique_ptr<T> instance(new T);
    return *instance;
}

class Search {
public:
    SearchResult result;
    double estimate = 0;
    int pieces = 0;

    Search(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop, Random* diver)
        : graph_(graph),
          unit_(graph.n && graph.has_equal_weights() ? graph.weights[0] : 0),
          best_(target),
          budget_(budget),
          max_nodes_(max_nodes),
          stop_(stop),
          diver_(diver) {}

    template <int Words = 1>
    void run() {
        if constexpr (64 * Words < max_search_order)
            if (graph_.n > 64 * Words)
                return run < Words<16 ? 2 * Words : 4 * Words>();
        BitGraph<Words> input{
            std::vector<Bits<Words>>(graph_.n), {graph_.weights, graph_.weights + graph_.n}, first_vertices(graph_.n)},
            ordered;
        for (int v = 0; v < graph_.n; ++v)
            for (int u : graph_.neighbours(v))
                input.adjacent[v].set(u);
        renumber(input, input.all(), ordered, result.work);
        if (!diver_)
            return visit(ordered, ordered.all(), 0, true);
        for (dives_ = 0; dives_ < 3 || !spent(); ++dives_) {
            stop_.check();
            copies_ = 1, counted_ = result.work;
            visit(ordered, ordered.all(), 0, true);
        }
        estimate /= dives_;
    }

private:
    bool spent() {
        if (result.work >= next_poll_) {
            next_poll_ = result.work + 1'000'000;
            if (stop_.reached())
                budget_ = 0;
        }
        const Work grace = pieces ? budget_ / 8 * std::min<Work>(taken_.size(), 6) : 0;
        return result.work - grace >= budget_ || !result.open.empty();
    }

    template <int Words>
    void visit(const BitGraph<Words>& graph, Bits<Words> set, Weight value, bool renumbered) {
        if (!diver_ && !renumbered && (result.nodes >= max_nodes_ || spent()))
            return leave_open(graph, set);
        result.nodes += !renumbered || !result.nodes;
        if (value > best_ && !diver_)
            best_ = value, result.best = taken_, result.improved = true;
        Bits<Words> branches = branching_set(graph, set, std::max<Weight>(best_ - value, 0));
        const int count = branches.count();
        if (diver_)
            estimate += copies_ * double(result.work - counted_), counted_ = result.work;
        if (!count)
            return;
        // A better order pays for itself only above a subtree of some size.
        if (!renumbered && count >= 6 && value < best_)
            return visit_renumbered<Words>(graph, set, value);
        int skipped = 0;
        if (diver_)
            skipped = diver_->below(count), copies_ *= count;
        for (int w = Words - 1; w >= 0; --w)
            while (branches.words[w]) {
                const int v = 64 * w + 63 - __builtin_clzll(branches.words[w]);
                branches.reset(v), set.reset(v);
                if (skipped-- > 0)
                    continue;
                taken_.push_back(graph.original[v]);
                visit(graph, set - graph.adjacent[v], value + graph.weight[v], false);
                taken_.pop_back();
                if (diver_)
                    return;
                if (!result.open.empty() && (!taken_.empty() || --pieces <= 0))
                    return branches.any() ? leave_open(graph, set) : void();
            }
    }

    template <int To, int From>
    void visit_renumbered(const BitGraph<From>& graph, const Bits<From>& set, Weight value) {
        if constexpr (To > 1)
            if (constexpr int half = To > 16 ? To / 4 : To / 2; set.count() <= 64 * half)
                return visit_renumbered<half>(graph, set, value);
        BitGraph<To> smaller;
        renumber(graph, set, smaller, result.work);
        visit(smaller, smaller.all(), value, true);
    }

    // Every stable set in `set` that weighs more than `room` has a vertex among those returned.
    template <int Words>
    Bits<Words> branching_set(const BitGraph<Words>& graph, const Bits<Words>& set, Weight room) {
        if (!unit_)
            return cover_weights(graph, set, room, result.work);
        const int size = set.count(), limit = int(std::min<Weight>(room / unit_, size));
        Cliques<Words>& cliques = scratch<Cliques<Words>>();
        Bits<Words> left = cliques.grow(graph, set, limit);
        result.work += 30 + size * (5 + Words);
        if (limit < 2 || !left.any())
            return left;
        cliques.exchange(graph, set, left);
        result.work += size * (3 + Words);
        const int outside = left.count(), lanes = limit + std::min(outside, 6);
        if (!outside)
            return left;
        if (size - outside > 5 * limit)
            absorb<uint16_t>(graph, set, cliques, left, lanes);
        else
            absorb<uint8_t>(graph, set, cliques, left, lanes);
        return left;
    }

    // Only the row lengths that suit a word size are compiled. A row that is too short weakens the bound, no more.
    template <class Lane, int Words, int Bytes = std::max(32, 8 * Words)>
    void absorb(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques, Bits<Words>& left,
                int lanes) {
        using Fitting = Propagator<Lane, Bytes>;
        if constexpr (Bytes < std::min(sizeof(Lane) == 1 ? 512 : 128, 32 * Words))
            if (lanes > Fitting::capacity)
                return absorb<Lane, Words, 2 * Bytes>(graph, set, cliques, left, lanes);
        scratch<Fitting>().absorb(graph, set, cliques, left, result.work);
    }

    template <int Words>
    void leave_open(const BitGraph<Words>& graph, const Bits<Words>& set) {
        Vertices free(set.count());
        set.list(free.data());
        for (int& v : free)
            v = graph.original[v];
        std::sort(free.begin(), free.end());
        result.open.push_back({taken_, std::move(free)});
    }

    const Graph& graph_;
    const Weight unit_;  // the common weight, or 0
    Weight best_;
    Work budget_, next_poll_ = 0;
    const int64_t max_nodes_;
    const Stop& stop_;
    Vertices taken_;

    Random* diver_;  // set when estimating: each node then visits one child, which stands for `copies_`
    double copies_ = 1;
    Work counted_ = 0;
    int dives_ = 0;
};

}  // namespace

SearchResult search_exactly(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                            int pieces) {
    Search search(graph, target, budget, max_nodes, stop, nullptr);
    search.pieces = pieces;
    search.run();
    return std::move(search.result);
}

double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop) {
    Random random(seed);
    Search search(graph, target, budget, 0, stop, &random);
    search.run();
    return search.estimate;
}

BNBSTAB_KERNEL_END
