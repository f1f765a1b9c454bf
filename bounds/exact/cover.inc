// Greedy clique covers that leave few vertices to branch on. Included inside a kernel namespace.

// Disjoint cliques; a stable set takes at most one vertex of each.
template <int Words>
struct Cliques {
    std::vector<Bits<Words>> members;
    int count = 0;
};

// Grows up to `limit` cliques and returns the vertices outside them.
template <int Words>
inline Bits<Words> cover_greedily(const BitGraph<Words>& graph, Bits<Words> left, int limit, Cliques<Words>& cliques) {
    if (int(cliques.members.size()) < limit) cliques.members.resize(limit);
    for (cliques.count = 0; cliques.count < limit && left.any(); ++cliques.count) {
        Bits<Words> candidates = left, clique;
        for (int w = 0; w < Words; ++w)
            while (const uint64_t word = candidates.words[w]) {
                clique.words[w] |= word & -word;
                candidates = candidates & graph.adjacent[64 * w + __builtin_ctzll(word)];
            }
        cliques.members[cliques.count] = clique;
        left = left - clique;
    }
    return left;
}

// Recolouring (Tomita and others): v joins a clique whose one obstacle can move to another clique.
template <int Words>
inline bool fit_by_exchange(const BitGraph<Words>& graph, int v, Cliques<Words>& cliques) {
    Bits<Words>* members = cliques.members.data();
    for (int c = 0; c < cliques.count; ++c) {
        const Bits<Words> obstacles = members[c] - graph.adjacent[v];
        if (obstacles.count() > 1) continue;
        if (const int u = obstacles.first(); u >= 0) {
            int other = c + 1;
            while (other < cliques.count && (members[other] - graph.adjacent[u]).any()) ++other;
            if (other == cliques.count) continue;
            members[c].reset(u), members[other].set(u);
        }
        members[c].set(v);
        return true;
    }
    return false;
}

// With weights, a clique pays for part of each member's weight. Returns the vertices that `budget` does not pay off.
template <int Words>
inline Bits<Words> cover_weights(const BitGraph<Words>& graph, Bits<Words> left, Weight budget, Work& work) {
    int members[64 * Words];
    Weight unpaid[64 * Words];
    for (int i = left.list(members); i--;) unpaid[members[i]] = graph.weight[members[i]];
    for (Bits<Words> payable = left; payable.any();) {
        int size = 0;
        Weight price = std::numeric_limits<Weight>::max();
        Bits<Words> candidates = payable;
        for (int v; (v = candidates.first()) >= 0; candidates = candidates & graph.adjacent[v]) {
            if (unpaid[v] > budget) {  // never to be paid off, so it must not shape a clique
                payable.reset(v);
                size = 0;
                break;
            }
            members[size++] = v, price = std::min(price, unpaid[v]);
        }
        if (size) budget -= price;
        for (int i = 0; i < size; ++i)
            if (!(unpaid[members[i]] -= price)) left.reset(members[i]), payable.reset(members[i]);
        work += 15 + size * (4 + Words);
    }
    return left;
}
