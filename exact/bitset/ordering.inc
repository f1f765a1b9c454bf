// Subgraphs on bitsets, and the order of their vertices. Included inside a kernel namespace.

// Counted work, fitted to measured times.
constexpr Work ordering_work_a_vertex = 20;
constexpr Work weighing_work_a_vertex = 60;
constexpr Work weighing_work_an_edge = 5;
constexpr int pairs_weighed_a_unit = 8;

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
            uint16_t chosen[32];
            for (int i = 0; i < 32; ++i)
                chosen[i] = first + i < size ? uint16_t(order[first + i]) : no_vertex;
            Selection<From> columns;
            columns.choose(chosen);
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

// Inlined, it would make the caller keep the vector in memory.
template <class Key, class Keys>
[[gnu::noinline]] Key highest_lane(Keys keys) {
    const auto lanes = std::bit_cast<std::array<Key, sizeof(Keys) / sizeof(Key)>>(keys);
    Key top = 0;
#pragma omp simd reduction(max : top)
    for (size_t lane = 0; lane < sizeof(Keys) / sizeof(Key); ++lane)
        top = top > lanes[lane] ? top : lanes[lane];
    return top;
}

// Both orders repeatedly move the vertex with the highest key to the end. Those are the cheapest to branch on, and the
// vertices with few neighbours, the hardest to put in a clique, are covered first. The low bits of a key are its
// vertex.

// The key is the remaining degree. One pass of vectors lowers the keys and finds the highest.
template <int Words>
[[gnu::noinline]] void order_by_degree(const BitGraph<Words>& graph, int* order, Work& work) {
    using Key = std::conditional_t<Words <= 4, uint16_t, uint32_t>;
    typedef Key Keys __attribute__((vector_size(block_bytes)));
    constexpr int width = block_bytes / sizeof(Key);
    constexpr Key an_edge = 64 * Words;
    const int size = graph.size(), blocks = (size + width - 1) / width;
    Keys keys[64 * Words / width], bit_of_lane{};
    for (int lane = 0; lane < width; ++lane)
        bit_of_lane[lane] = Key(1 << lane);
    keys[std::max(blocks, 1) - 1] = Keys{};
    Key top = 0;
    for (int v = 0; v < size; ++v) {
        const Key key = Key(graph.adjacent[v].count() * an_edge + v);
        keys[v / width][v % width] = key;
        top = std::max(top, key);
    }
    for (int slot = size - 1; slot >= 0; --slot) {
        order[slot] = top % an_edge;
        const char* around = reinterpret_cast<const char*>(graph.adjacent[order[slot]].words);
        Keys highest{};
        for (unsigned b = 0; b < unsigned(blocks); ++b) {
            uint16_t bits;
            std::memcpy(&bits, around + b * width / 16 * sizeof bits, sizeof bits);
            const Keys loss = Keys((Key(bits >> b * width % 16) & bit_of_lane) == bit_of_lane) & an_edge;
            // A vertex that has its place keeps the key 0.
            keys[b] = ((keys[b] > loss ? keys[b] : loss) - loss) & ~Keys(keys[b] == top);
            highest = highest > keys[b] ? highest : keys[b];
        }
        top = highest_lane<Key>(highest);
    }
    work += size * (blocks + ordering_work_a_vertex);
}

// The key is the weight of the remaining neighbours, times the fourth root of the vertex's own. A branch on a heavy
// vertex leaves less room, and the root is the strength that measured best on random weights.
template <int Words>
[[gnu::noinline]] void order_by_weight(const BitGraph<Words>& graph, int* order, Work& work) {
    const int size = graph.size();
    Weight sum[64 * Words];
    float factor[64 * Words];
    int key[64 * Words], around[64 * Words];
    // Positive floats compare as their bits do.
    const auto set_key = [&](int v) { key[v] = (std::bit_cast<int>(float(sum[v]) * factor[v]) & -64 * Words) + v; };
    for (int v = 0; v < size; ++v) {
        sum[v] = 1;
        for (int k = graph.adjacent[v].list(around); k--;)
            sum[v] += graph.weight[around[k]];
        factor[v] = std::sqrt(std::sqrt(float(graph.weight[v])));
        set_key(v);
    }
    Bits<Words> left = graph.all();
    for (int slot = size - 1; slot >= 0; --slot) {
        int top = 0;
        for (int v = 0; v < size; ++v)
            top = std::max(top, key[v]);
        const int chosen = order[slot] = top % (64 * Words);
        key[chosen] = -1;
        left.reset(chosen);
        const int degree = (graph.adjacent[chosen] & left).list(around);
        for (int k = 0; k < degree; ++k) {
            sum[around[k]] -= graph.weight[chosen];
            set_key(around[k]);
        }
        work += weighing_work_an_edge * degree;
    }
    work += size * (size / pairs_weighed_a_unit + weighing_work_a_vertex);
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
        order_by_degree(unordered, order, work);
    else
        order_by_weight(unordered, order, work);
    induce(unordered, unordered.all(), order, size, out);
    if (log) {
        for (int i = 0; i < size; ++i)
            order[i] = members[order[i]];
        log->order({order, size_t(size)});
    }
}
