// Greedy clique covers that leave few vertices to branch on. Included inside a kernel namespace.

// Counted work, fitted to measured times. A vertex costs one more unit for each word of a bitset.
constexpr Work node_work = 30;
constexpr Work growing_work = 5;
constexpr Work exchanging_work = 3;
constexpr Work priced_clique_work = 15;
constexpr Work priced_member_work = 4;

constexpr int exchange_rounds = 2;  // a third seldom places a vertex

// Disjoint cliques; a stable set takes at most one vertex of each.
template <int Words>
class Cliques {
public:
    int count = 0, covered = 0;
    int vertices[64 * Words];                    // the covered ones
    int clique_of[64 * Words];                   // by vertex
    int slot_of[64 * Words], sizes[64 * Words];  // by vertex and by clique; set by `exchange`

    // Grows up to `limit` cliques and returns the vertices outside them.
    [[gnu::noinline]] Bits<Words> grow(const BitGraph<Words>& graph, Bits<Words> left, int limit) {
        const Bits<Words>* adjacent = graph.adjacent.data();
        int c = 0, size = 0;
        if constexpr (Words <= 4) {  // cliques are short, so a branch at the end of each would be mispredicted
            Bits<Words> candidates = left;
            for (const int total = left.count(); c < limit && size < total;) {
                int v = 0;
                uint64_t searching = ~uint64_t(0), any = 0;  // all ones until the first candidate is found
                for (int w = 0; w < Words; ++w) {
                    const uint64_t word = candidates.words[w];
                    v += std::countr_zero(word) & int(searching);
                    left.words[w] ^= word & -word & searching;
                    searching &= -uint64_t(word == 0);
                }
                vertices[size++] = v;
                clique_of[v] = c;
                for (int w = 0; w < Words; ++w)
                    any |= candidates.words[w] &= adjacent[v].words[w];
                const uint64_t ended = -uint64_t(any == 0);
                for (int w = 0; w < Words; ++w)
                    candidates.words[w] |= left.words[w] & ended;
                c -= int(ended);
            }
        } else {
            for (; c < limit && left.any(); ++c) {
                Bits<Words> candidates = left;
                for (int w = 0; w < Words; ++w)
                    while (const uint64_t word = candidates.words[w]) {
                        const int v = 64 * w + __builtin_ctzll(word);
                        vertices[size++] = v;
                        clique_of[v] = c;
                        left.words[w] ^= word & -word;
                        candidates = candidates & adjacent[v];
                    }
            }
        }
        count = c;
        covered = size;
        return left;
    }

    // Recolouring (Tomita and others): a vertex of `left` joins a clique whose one obstacle can move to another.
    [[gnu::noinline]] void exchange(const BitGraph<Words>& graph, const Bits<Words>& set, Bits<Words>& left,
                                    TreeLog* log) {
        const Bits<Words>* adjacent = graph.adjacent.data();
        for (int c = count; c--;)
            clear(set, c);
        for (int i = 0, size = covered; i < size; ++i)
            link(adjacent, vertices[i], clique_of[vertices[i]]);
        for (int round = 0, before = -1; round < exchange_rounds && covered > before && left.any(); ++round) {
            Bits<Words> movable;
            for (int c = count; c--;)
                movable = movable | fits_[c].all;
            int order[64 * Words];
            const int size = (movable - left).list(order);
            before = covered;
            for (int i = 0; i < size; ++i)
                if (((fits_[clique_of[order[i]]].all_but_one - adjacent[order[i]]) & left).any())
                    make_way(adjacent, set, order[i], left, log);
        }
    }

private:
    struct Fits {
        Bits<Words> all, all_but_one;  // the vertices that are adjacent to at least so many members
    };

    void make_way(const Bits<Words>* adjacent, const Bits<Words>& set, int obstacle, Bits<Words>& left, TreeLog* log) {
        int other = count - 1;
        while (other >= 0 && !fits_[other].all.has(obstacle))
            --other;
        if (other < 0)
            return;
        const int home = clique_of[obstacle];
        int member = last_[home];
        for (clear(set, home); member >= 0;)
            if (const int v = std::exchange(member, previous_[member]); v != obstacle)
                link(adjacent, v, home);
        link(adjacent, obstacle, other);
        if (log)
            log->join(obstacle, other);
        for (int v; (v = (fits_[home].all & left).first()) >= 0; left.reset(v)) {
            link(adjacent, v, home);
            vertices[covered++] = v;
            if (log)
                log->join(v, home);
        }
    }

    void clear(const Bits<Words>& set, int c) {
        fits_[c] = {set, set};
        last_[c] = -1;
        sizes[c] = 0;
    }

    void link(const Bits<Words>* adjacent, int v, int c) {
        const Fits old = fits_[c];
        fits_[c] = {old.all & adjacent[v], (old.all_but_one & adjacent[v]) | old.all};
        clique_of[v] = c;
        slot_of[v] = sizes[c]++;
        previous_[v] = std::exchange(last_[c], v);
    }

    Fits fits_[64 * Words];
    int last_[64 * Words], previous_[64 * Words];  // each clique's members, as a linked list
};

// With weights, a clique pays for part of each member's weight. Returns the vertices that `budget` does not pay off.
template <int Words>
inline Bits<Words> cover_weights(const BitGraph<Words>& graph, Bits<Words> left, Weight budget, Work& work,
                                 TreeLog* log) {
    int members[64 * Words];
    Weight unpaid[64 * Words];
    for (int i = left.list(members); i--;)
        unpaid[members[i]] = graph.weight[members[i]];
    int unlogged = 0;                       // cliques
    size_t needed = log ? log->size() : 0;  // vertices set aside after the last clique need no mention
    for (Bits<Words> payable = left; payable.any();) {
        int size = 0;
        Weight price = std::numeric_limits<Weight>::max();
        Bits<Words> candidates = payable;
        for (int v; (v = candidates.first()) >= 0; candidates = candidates & graph.adjacent[v]) {
            if (unpaid[v] > budget) {  // never to be paid off, so it must not shape a clique
                payable.reset(v);
                size = 0;
                if (log) {
                    if (unlogged) {
                        log->greedy(std::exchange(unlogged, 0));
                        needed = log->size();
                    }
                    log->aside(v);
                }
                break;
            }
            members[size++] = v;
            price = std::min(price, unpaid[v]);
        }
        if (size) {
            budget -= price;
            ++unlogged;
        }
        for (int i = 0; i < size; ++i)
            if (!(unpaid[members[i]] -= price)) {
                left.reset(members[i]);
                payable.reset(members[i]);
            }
        work += priced_clique_work + size * (priced_member_work + Words);
    }
    if (log && unlogged)
        log->greedy(unlogged);
    else if (log)
        log->truncate(needed);
    return left;
}
