// Greedy clique covers that leave few vertices to branch on. Included inside a kernel namespace.

// Counted work, fitted to measured times. A vertex costs one more unit for each word of a bitset.
constexpr Work node_work = 30;
constexpr Work growing_work = 4;
constexpr Work exchanging_work = 1;
constexpr Work priced_clique_work = 15;
constexpr Work priced_member_work = 4;

constexpr int exchange_rounds = 2;  // a third seldom places a vertex

// Disjoint cliques; a stable set takes at most one vertex of each.
template <int Words>
class Cliques {
public:
    static constexpr int seats = 16, most = 64 * Words;

    int count = 0, covered = 0;
    int vertices[most];                 // the covered ones
    uint16_t sizes[most] = {};          // by clique
    uint16_t seated[seats][most] = {};  // a column has the members of its clique, if there are seats for all

    // Grows up to `limit` cliques and returns the vertices outside them.
    [[gnu::noinline]] Bits<Words> grow(const BitGraph<Words>& graph, const Bits<Words>& set, int limit) {
        count = covered = 0;
        Growth growth{.adjacent = graph.adjacent.data(), .set = set, .left = set, .candidates = set, .limit = limit};
        if constexpr (Words <= 4)
            grow_without_branches<Words>(growth, 0, set.last() / 64 + 1);
        else
            grow_one_by_one(growth);
        return growth.left;
    }

    // Recolouring (Tomita and others): a vertex of `left` joins a clique whose one obstacle can move to another.
    [[gnu::noinline]] void exchange(const BitGraph<Words>& graph, const Bits<Words>& set, Bits<Words>& left,
                                    TreeLog* log) {
        const Bits<Words>* adjacent = graph.adjacent.data();
        for (int round = 0, before = -1; round < exchange_rounds && covered > before && left.any(); ++round) {
            Wide fitting{};
            for (int c = count; c--;)
                fitting |= fits_[c].all.wide();
            Bits<Words> movable;
            movable.assign(fitting & ~left.wide());
            int order[most];
            const int size = movable.list(order);
            before = covered;
            for (const int v : std::span(order, size))
                if (Bits<Words>::any_in(fits_[clique_of_[v]].all_but_one.wide() & ~adjacent[v].wide() & left.wide()))
                    make_way(adjacent, set, v, left, log);
        }
    }

private:
    using Wide = typename Bits<Words>::Wide;

    struct Fits {
        Bits<Words> all, all_but_one;  // the vertices that are adjacent to at least so many members
    };

    struct Growth {
        const Bits<Words>* adjacent;
        Bits<Words> set, left, candidates;
        int limit;
        int size = 0;  // of the clique under way
    };

    void grow_one_by_one(Growth& growth) {
        for (; count < growth.limit && growth.left.any(); ++count) {
            Bits<Words> candidates = growth.left;
            clear(growth.set, count);
            for (int w = 0; w < Words; ++w)
                while (const uint64_t word = candidates.words[w]) {
                    const int v = 64 * w + __builtin_ctzll(word);
                    vertices[covered++] = v;
                    link(growth.adjacent, v, count);
                    growth.left.words[w] ^= word & -word;
                    candidates = candidates & growth.adjacent[v];
                }
        }
    }

    // The same where cliques are short, so that a branch at the end of each would be mispredicted. The words from
    // `first` to `end` are kept in registers, and each word that empties leaves the loop shorter.
    template <int Active>
    void grow_without_branches(Growth& growth, int first, int end) {
        if (end - first == Active)
            use_up_word<Active>(growth, first++);
        if constexpr (Active > 1)
            grow_without_branches<Active - 1>(growth, first, end);
    }

    template <int Active>
    void use_up_word(Growth& growth, int first) {
        uint64_t left[Active], candidates[Active];
        for (int w = 0; w < Active; ++w) {
            left[w] = growth.left.words[first + w];
            candidates[w] = growth.candidates.words[first + w];
        }
        const Bits<Words>* const adjacent = growth.adjacent;
        const Wide set = growth.set.wide();
        int c = count, size = growth.size;
        int* next = vertices + covered;
        Wide all = size ? fits_[c].all.wide() : set, all_but_one = size ? fits_[c].all_but_one.wide() : set;
        for (const int limit = growth.limit; c < limit && left[0];) {
            unsigned v = 64 * first;
            uint64_t searching = ~uint64_t(0), any = 0;  // all ones until the first candidate is found
            for (int w = 0; w < Active; ++w) {
                const uint64_t word = candidates[w];
                v += std::countr_zero(word) & int(searching);
                left[w] ^= word & -word & searching;
                searching &= -uint64_t(word == 0);
            }
            for (int w = 0; w < Active; ++w)
                any |= candidates[w] &= adjacent[v].words[first + w];
            const uint64_t ended = -uint64_t(any == 0);
            for (int w = 0; w < Active; ++w)
                candidates[w] |= left[w] & ended;
            *next++ = v;
            all_but_one = (all_but_one & adjacent[v].wide()) | all;
            all &= adjacent[v].wide();
            fits_[c].all_but_one.assign(all_but_one);
            fits_[c].all.assign(all);
            seat(v, c, size++);
            all |= set & ended;
            size &= ~int(ended);
            c -= int(ended);
        }
        for (int w = 0; w < Active; ++w) {
            growth.left.words[first + w] = left[w];
            growth.candidates.words[first + w] = candidates[w];
        }
        growth.size = size;
        count = c;
        covered = int(next - vertices);
    }

    void make_way(const Bits<Words>* adjacent, const Bits<Words>& set, int obstacle, Bits<Words>& left, TreeLog* log) {
        int other = count - 1;
        while (other >= 0 && !fits_[other].all.has(obstacle))
            --other;
        if (other < 0)
            return;
        const int home = clique_of_[obstacle], size = sizes[home];
        link(adjacent, obstacle, other);
        clear(set, home);
        if (size <= seats) {
            for (int i = 0; i < size; ++i)
                if (seated[i][home] != obstacle)
                    link(adjacent, seated[i][home], home);
        } else {
            for (int i = 0; i < covered; ++i)
                if (clique_of_[vertices[i]] == home)
                    link(adjacent, vertices[i], home);
        }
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
        sizes[c] = 0;
    }

    void link(const Bits<Words>* adjacent, int v, int c) {
        const Fits old = fits_[c];
        fits_[c] = {old.all & adjacent[v], (old.all_but_one & adjacent[v]) | old.all};
        seat(v, c, sizes[c]);
    }

    void seat(int v, int c, unsigned size_before) {
        clique_of_[v] = c;
        seated[size_before % seats][c] = uint16_t(v);
        sizes[c] = uint16_t(size_before + 1);
    }

    Fits fits_[most];
    int clique_of_[most];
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
