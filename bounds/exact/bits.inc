// Vertex sets of a fixed number of words. Included inside a kernel namespace.

template <int Words>
struct Bits {
    uint64_t words[Words] = {};

    void set(int v) { words[Words == 1 ? 0 : v >> 6] |= uint64_t(1) << (v & 63); }
    void reset(int v) { words[Words == 1 ? 0 : v >> 6] &= ~(uint64_t(1) << (v & 63)); }
    bool any() const {
        uint64_t all = 0;
        for (int w = 0; w < Words; ++w) all |= words[w];
        return all;
    }
    int count() const {
        int total = 0;
        for (int w = 0; w < Words; ++w) total += __builtin_popcountll(words[w]);
        return total;
    }
    // The lowest member, or −1.
    int first() const {
        if constexpr (Words == 2) {  // no branch to mispredict
            const uint64_t word = words[0] ? words[0] : words[1];
            return word ? __builtin_ctzll(word) + (words[0] ? 0 : 64) : -1;
        }
        for (int w = 0; w < Words; ++w)
            if (words[w]) return 64 * w + __builtin_ctzll(words[w]);
        return -1;
    }
    Bits operator&(const Bits& other) const {
        Bits result;
        for (int w = 0; w < Words; ++w) result.words[w] = words[w] & other.words[w];
        return result;
    }
    Bits operator-(const Bits& other) const {
        Bits result;
        for (int w = 0; w < Words; ++w) result.words[w] = words[w] & ~other.words[w];
        return result;
    }
    // Writes the members in increasing order and returns their number.
    int list(int* out) const {
        int size = 0;
        for (int w = 0; w < Words; ++w)
            for (uint64_t word = words[w]; word; word &= word - 1) out[size++] = 64 * w + __builtin_ctzll(word);
        return size;
    }
};

// A subgraph, renumbered in the order in which cliques are to be grown.
template <int Words>
struct BitGraph {
    std::vector<Bits<Words>> adjacent;
    std::vector<Weight> weight;
    Vertices original;

    int size() const { return int(original.size()); }
    Bits<Words> all() const {
        Bits<Words> bits;
        for (int v = 0; v < size(); ++v) bits.set(v);
        return bits;
    }
};

// Repeatedly moves a vertex of the highest remaining degree to the end. Those are the cheapest to branch on, and the
// vertices with few neighbours, the hardest to put in a clique, are covered first.
template <int To, int From>
void renumber(const BitGraph<From>& graph, Bits<From> set, BitGraph<To>& out, Work& work) {
    int members[64 * To], degree[64 * To], place[64 * To], position[64 * From], around[64 * To];
    const int size = set.list(members);
    for (int i = 0; i < size; ++i) position[members[i]] = i, degree[i] = (graph.adjacent[members[i]] & set).count();
    out.original.resize(size), out.weight.resize(size);
    Bits<From> left = set;
    for (int slot = size - 1; slot >= 0; --slot) {
        int top = -1;
        for (int i = 0; i < size; ++i) top = top > degree[i] ? top : degree[i];
        int chosen = size - 1;
        while (degree[chosen] != top) --chosen;
        const int v = members[chosen];
        degree[chosen] = -1, place[chosen] = slot;
        out.original[slot] = graph.original[v], out.weight[slot] = graph.weight[v];
        left.reset(v);
        const int count = (graph.adjacent[v] & left).list(around);
        for (int k = 0; k < count; ++k) degree[position[around[k]]] -= 1;
    }
    out.adjacent.assign(size, {});
    for (int i = 0; i < size; ++i) {
        const int count = (graph.adjacent[members[i]] & set).list(around);
        for (int k = 0; k < count; ++k) out.adjacent[place[i]].set(place[position[around[k]]]);
        work += 6 * count;
    }
    work += size * (size / 3 + 60);
}
