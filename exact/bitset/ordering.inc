// Subgraphs on bitsets, and the order of their vertices. Included inside a kernel namespace.

// Counted work, fitted to measured times.
constexpr Work ordering_work_a_vertex = 60;
constexpr int pairs_ordered_a_unit = 8;

// A subgraph, renumbered in the order in which cliques are to be grown.
template <int Words>
struct BitGraph {
    std::vector<Bits<Words>> adjacent;
    std::vector<Weight> weight;
    Vertices original;

    int size() const { return int(original.size()); }
    [[gnu::noinline]] void resize(int size) {
        original.resize(size);
        weight.resize(size);
        adjacent.assign(size, {});
    }
    Bits<Words> all() const {
        Bits<Words> bits;
        std::fill_n(bits.words, size() / 64, ~uint64_t(0));
        if (size() % 64)
            bits.words[size() / 64] = (uint64_t(1) << size() % 64) - 1;
        return bits;
    }
};

template <int Words>
BitGraph<Words> as_bits(const BitMatrix& edges, const Weight* weights) {
    const int n = edges.order();
    BitGraph<Words> bits{std::vector<Bits<Words>>(n), {weights, weights + n}, first_vertices(n)};
    for (int v = 0; v < n; ++v)
        std::copy_n(edges.row(v), edges.words(), bits.adjacent[v].words);
    return bits;
}

// The subgraph on `set`, whose vertex i is order[i].
template <int To, int From>
[[gnu::noinline]] void induce(const BitGraph<From>& graph, const Bits<From>& set, const int* order, int size,
                              BitGraph<To>& out) {
    out.resize(size);
    for (int i = 0; i < size; ++i) {
        out.original[i] = graph.original[order[i]];
        out.weight[i] = graph.weight[order[i]];
    }
#if BNBSTAB_VECTOR_BYTES >= 32
    if constexpr (From <= 16) {
        for (int first = 0; first < size; first += 32) {
            Selection<From> columns;
            columns.clear();
            for (int i = first; i < std::min(size, first + 32); ++i)
                columns.put(i - first, order[i]);
            for (int i = 0; i < size; ++i) {
                const uint32_t bits = _mm256_movemask_epi8(columns.test(graph.adjacent[order[i]]));
                out.adjacent[i].words[first / 64] |= uint64_t(bits) << (first & 32);
            }
        }
        return;
    }
#endif
    int place[64 * From], around[64 * To];
    for (int i = 0; i < size; ++i)
        place[order[i]] = i;
    for (int i = 0; i < size; ++i)
        for (int k = (graph.adjacent[order[i]] & set).list(around); k--;)
            out.adjacent[i].set(place[around[k]]);
}

// Orders by remaining degree.
template <int Words>
class Degrees {
public:
    static constexpr Work work_an_edge = 3;

    explicit Degrees(const BitGraph<Words>& graph) : graph_(graph) {}
    int first_key(int v) { return graph_.adjacent[v].count() * 64 * Words + v; }
    void lose(int, int, int& key) { key -= 64 * Words; }

private:
    const BitGraph<Words>& graph_;
};

// Orders by the weight of the remaining neighbours, times the fourth root of the vertex's own. A branch on a heavy
// vertex leaves less room, and the root is the strength that measured best on random weights.
template <int Words>
class WeightedDegrees {
public:
    static constexpr Work work_an_edge = 5;

    explicit WeightedDegrees(const BitGraph<Words>& graph) : graph_(graph) {}
    int first_key(int v) {
        int around[64 * Words];
        sum_[v] = 1;
        for (int k = graph_.adjacent[v].list(around); k--;)
            sum_[v] += graph_.weight[around[k]];
        factor_[v] = std::sqrt(std::sqrt(float(graph_.weight[v])));
        return key_of(v);
    }
    void lose(int v, int neighbour, int& key) {
        sum_[v] -= graph_.weight[neighbour];
        key = key_of(v);
    }

private:
    // Positive floats compare as their bits do.
    int key_of(int v) const { return (std::bit_cast<int>(float(sum_[v]) * factor_[v]) & -64 * Words) + v; }

    const BitGraph<Words>& graph_;
    Weight sum_[64 * Words];
    float factor_[64 * Words];
};

// Repeatedly moves the vertex with the highest key to the end. Those are the cheapest to branch on, and the vertices
// with few neighbours, the hardest to put in a clique, are covered first. The low bits of a key are its vertex.
template <template <int> class Keys, int Words>
[[gnu::noinline]] void order_by(const BitGraph<Words>& graph, int* order, Work& work) {
    Keys<Words> keys(graph);
    int key[64 * Words];
    int around[64 * Words];
    const int size = graph.size();
    for (int v = 0; v < size; ++v)
        key[v] = keys.first_key(v);
    Bits<Words> left = graph.all();
    for (int slot = size - 1; slot >= 0; --slot) {
        int top = 0;
        for (int v = 0; v < size; ++v)
            top = std::max(top, key[v]);
        const int chosen = top % (64 * Words);
        key[chosen] = -1;
        left.reset(chosen);
        order[slot] = chosen;
        const int degree = (graph.adjacent[chosen] & left).list(around);
        for (int k = 0; k < degree; ++k)
            keys.lose(around[k], chosen, key[around[k]]);
        work += Keys<Words>::work_an_edge * degree;
    }
    work += size * (size / pairs_ordered_a_unit + ordering_work_a_vertex);
}

template <int To, int From>
[[gnu::noinline]] void renumber(const BitGraph<From>& graph, const Bits<From>& set, BitGraph<To>& out, Work& work,
                                TreeLog* log) {
    int members[64 * To] = {};
    int order[64 * To] = {};
    const int size = set.list(members);
    BitGraph<To>& unordered = scratch<BitGraph<To>>();
    induce(graph, set, members, size, unordered);
    if (std::ranges::adjacent_find(unordered.weight, std::not_equal_to()) == unordered.weight.end())
        order_by<Degrees>(unordered, order, work);
    else
        order_by<WeightedDegrees>(unordered, order, work);
    induce(unordered, unordered.all(), order, size, out);
    if (log) {
        for (int i = 0; i < size; ++i)
            order[i] = members[order[i]];
        log->order({order, size_t(size)});
    }
}
