// Subgraphs on bitsets, and the order of their vertices. Included inside a kernel namespace.

// Counted work, fitted to measured times.
constexpr Work ordering_work_a_vertex = 60;
constexpr Work ordering_work_an_edge = 3;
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
BitGraph<Words> as_bits(const Graph& graph) {
    BitGraph<Words> bits{
        std::vector<Bits<Words>>(graph.n), {graph.weights, graph.weights + graph.n}, first_vertices(graph.n)};
    for (int v = 0; v < graph.n; ++v)
        for (int u : graph.neighbours(v))
            bits.adjacent[v].set(u);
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

// Repeatedly moves a vertex of the highest remaining degree to the end. Those are the cheapest to branch on, and the
// vertices with few neighbours, the hardest to put in a clique, are covered first.
template <int Words>
[[gnu::noinline]] void order_by_degree(const BitGraph<Words>& graph, int* order, Work& work) {
    constexpr int stride = 64 * Words;
    int key[stride];  // the degree, then the vertex
    int around[stride];
    const int size = graph.size();
    for (int i = 0; i < size; ++i)
        key[i] = graph.adjacent[i].count() * stride + i;
    Bits<Words> left = graph.all();
    for (int slot = size - 1; slot >= 0; --slot) {
        int top = 0;
        for (int i = 0; i < size; ++i)
            top = std::max(top, key[i]);
        const int chosen = top % stride;
        key[chosen] = -1;
        left.reset(chosen);
        order[slot] = chosen;
        const int degree = (graph.adjacent[chosen] & left).list(around);
        for (int k = 0; k < degree; ++k)
            key[around[k]] -= stride;
        work += ordering_work_an_edge * degree;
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
    order_by_degree(unordered, order, work);
    induce(unordered, unordered.all(), order, size, out);
    if (log) {
        for (int i = 0; i < size; ++i)
            order[i] = members[order[i]];
        log->order({order, size_t(size)});
    }
}
