#include "exact/cliques/clique_core.hpp"

#include <cmath>
#include <utility>

#include "common/isa.hpp"
#include "exact/bitset/search.hpp"
#include "exact/cliques/narrowing.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(BitMatrix narrow_to_non_edges(const BitMatrix&, const Weight*, Vertices&, Weight, Work&))

BitMatrix narrow_to_non_edges(const BitMatrix& edges, const Weight* weights, Vertices& members, Weight room,
                              Work& work) {
    return BNBSTAB_DISPATCH_UP_TO_AVX2(narrow_to_non_edges(edges, weights, members, room, work));
}

namespace {

// After this many searches have run out, the graph has a dense core that is better left to the full solver. Later
// searches get a fraction of the budget, which still settles the sparse vertices around that core.
constexpr int max_failures = 100;
constexpr int impatience = 25;

constexpr int most_seeds = 24;             // of greedy cliques, among the highest degrees and again in the densest core
constexpr Work seeding_work = 8'000'000;   // after which no further one is begun
constexpr int most_turns_in_bits = 16384;  // 32 MB
constexpr Work ordering_work_an_arc = 4, work_a_pair = 2;

// No clique has more vertices than there are of its degree.
Weight bound_by_degrees(const Graph& graph) {
    Vertices of_degree(graph.n);
    for (int v = 0; v < graph.n; ++v)
        ++of_degree[graph.degree(v)];
    int size = graph.n;
    for (int at_least = 0; size > 0 && (at_least += of_degree[size - 1]) < size;)
        --size;
    std::vector<Weight> weights(graph.weights, graph.weights + graph.n);
    std::ranges::nth_element(weights, weights.begin() + size, std::greater());
    return std::accumulate(weights.begin(), weights.begin() + size, Weight(0));
}

}  // namespace

CliqueSweep::CliqueSweep(const Graph& graph, bool with_proof, Work budget_a_search, int max_kept)
    : graph_(graph),
      with_proof_(with_proof),
      budget_a_search_(budget_a_search),
      max_kept_(max_kept),
      first_bound_(bound_by_degrees(graph)),
      position_(graph.n, -1),
      is_kept_(graph.n) {
    Vertices seeds = first_vertices(graph.n);
    const int count = std::min(most_seeds, graph.n);
    std::ranges::partial_sort(seeds, seeds.begin() + count, {}, [&](int v) { return std::pair(-graph.degree(v), v); });
    for (int k = 0; k < count && work < seeding_work; ++k)
        grow_clique_from(seeds[k]);
}

// The neighbours are tried in the order of the weight that each shares with the seed's neighbourhood.
void CliqueSweep::grow_clique_from(int seed) {
    if (!graph_.weights[seed] || std::ranges::count(best, seed))
        return;
    Vertices& joined = position_;  // for each neighbour, the members that it is joined to
    for (const int v : graph_.neighbours(seed))
        joined[v] = graph_.weights[v] ? 0 : -1;
    std::vector<std::pair<Weight, int>> ranked;
    for (const int v : graph_.neighbours(seed)) {
        Weight shared = graph_.weights[v];
        for (const int u : graph_.neighbours(v))
            shared += graph_.weights[u] * (joined[u] >= 0);
        ranked.emplace_back(-shared, v);
        work += 2 * graph_.degree(v);
    }
    std::ranges::sort(ranked);
    Vertices clique{seed};
    for (const auto& [shared, v] : ranked)
        if (joined[v] + 1 == int(clique.size())) {
            clique.push_back(v);
            for (const int u : graph_.neighbours(v))
                joined[u] += joined[u] >= 0;
        }
    for (const int v : graph_.neighbours(seed))
        joined[v] = -1;
    if (const Weight weight = graph_.weight_of(clique); weight > best_weight_) {
        best = std::move(clique);
        best_weight_ = weight;
    }
}

// Batagelj and Zaveršnik's bins: the vertices stay sorted by their remaining degree.
void CliqueSweep::order_by_degeneracy(const Stop& stop) {
    const int n = graph_.n;
    Vertices degree(n), bin_start(n + 1), place(n), order(n);
    for (int v = 0; v < n; ++v)
        ++bin_start[degree[v] = graph_.degree(v)];
    std::partial_sum(bin_start.begin(), bin_start.end(), bin_start.begin());
    for (int v = n - 1; v >= 0; --v)
        order[place[v] = --bin_start[degree[v]]] = v;
    for (int next = 0; next < n; ++next) {
        if (next % vertices_between_polls == 0)
            stop.check();
        const int v = order[next];
        for (const int u : graph_.neighbours(v))
            if (degree[u] > degree[v]) {
                const int first = bin_start[degree[u]--]++, other = order[first];
                order[place[other] = place[u]] = other;
                order[place[u] = first] = u;
            }
    }
    vertex_of_.assign(order.rbegin(), order.rend());
    starts_.assign(1, 0);
    earlier_.resize(graph_.arcs() / 2 + 1);
    weights_.clear();
    for (int v = 0; v < n; ++v)
        place[v] = graph_.weights[v] ? n - 1 - place[v] : n;
    for (int turn = 0; turn < n; ++turn) {
        if (turn % vertices_between_polls == 0)
            stop.check();
        int64_t end = starts_.back();
        for (const int u : graph_.neighbours(vertex_of_[turn])) {
            earlier_[end] = place[u];
            end += place[u] < turn;
        }
        starts_.push_back(end);
        weights_.push_back(graph_.weights[vertex_of_[turn]]);
    }
    work += ordering_work_an_arc * graph_.arcs();
}

// A clique has one vertex of each colour at most. A proof knows only the total weight of a neighbourhood.
void CliqueSweep::bound_neighbourhoods(const Stop& stop) {
    const int n = graph_.n;
    Vertices colour(n);
    std::vector<Weight> heaviest(n + 1);
    bounds_ = weights_;
    size_t widest = 0;
    for (int turn = 0; turn < n; ++turn) {
        if (turn % vertices_between_polls == 0)
            stop.check();
        for (const int other : earlier(turn)) {
            Weight& known = heaviest[colour[other]];
            bounds_[turn] += with_proof_ ? weights_[other] : std::max<Weight>(weights_[other] - known, 0);
            known = std::max(known, weights_[other]);
        }
        while (heaviest[colour[turn]])
            ++colour[turn];
        for (const int other : earlier(turn))
            heaviest[colour[other]] = 0;
        bounds_[turn] *= weights_[turn] > 0;
        widest = std::max(widest, earlier(turn).size());
    }
    later_bounds_.assign(n + 1, 0);
    for (int turn = n - 1; turn >= 0; --turn)
        later_bounds_[turn] = std::max(later_bounds_[turn + 1], bounds_[turn]);
    // A row of bits is quicker than the lists only while it has fewer words than the neighbourhood has vertices.
    if (!with_proof_ && later_bounds_[0] > best_weight_)
        first_turns_ = BitMatrix(int(std::min<size_t>({size_t(n), most_turns_in_bits, 64 * widest})));
    work += ordering_work_an_arc * graph_.arcs() / 2;
}

bool CliqueSweep::advance(Work budget, const Stop& stop) {
    const Work last = work + budget;
    if (!is_ordered_) {
        const Stop never(INFINITY);
        try {
            order_by_degeneracy(with_proof_ ? never : stop);
            const Work seeded = work + seeding_work;
            for (int turn = 0; turn < std::min(most_seeds, graph_.n) && work < seeded; ++turn)
                grow_clique_from(vertex_of_[turn]);
            bound_neighbourhoods(with_proof_ ? never : stop);
        } catch (const Stopped&) {
            return false;
        }
        is_ordered_ = true;
    }
    while (next_turn_ < graph_.n && work < last && settle(next_turn_, stop))
        ++next_turn_;
    return has_ended();
}

// Deals with the cliques that this turn completes, unless it is stopped.
bool CliqueSweep::settle(int turn, const Stop& stop) {
    if (weights_[turn] > best_weight_)
        improve(turn, {});
    if (bounds_[turn] <= best_weight_)
        return true;
    if (stop.reached())
        return false;
    const auto others = earlier(turn);
    const int fresh = 1 + int(std::ranges::count_if(others, [&](int other) { return !is_kept_[other]; }));
    const Work short_budget = failures_ < max_failures ? budget_a_search_ : budget_a_search_ / impatience;
    const Work budget = kept_count_ + fresh > max_kept_ ? INT64_MAX : short_budget;
    if (others.size() <= max_search_order &&
        (with_proof_ ? search_with_proof(turn, budget, stop) : search_on_bits(turn, budget, stop)))
        return true;
    if (stop.reached())
        return false;
    ++failures_;
    kept_count_ += fresh;
    kept_bound_ = std::max(kept_bound_, bounds_[turn]);
    is_kept_[turn] = true;
    for (const int other : others)
        is_kept_[other] = true;
    return true;
}

BitMatrix CliqueSweep::edges_among(std::span<const int> turns) {
    BitMatrix edges(int(turns.size()));
    for (int i = 0; i < edges.order(); ++i)
        position_[turns[i]] = i;
    for (int i = 0; i < edges.order(); ++i) {
        for (const int other : earlier(turns[i]))
            if (const int j = position_[other]; j >= 0) {
                edges.set(i, j);
                edges.set(j, i);
            }
        work += work_a_pair * std::ssize(earlier(turns[i]));
    }
    for (const int turn : turns)
        position_[turn] = -1;
    return edges;
}

// The lists are in the order of the vertices, as the scope of a proof is.
bool CliqueSweep::search_with_proof(int turn, Work budget, const Stop& stop) {
    const auto others = earlier(turn);
    const BitMatrix edges = edges_among(others);
    OwnedGraph complement;
    for (int i = 0; i < edges.order(); ++i) {
        for (int j = 0; j < edges.order(); ++j)
            if (i != j && !edges.has(i, j))
                complement.indices.push_back(j);
        complement.indptr.push_back(std::ssize(complement.indices));
        complement.weights.push_back(weights_[others[i]]);
    }
    SearchResult result = solve_exactly(complement.view(), best_weight_ - weights_[turn], budget, stop, true);
    work += result.work + work_a_pair * edges.order() * edges.order();
    for (int& member : result.best)
        member = others[member];
    if (result.improved)
        improve(turn, result.best);
    if (result.open.empty())
        proofs_.emplace_back(vertex_of_[turn], std::move(result.records));
    return result.open.empty();
}

bool CliqueSweep::search_on_bits(int turn, Work budget, const Stop& stop) {
    const Weight room = best_weight_ - weights_[turn];
    Vertices members(earlier(turn).begin(), earlier(turn).end());
    std::ranges::sort(members);
    std::vector<Weight> weights;
    const auto gather_weights = [&] {
        weights.clear();
        for (const int member : members)
            weights.push_back(weights_[member]);
    };
    BitMatrix non_edges;
    if (turn <= first_turns_.order() && turn <= 64 * std::ssize(members)) {
        for (; turns_in_bits_ < turn; work += work_a_pair * std::ssize(earlier(turns_in_bits_++)))
            for (const int other : earlier(turns_in_bits_)) {
                first_turns_.set(turns_in_bits_, other);
                first_turns_.set(other, turns_in_bits_);
            }
        non_edges = narrow_to_non_edges(first_turns_, weights_.data(), members, room, work);
    } else {
        gather_weights();
        Vertices places = first_vertices(int(members.size()));
        non_edges = narrow_to_non_edges(edges_among(members), weights.data(), places, room, work);
        for (int& place : places)
            place = members[place];
        members = std::move(places);
    }
    if (members.empty())
        return true;
    gather_weights();
    SearchResult result = search_exactly(non_edges, weights.data(), room, {.budget = budget}, stop);
    work += result.work;
    for (int& member : result.best)
        member = members[member];
    if (result.improved)
        improve(turn, result.best);
    return result.open.empty();
}

void CliqueSweep::improve(int turn, std::span<const int> others) {
    best = {vertex_of_[turn]};
    for (const int other : others)
        best.push_back(vertex_of_[other]);
    best_weight_ = graph_.weight_of(best);
}

Weight CliqueSweep::bound() const {
    if (!is_ordered_)
        return first_bound_;
    const Weight bound = std::max({best_weight_, kept_bound_, later_bounds_[next_turn_]});
    return with_proof_ ? bound : std::min(bound, first_bound_);
}

Vertices CliqueSweep::kept() const {
    Vertices kept = best;
    for (int turn = 0; turn < next_turn_; ++turn)
        if (is_kept_[turn])
            kept.push_back(vertex_of_[turn]);
    std::ranges::sort(kept);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    return kept;
}

Bytes CliqueSweep::take_records() {
    if (!with_proof_)
        return {};
    std::ranges::sort(proofs_);
    Vertices searched;
    for (const auto& [v, proof] : proofs_)
        searched.push_back(v);
    Bytes records;
    RecordWriter(records, "sweep")
        .array("order", Vertices(vertex_of_.rbegin(), vertex_of_.rend()))
        .array("searched", searched)
        .array("core", has_ended() ? kept() : Vertices())
        .finish();
    for (auto& [v, proof] : proofs_)
        records += std::exchange(proof, {});
    return records;
}

}  // namespace bnbstab
