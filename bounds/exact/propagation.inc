// MaxSAT-style pruning (Li and Quan; Li, Jiang and Manyà). Included inside a kernel namespace.
//
// k cliques hold a stable set of k vertices only if it meets every one. A further vertex v is absorbed, and needs no
// branch, when taking it empties some clique by unit propagation. The clique {v} is then added, and each clique in
// that conflict gets an extra member. The extra members are adjacent to each other only, so they excuse one clique
// among them. That keeps "the cliques can all be met" necessary for k vertices, and the cliques usable again.
//
// A clique is one lane of a vector and its members are the bits, so taking a vertex is one AND-NOT for all cliques.

constexpr int block_bytes = BNBSTAB_VECTOR_BYTES < 32 ? 16 : 32;

template <class Lane, int Bytes>
class Propagator {
public:
    static constexpr int slots = 8 * sizeof(Lane), capacity = Bytes / sizeof(Lane), Blocks = Bytes / block_bytes;

    // Removes from `left` the vertices that can be absorbed.
    template <int Words>
    void absorb(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques, Bits<Words>& left,
                Work& work) {
        load(graph, set, cliques, work);
        int order[64 * Words];
        const int size = left.list(order);
        steps_ = 0;
        for (int i = 0, failures = 0; i < size && count_ < capacity && failures < 2; ++i) {
            Mask conflict;
            if (refute(order[i], conflict)) {
                left.reset(order[i]);
                if (i + 1 < size) relax(graph, order[i], conflict, set);
            } else {
                ++failures;
            }
        }
        work += steps_ * (12 + Bytes / 10);
    }

private:
    typedef Lane Block __attribute__((vector_size(block_bytes), aligned(block_bytes), may_alias));
    static constexpr int per_block = block_bytes / sizeof(Lane);
    static constexpr uint32_t lane_bits = (sizeof(Lane) == 1 ? 0xFFFFFFFF : 0x55555555) >> (32 - block_bytes);

    struct alignas(block_bytes) Row {
        Lane lanes[capacity];
        Block& block(int b) { return reinterpret_cast<Block*>(lanes)[b]; }
        const Block& block(int b) const { return reinterpret_cast<const Block*>(lanes)[b]; }
    };

    // A set of cliques: one bit for each byte of a row, of which each lane uses its first.
    struct Mask {
        uint32_t blocks[Blocks] = {};
        static uint32_t bit(unsigned clique) { return uint32_t(1) << clique % per_block * sizeof(Lane); }
        void set(unsigned clique) { blocks[Blocks == 1 ? 0 : clique / per_block] |= bit(clique); }
        void reset(unsigned clique) { blocks[Blocks == 1 ? 0 : clique / per_block] &= ~bit(clique); }
    };

    struct State {
        Row alive;
        Mask open;  // no member taken yet
        int depth;  // of the trail
    };

    struct Step {
        Row removed;
        Mask reason;
    };

    static inline uint32_t zero_lanes(const Block& block) {
#if BNBSTAB_VECTOR_BYTES >= 32
        return uint32_t(_mm256_movemask_epi8(__m256i(block == 0))) & lane_bits;
#elif defined(BNBSTAB_X86)
        return uint32_t(_mm_movemask_epi8(__m128i(block == 0))) & lane_bits;
#else
        const auto zero = block == 0;
        uint32_t mask = 0;
        for (int word = 0; word < block_bytes / 8; ++word) {  // the product gathers the low bit of each byte
            uint64_t bytes;
            std::memcpy(&bytes, reinterpret_cast<const char*>(&zero) + 8 * word, 8);
            mask |= uint32_t((bytes & 0x0101010101010101ULL) * 0x0102040810204080ULL >> 56) << 8 * word;
        }
        return mask & lane_bits;
#endif
    }
    static inline int clique_at(int block, uint32_t bits) { return block * per_block + __builtin_ctz(bits) / sizeof(Lane); }

    template <int Words>
    void load(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques, Work& work) {
        if (int(excluded_.size()) < graph.size() + capacity) excluded_.resize(graph.size() + capacity);
        next_extra_ = graph.size();
        std::memset(&start_.alive, 0xFF, sizeof(Row));
        start_.open = {}, start_.depth = count_ = 0;
        int members[64 * Words], widest = 0;
        for (int c = 0; c < cliques.count && count_ < capacity; ++c) {
            const int size = cliques.members[c].count();
            if (size >= slots) continue;  // leaving a clique out only assumes that it can be met
            cliques.members[c].list(member_[count_]);
            widest = std::max(widest, size);
            open_clique(size);
        }
        const int size = set.list(members);
        work += size * (4 + Words + Bytes / 16) + 150;
#if BNBSTAB_VECTOR_BYTES >= 32
        if constexpr (Words <= 8) return look_up_exclusions(graph, members, size, widest);
#endif
        for (int i = 0; i < size; ++i) excluded_[members[i]] = {};
        for (int c = 0; c < count_; ++c)
            for (int slot = 0; start_.alive.lanes[c] >> slot; ++slot) exclude(graph, set, c, slot);
    }

    void open_clique(int size) {
        start_.alive.lanes[count_] = Lane((1 << size) - 1);
        start_.open.set(count_++);
    }

    template <int Words>
    void exclude(const BitGraph<Words>& graph, const Bits<Words>& set, int clique, int slot) {
        const Bits<Words> around = graph.adjacent[member_[clique][slot]] & set;
        for (int w = 0; w < Words; ++w)
            for (uint64_t word = around.words[w]; word; word &= word - 1)
                excluded_[64 * w + __builtin_ctzll(word)].lanes[clique] |= Lane(1 << slot);
    }

#if BNBSTAB_VECTOR_BYTES >= 32
    // The same table as `exclude` builds, by byte shuffles that test one slot of a whole block in an adjacency row.
    template <int Words>
    void look_up_exclusions(const BitGraph<Words>& graph, const int* vertices, int size, int widest) {
        constexpr int halves = (Words + 1) / 2;
        const int passes = std::min(widest, 8);
        alignas(block_bytes) uint8_t byte_of[8][halves][sizeof(Row)], bit_of[8][sizeof(Row)];
        std::memset(byte_of, 0x80, passes * sizeof(byte_of[0]));
        std::memset(bit_of, 1, passes * sizeof(bit_of[0]));
        for (int c = 0; c < count_; ++c)
            for (int slot = 0; start_.alive.lanes[c] >> slot; ++slot) {
                const int v = member_[c][slot], place = c * sizeof(Lane) + slot / 8;
                byte_of[slot % 8][v >> 7][place] = v >> 3 & 15, bit_of[slot % 8][place] = uint8_t(1 << (v & 7));
            }
        const int used = (count_ + per_block - 1) / per_block;
        for (int i = 0; i < size; ++i) {
            const uint64_t* words = graph.adjacent[vertices[i]].words;
            __m256i source[halves];
            for (int h = 0; h < halves; ++h)
                source[h] = Words == 1 ? _mm256_set1_epi64x(words[0])
                                       : _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)words + h));
            for (int b = 0; b < Blocks; ++b) {
                __m256i row = _mm256_setzero_si256();
                for (int pass = b < used ? passes : 0; pass--;) {
                    __m256i bytes = _mm256_setzero_si256();
                    for (int h = 0; h < halves; ++h)
                        bytes |= _mm256_shuffle_epi8(source[h], ((const __m256i*)byte_of[pass][h])[b]);
                    const __m256i bit = ((const __m256i*)bit_of[pass])[b];
                    row = _mm256_sub_epi8(_mm256_add_epi8(row, row), _mm256_cmpeq_epi8(bytes & bit, bit));
                }
                excluded_[vertices[i]].block(b) = Block(row);
            }
        }
    }
#endif

    inline void take(State& state, int member, const Mask& reason) {
        Step& step = trail_[state.depth++];
        const Row& excluded = excluded_[member];
        for (int b = 0; b < Blocks; ++b) {
            step.removed.block(b) = state.alive.block(b) & excluded.block(b);
            state.alive.block(b) &= ~excluded.block(b);
        }
        step.reason = reason;
        ++steps_;
    }

    // Takes the last member of each clique until none is forced. Returns a clique that became empty, or −1.
    inline int propagate(State& state) {
        for (;;) {
            for (int b = 0; b < Blocks; ++b)
                if (const uint32_t empty = zero_lanes(state.alive.block(b))) return clique_at(b, empty);
            const Row before = state.alive;
            const int depth = state.depth;
            for (int b = 0; b < Blocks; ++b) {
                uint32_t forced = zero_lanes(before.block(b) & (before.block(b) - 1)) & state.open.blocks[b];
                for (state.open.blocks[b] &= ~forced; forced; forced &= forced - 1) {
                    const int clique = clique_at(b, forced);
                    Mask reason;
                    reason.blocks[b] = forced & -forced;
                    take(state, member_[clique][__builtin_ctz(before.lanes[clique])], reason);
                }
            }
            if (state.depth == depth) return -1;
        }
    }

    // Adds to `involved` the reasons of the steps in [from, to) that removed a member of an involved clique.
    inline void trace(Mask& involved, int from, int to) const {
        while (to-- > from) {
            uint32_t touched = 0;
            for (int b = 0; b < Blocks; ++b) touched |= ~zero_lanes(trail_[to].removed.block(b)) & involved.blocks[b];
            for (int b = 0; b < Blocks; ++b) involved.blocks[b] |= touched ? trail_[to].reason.blocks[b] : 0;
        }
    }

    // Whether the cliques cannot all be met once v is taken; `conflict` gets those that show it.
    [[gnu::noinline]] bool refute(int v, Mask& conflict) {
        State state = start_;
        take(state, v, {});
        int empty = propagate(state);
        for (Mask tried; empty < 0;) {
            const int clique = next_pair(state, tried);
            if (clique < 0) return false;
            empty = probe(state, clique);
        }
        conflict.set(empty);
        trace(conflict, 0, state.depth);
        return true;
    }

    inline int next_pair(const State& state, Mask& tried) const {
        for (int b = 0; b < Blocks; ++b) {
            const Block rest = state.alive.block(b) & (state.alive.block(b) - 1);
            if (const uint32_t pairs = zero_lanes(rest & (rest - 1)) & state.open.blocks[b] & ~tried.blocks[b]) {
                tried.blocks[b] |= pairs & -pairs;
                return clique_at(b, pairs);
            }
        }
        return -1;
    }

    // A clique with two members left: if taking the later one fails, the other is forced. Returns as `propagate` does.
    inline int probe(State& state, int clique) {
        const unsigned alive = state.alive.lanes[clique];
        State trial = state;
        trial.open.reset(clique);
        take(trial, member_[clique][31 - __builtin_clz(alive)], {});
        const int empty = propagate(trial);
        if (empty < 0) return -1;
        Mask reason;
        reason.set(empty);
        trace(reason, state.depth, trial.depth);
        reason.set(clique);
        state.open.reset(clique);
        take(state, member_[clique][__builtin_ctz(alive)], reason);
        return propagate(state);
    }

    template <int Words>
    void relax(const BitGraph<Words>& graph, int v, Mask conflict, const Bits<Words>& set) {
        member_[count_][0] = v;
        exclude(graph, set, count_, 0);
        conflict.set(count_);
        open_clique(1);
        int cliques[capacity], size = 0;
        Row extras{};
        for (int b = 0; b < Blocks; ++b)
            for (uint32_t bits = conflict.blocks[b]; bits; bits &= bits - 1) {
                const int clique = clique_at(b, bits);
                Lane& alive = start_.alive.lanes[clique];
                const Lane slot = Lane(alive + 1);
                alive |= slot;
                if (slot >> (slots - 1)) {  // nothing excludes the last slot: a full clique counts as met
                    start_.open.reset(clique);
                } else {
                    extras.lanes[clique] = slot;
                    cliques[size++] = clique;
                }
            }
        if (int(excluded_.size()) < next_extra_ + size) excluded_.resize(2 * (next_extra_ + size));
        for (int i = 0; i < size; ++i) {
            excluded_[next_extra_] = extras;
            excluded_[next_extra_].lanes[cliques[i]] = 0;
            member_[cliques[i]][__builtin_ctz(extras.lanes[cliques[i]])] = next_extra_++;
        }
        steps_ += size / 2 + 4;
    }

    std::vector<Row> excluded_;  // by vertex or extra member: the members that taking it rules out
    int member_[capacity][slots];
    Step trail_[capacity + 1];
    State start_;
    int count_ = 0, next_extra_ = 0;
    Work steps_ = 0;
};
