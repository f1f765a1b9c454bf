// Subgraphs on bitsets, and the order of their vertices. Included inside a kernel namespace.

// A subgraph, renumbered in the order in which cliques are to be grown.
template <int Words>
struct BitGraph {
    std::vector<Bits<Words>> adjacent;
    std::vector<Weight> weight;
    Vertices original;

    int size() const { return int(original.size()); }
    Bits<Words> all() const {
        Bits<Words> bits;
        for (int v = 0; v < size(); ++v)
            bits.set(v);
        return bits;
    }
};

// The subgraph on `set`, whose vertex i is order[i].
template <int To, int From>
void induce(const BitGraph<From>& graph, const Bits<From>& set, const int* order, int size, BitGraph<To>& out) {
    out.original.resize(size), out.weight.resize(size), out.adjacent.assign(size, {});
    for (int i = 0; i < size; ++i)
        out.original[i] = graph.original[order[i]], out.weight[i] = graph.weight[order[i]];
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
template <int To, int From>
void renumber(const BitGraph<From>& graph, const Bits<From>& set, BitGraph<To>& out, Work& work) {
    int members[64 * To] = {}, order[64 * To] = {}, around[64 * To];
    int key[64 * To];  // the degree, then the vertex
    const int size = set.list(members);
    induce(graph, set, members, size, out);
    for (int i = 0; i < size; ++i)
        key[i] = out.adjacent[i].count() * 64 * To + i;
    Bits<To> left = out.all();
    for (int slot = size - 1; slot >= 0; --slot) {
        int top = 0;
        for (int i = 0; i < size; ++i)
            top = std::max(top, key[i]);
        const int chosen = top % (64 * To);
        key[chosen] = -1, left.reset(chosen), order[slot] = members[chosen];
        const int degree = (out.adjacent[chosen] & left).list(around);
        for (int k = 0; k < degree; ++k)
            key[around[k]] -= 64 * To;
        work += 3 * degree;
    }
    induce(graph, set, order, size, out);
    work += size * (size / 8 + 60);
}
