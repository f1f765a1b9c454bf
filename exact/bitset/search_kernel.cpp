#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <memory>
#include <utility>

#include "common/isa.hpp"
#include "common/platform.hpp"
#include "common/random.hpp"
#include "exact/bitset/search.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

#include "exact/bitset/bits.inc"
#include "exact/bitset/ordering.inc"

#include "exact/bitset/cover.inc"
#include "exact/bitset/lanes.inc"
#include "exact/bitset/propagation.inc"

// Fewer dives say little, but on thousands of vertices one dive may cost many times the budget.
constexpr int min_dives = 3;
constexpr int most_budgets_for_dives = 8;

// A better order pays for itself only above a subtree of some size. A weighted node has more branches for its size.
constexpr int min_branches_to_renumber = 9;
constexpr int min_weighted_branches_to_renumber = 12;

// Propagation needs a lane for each vertex that it absorbs, and seldom absorbs more than this at a small node.
constexpr int spare_lanes = 6;

// Cliques that are larger than this on average often overflow a lane of 8 bits.
constexpr int max_mean_size_for_narrow_lanes = 5;

// The sizes of bitset that are compiled, in words: 1, 2, 4, 8, 16 and 64. Processors without AVX2 are too rare for 2
// and 8.
#if defined(BNBSTAB_X86) && BNBSTAB_VECTOR_BYTES < 32
constexpr int doubled_words = 1;
#else
constexpr int doubled_words = 16;
#endif
constexpr int wider(int words) {
    return words < doubled_words ? 2 * words : 4 * words;
}
constexpr int narrower(int words) {
    return words > doubled_words ? words / 4 : words / 2;
}

// Of the positive ones, or 0 if they differ.
Weight common_weight(std::span<const Weight> weights) {
    const Weight common = weights.empty() ? 0 : std::ranges::max(weights);
    return std::ranges::all_of(weights, [&](Weight weight) { return weight == 0 || weight == common; }) ? common : 0;
}

class Search {
public:
    SearchResult result;
    double estimate = 0;

    // With a `diver`, each node visits one random child, and `estimate` is the result.
    Search(const BitMatrix& edges, const Weight* weights, Weight target, const SearchLimits& limits, const Stop& stop,
           TreeLog* log, Random* diver)
        : edges_(edges),
          weights_(weights),
          unit_(common_weight({weights, size_t(edges.order())})),
          best_(target),
          limits_(limits),
          stop_(stop),
          log_(log),
          diver_(diver) {}

    template <int Words = 1>
    void run() {
        if constexpr (64 * Words < max_search_order)
            if (edges_.order() > 64 * Words)
                return run<wider(Words)>();
        const BitGraph<Words> input = as_bits<Words>(edges_, weights_);
        Bits<Words> useful;
        for (int v = 0; v < input.size(); ++v)
            if (weights_[v] > 0)
                useful.set(v);
        BitGraph<Words> ordered;
        renumber(input, useful, ordered, result.work, log_);
        order_area_ = int64_t(input.size()) * input.size();
        result.nodes = 1;
        if (diver_)
            dive(ordered);
        else
            expand(ordered, ordered.all(), 0, true);
        result.bound = best_;
    }

private:
    template <int Words>
    void dive(const BitGraph<Words>& graph) {
        int dives = 0;
        const auto is_affordable = [&] { return result.work / most_budgets_for_dives < limits_.budget; };
        for (; !dives || (dives < min_dives && is_affordable()) || !spent(); ++dives) {
            stop_.check();
            copies_ = 1;
            counted_ = result.work;
            expand(graph, graph.all(), 0, true);
        }
        estimate /= dives;
    }

    bool spent() {
        if (result.work >= next_poll_)
            poll();
        return limits_.is_spent(result.work, taken_.size()) || !result.open.empty();
    }

    [[gnu::noinline]] void poll() {
        next_poll_ = result.work + work_between_polls;
        if (stop_.reached() || (log_ && log_->is_full()))
            limits_.budget = 0;
    }

    // Bounds the node whose free vertices are `set` and whose taken ones weigh `value`, and visits its branches.
    template <int Words>
    [[gnu::noinline]] void expand(const BitGraph<Words>& graph, Bits<Words> set, Weight value, bool renumbered) {
        if (value > best_ && !diver_) {
            best_ = value;
            result.best = taken_;
            result.improved = true;
            if (value >= limits_.enough)
                limits_.budget = limits_.budget_once_enough(result.work);
        }
        const size_t log_start = log_ ? log_->size() : 0;
        Bits<Words> branches = branching_set(graph, set, std::max<Weight>(best_ - value, 0));
        const int count = branches.count();
        if (diver_) {
            estimate += copies_ * double(result.work - counted_);
            counted_ = result.work;
        }
        const int many = unit_ ? min_branches_to_renumber : min_weighted_branches_to_renumber;
        if (!renumbered && count >= many && value < best_ && may_renumber(set.count())) {
            if (log_)
                log_->truncate(log_start);
            return expand_renumbered<Words>(graph, set, value);
        }
        if (log_)
            log_->branch();
        if (!count)
            return;
        int skipped = 0;
        if (diver_) {
            skipped = diver_->below(count);
            copies_ *= count;
        }
        for (int v; (v = branches.last()) >= 0;) {
            branches.reset(v);
            set.reset(v);
            if (skipped-- > 0)
                continue;
            taken_.push_back(graph.original[v]);
            visit(graph, set - graph.adjacent[v], value + graph.weight[v]);
            taken_.pop_back();
            if (diver_)
                return;
            if (!result.open.empty() && branches.any() && (!taken_.empty() || --limits_.pieces <= 0)) {
                if (log_)
                    log_->rest();
                return leave_open(set.words, graph.original);
            }
        }
    }

    template <int Words>
    void visit(const BitGraph<Words>& graph, const Bits<Words>& set, Weight value) {
        if (!diver_ && (result.nodes >= limits_.max_nodes || spent())) {
            if (log_)
                log_->open();
            return leave_open(set.words, graph.original);
        }
        ++result.nodes;
        expand(graph, set, value, false);
    }

    // The matrices of the nodes under way are limited, here as in a checker.
    bool may_renumber(int64_t size) const { return order_area_ + size * size <= TreeLog::max_order_area; }

    template <int To, int From>
    void expand_renumbered(const BitGraph<From>& graph, const Bits<From>& set, Weight value) {
        const int64_t size = set.count();
        if constexpr (To > 1)
            if (size <= 64 * narrower(To))
                return expand_renumbered<narrower(To)>(graph, set, value);
        BitGraph<To> smaller;
        renumber(graph, set, smaller, result.work, log_);
        order_area_ += size * size;
        expand(smaller, smaller.all(), value, true);
        order_area_ -= size * size;
    }

    // Every stable set in `set` that weighs more than `room` has a vertex among those returned.
    template <int Words>
    Bits<Words> branching_set(const BitGraph<Words>& graph, const Bits<Words>& set, Weight room) {
        if (!unit_)
            return cover_weights(graph, set, room, result.work, log_);
        const int size = set.count();
        const int limit = int(std::min<Weight>(room / unit_, size));
        Cliques<Words>& cliques = scratch<Cliques<Words>>();
        Bits<Words> left = cliques.grow(graph, set, limit);
        result.work += node_work + size * (growing_work + Words);
        if (log_)
            log_->greedy(cliques.count);
        if (limit < 2 || !left.any())
            return left;
        cliques.exchange(graph, set, left, log_);
        result.work += size * (exchanging_work + Words);
        const int outside = left.count();
        if (!outside)
            return left;
        const int lanes = limit + std::min(outside, spare_lanes);
        if (size - outside > max_mean_size_for_narrow_lanes * limit)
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
        constexpr int longest_row = std::min(sizeof(Lane) == 1 ? 512 : 128, 32 * Words);
        if constexpr (Bytes < longest_row)
            if (lanes > Fitting::capacity)
                return absorb<Lane, Words, 2 * Bytes>(graph, set, cliques, left, lanes);
        scratch<Fitting>().absorb(graph, set, cliques, left, result.work, log_);
    }

    [[gnu::noinline, gnu::cold]] void leave_open(std::span<const uint64_t> set, const Vertices& original) {
        Vertices free;
        for (size_t v = 0; v < original.size(); ++v)
            if (set[v / 64] >> v % 64 & 1)
                free.push_back(original[v]);
        std::sort(free.begin(), free.end());
        result.open.push_back({taken_, std::move(free)});
    }

    const BitMatrix& edges_;
    const Weight* const weights_;
    const Weight unit_;  // the common weight, or 0
    Weight best_;
    SearchLimits limits_;
    Work next_poll_ = 0;
    const Stop& stop_;
    TreeLog* const log_;
    Vertices taken_;
    int64_t order_area_ = 0;

    Random* const diver_;
    double copies_ = 1;  // the nodes that the one being visited stands for
    Work counted_ = 0;
};

}  // namespace

SearchResult search_exactly(const BitMatrix& edges, const Weight* weights, Weight target, const SearchLimits& limits,
                            const Stop& stop, TreeLog* log) {
    Search search(edges, weights, target, limits, stop, log, nullptr);
    search.run();
    return std::move(search.result);
}

double estimate_search(const BitMatrix& edges, const Weight* weights, Weight target, Work budget, uint64_t seed,
                       const Stop& stop) {
    Random random(seed);
    Search search(edges, weights, target, {.budget = budget}, stop, nullptr, &random);
    search.run();
    return search.estimate;
}

BNBSTAB_KERNEL_END
