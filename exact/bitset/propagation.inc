// MaxSAT-style pruning (Li and Quan; Li, Jiang and Manyà). Included inside a kernel namespace.
//
// k cliques hold a stable set of k vertices only if it meets every one. A further vertex v is absorbed, and needs no
// branch, when taking it empties some clique by unit propagation. The clique {v} is then added, and each clique in
// that conflict gets an extra member. The extra members are adjacent to each other only, so they excuse one clique
// among them. That keeps "the cliques can all be met" necessary for k vertices, and the cliques usable again.
//
// A clique is one lane of a vector and its members are the bits, so taking a vertex is one AND-NOT for all cliques.

constexpr int block_bytes = BNBSTAB_VECTOR_BYTES < 32 ? 16 : 32;

// Vertices come in order of promise, so after this many that cannot be absorbed the rest are not tried.
constexpr int max_failures = 6;

// Counted work, fitted to measured times. Longer rows and bitsets add to the last two.
constexpr Work loading_work = 150;
constexpr Work loading_work_a_vertex = 4;
constexpr Work step_work = 12;
constexpr int bytes_loaded_a_unit = 16;
constexpr int bytes_stepped_a_unit = 10;
constexpr int steps_a_relaxation = 4;

#if BNBSTAB_VECTOR_BYTES >= 32
// One block of the rows that `Propagator::exclude` builds, with one test for each bit of a byte that is in use. It
// stands outside that class so that it is compiled once for all lengths of row.
template <int Words, int Tests = 8>
[[gnu::noinline]] void look_up_exclusions(const Bits<Words>* adjacent, std::span<const int> vertices,
                                          const Selection<Words>* by_bit, int widest, __m256i* first_block,
                                          int blocks_a_row) {
    if constexpr (Tests > 2)
        if (widest < Tests)
            return look_up_exclusions<Words, Tests - 1>(adjacent, vertices, by_bit, widest, first_block, blocks_a_row);
    Selection<Words> tests[Tests];  // copies, which no store below can alias
    std::copy_n(by_bit, Tests, tests);
    for (int v : vertices) {
        __m256i row = _mm256_setzero_si256();
#pragma GCC unroll 8
        for (int bit = Tests - 1; bit >= 0; --bit)
            row = _mm256_sub_epi8(_mm256_add_epi8(row, row), tests[bit].test(adjacent[v]));
        first_block[v * blocks_a_row] = row;
    }
}
#endif

template <class Lane, int Bytes>
class Propagator {
public:
    static constexpr int slots = 8 * sizeof(Lane), capacity = Bytes / sizeof(Lane), Blocks = Bytes / block_bytes;

    // Removes from `left` the vertices that can be absorbed.
    template <int Words>
    void absorb(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques, Bits<Words>& left,
                Work& work, TreeLog* log) {
        int order[64 * Words];
        const int size = left.list(order);
        load(graph, set, cliques, {order, size_t(size)});
        work += (cliques.covered + size) * (loading_work_a_vertex + Words + Bytes / bytes_loaded_a_unit) + loading_work;
        log_ = log;
        steps_ = 0;
        for (int i = 0, failures = 0; i < size && count_ < capacity && failures < max_failures; ++i) {
            Mask conflict;
            if (refute(order[i], failures, conflict)) {
                left.reset(order[i]);
                if (i + 1 < size) {
                    member_[count_][0] = order[i];
                    exclude(graph, set, count_, 0);
                    relax(conflict);
                }
            } else {
                ++failures;
            }
        }
        work += steps_ * (step_work + Bytes / bytes_stepped_a_unit);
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
        // The one clique of the set, or −1 if it has several.
        int only() const {
            int clique = -1;
            for (int b = 0; b < Blocks; ++b) {
                if (!blocks[b])
                    continue;
                if (clique >= 0 || !std::has_single_bit(blocks[b]))
                    return -1;
                clique = clique_at(b, blocks[b]);
            }
            return clique;
        }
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
#elif defined(__aarch64__)
        constexpr uint8x16_t bit_of_byte = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
        const uint8x16_t bits = uint8x16_t(block == 0) & bit_of_byte;
        return (vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8) & lane_bits;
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
    static inline int clique_at(int block, uint32_t bits) {
        return block * per_block + __builtin_ctz(bits) / sizeof(Lane);
    }

    template <int Words>
    [[gnu::noinline]] void load(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques,
                                std::span<const int> outside) {
        if (int(excluded_.size()) < graph.size() + capacity)
            excluded_.resize(graph.size() + capacity);
        const int count = count_ = std::min(cliques.count, capacity), covered = cliques.covered;
        next_extra_ = graph.size();
        start_.depth = 0;
        std::memset(&start_.alive, 0xFF, sizeof(Row));
        [[maybe_unused]] int widest[Blocks];
        for (int b = 0; b < Blocks; ++b) {
            int most = 0;
            for (int c = b * per_block; c < std::min(count, (b + 1) * per_block); ++c) {
                // Leaving out a clique that does not fit only assumes that it can be met.
                const int size = cliques.sizes[c] < slots ? cliques.sizes[c] : 0;
                start_.alive.lanes[c] = Lane(size ? (1 << size) - 1 : -1);
                most = std::max(most, size);
            }
            widest[b] = most;
            start_.open.blocks[b] = ~zero_lanes(~start_.alive.block(b)) & lane_bits;
        }
        const auto seat_members = [&](auto record) {
            for (int i = 0; i < covered; ++i) {
                const unsigned v = cliques.vertices[i], c = cliques.clique_of[v], slot = cliques.slot_of[v];
                if (c < capacity && cliques.sizes[c] < slots) {
                    member_[c][slot] = v;
                    record(v, c, slot);
                }
            }
        };
        int vertices[64 * Words];
        const int size = covered + int(outside.size());
        std::copy(outside.begin(), outside.end(), std::copy_n(cliques.vertices, covered, vertices));
#if BNBSTAB_VECTOR_BYTES >= 32
        if constexpr (Words <= 8) {
            Selection<Words> by_bit[Blocks][8];
            for (auto& block : by_bit)
                for (auto& selection : block)
                    selection.clear();
            seat_members([&](unsigned v, unsigned c, unsigned slot) {
                by_bit[c / per_block][slot % 8].put(c % per_block * sizeof(Lane) + slot / 8, v);
            });
            for (int b = 0; b < Blocks; ++b)
                look_up_exclusions(graph.adjacent.data(), {vertices, size_t(size)}, by_bit[b], widest[b],
                                   reinterpret_cast<__m256i*>(excluded_.data()) + b, Blocks);
            return;
        }
#endif
        for (int i = 0; i < size; ++i)
            excluded_[vertices[i]] = {};
        seat_members([&](unsigned, unsigned c, unsigned slot) { exclude(graph, set, c, slot); });
    }

    template <int Words>
    [[gnu::noinline]] void exclude(const BitGraph<Words>& graph, const Bits<Words>& set, int clique, int slot) {
        const Bits<Words> around = graph.adjacent[member_[clique][slot]] & set;
        for (int w = 0; w < Words; ++w)
            for (uint64_t word = around.words[w]; word; word &= word - 1)
                excluded_[64 * w + __builtin_ctzll(word)].lanes[clique] |= Lane(1 << slot);
    }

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
                if (const uint32_t empty = zero_lanes(state.alive.block(b)))
                    return clique_at(b, empty);
            const Row before = state.alive;
            const int depth = state.depth;
            for (int b = 0; b < Blocks; ++b) {
                uint32_t forced = zero_lanes(before.block(b) & (before.block(b) - 1)) & state.open.blocks[b];
                for (state.open.blocks[b] &= ~forced; forced; forced &= forced - 1) {
                    const int clique = clique_at(b, forced);
                    if (!state.alive.lanes[clique])  // by a member that was taken in this round
                        return clique;
                    Mask reason;
                    reason.blocks[b] = forced & -forced;
                    take(state, member_[clique][__builtin_ctz(before.lanes[clique])], reason);
                }
            }
            if (state.depth == depth)
                return -1;
        }
    }

    static inline bool touches(const Step& step, const Mask& cliques) {
        uint32_t touched = 0;
        for (int b = 0; b < Blocks; ++b)
            touched |= ~zero_lanes(step.removed.block(b)) & cliques.blocks[b];
        return touched;
    }

    // Adds to `involved` the reasons of the steps in [from, to) that removed a member of an involved clique.
    inline void trace(Mask& involved, int from, int to) const {
        while (to-- > from) {
            const bool touched = touches(trail_[to], involved);
            for (int b = 0; b < Blocks; ++b)
                involved.blocks[b] |= touched ? trail_[to].reason.blocks[b] : 0;
        }
    }

    // Logs the steps that `trace` finds in [from, to), and then the clique that they empty. The step at `from` is the
    // assumption, which the caller has logged. A checker then finds in each clique just the members that were left
    // here.
    [[gnu::noinline]] void explain(TreeLog& log, int empty, int from, int to) const {
        int needed[capacity + 1];
        int count = 0;
        Mask involved;
        involved.set(empty);
        while (--to > from)
            if (touches(trail_[to], involved)) {
                needed[count++] = to;
                for (int b = 0; b < Blocks; ++b)
                    involved.blocks[b] |= trail_[to].reason.blocks[b];
            }
        while (count--) {
            const Step& step = trail_[needed[count]];
            if (const int clique = step.reason.only(); clique >= 0)
                log.name(clique);
            else
                log.append(probes_, probe_spans_[needed[count]].first, probe_spans_[needed[count]].second);
        }
        log.name(empty);
    }

    // Keeps the refutation of a failed probe until it is known whether the conflict needs it.
    [[gnu::noinline]] void explain_probe(int clique, unsigned alive, int empty, int from, int to) {
        const size_t start = probes_.size();
        const int* members = member_[clique];
        probes_.name(clique);
        probes_.pick(members[std::bit_width(alive) - 1] > members[std::countr_zero(alive)]);
        explain(probes_, empty, from, to);
        probe_spans_[from] = {start, probes_.size()};
    }

    // Whether the cliques cannot all be met once v is taken; `conflict` gets those that show it. `rank` counts the
    // vertices below v that stay outside the cliques.
    [[gnu::noinline]] bool refute(int v, int rank, Mask& conflict) {
        State state = start_;
        if (log_)
            probes_.truncate(0);
        take(state, v, {});
        int empty = propagate(state);
        for (Mask tried; empty < 0;) {
            const int clique = next_pair(state, tried);
            if (clique < 0)
                return false;
            empty = probe(state, clique);
        }
        conflict.set(empty);
        trace(conflict, 0, state.depth);
        if (log_) {
            log_->absorb(rank);
            explain(*log_, empty, 0, state.depth);
        }
        return true;
    }

    // The last cliques first: their members have the most neighbours, so they fail soonest.
    inline int next_pair(const State& state, Mask& tried) const {
        for (int b = Blocks; b--;) {
            const Block rest = state.alive.block(b) & (state.alive.block(b) - 1);
            if (const uint32_t pairs = zero_lanes(rest & (rest - 1)) & state.open.blocks[b] & ~tried.blocks[b]) {
                tried.blocks[b] |= std::bit_floor(pairs);
                return clique_at(b, std::bit_floor(pairs));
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
        if (empty < 0)
            return -1;
        Mask reason;
        reason.set(empty);
        trace(reason, state.depth, trial.depth);
        reason.set(clique);
        if (log_)
            explain_probe(clique, alive, empty, state.depth, trial.depth);
        state.open.reset(clique);
        take(state, member_[clique][__builtin_ctz(alive)], reason);
        return propagate(state);
    }

    // Adds the clique of the vertex just absorbed, and gives each clique of its conflict an extra member.
    [[gnu::noinline]] void relax(Mask conflict) {
        conflict.set(count_);
        start_.alive.lanes[count_] = 1;
        start_.open.set(count_++);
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
        if (int(excluded_.size()) < next_extra_ + size)
            excluded_.resize(2 * (next_extra_ + size));
        for (int i = 0; i < size; ++i) {
            excluded_[next_extra_] = extras;
            excluded_[next_extra_].lanes[cliques[i]] = 0;
            member_[cliques[i]][__builtin_ctz(extras.lanes[cliques[i]])] = next_extra_++;
        }
        steps_ += size / 2 + steps_a_relaxation;
    }

    std::vector<Row> excluded_;  // by vertex or extra member: the members that taking it rules out
    int member_[capacity][slots];
    Step trail_[capacity + 1];
    State start_;
    int count_ = 0, next_extra_ = 0;
    Work steps_ = 0;

    TreeLog* log_ = nullptr;
    TreeLog probes_;
    std::pair<size_t, size_t> probe_spans_[capacity + 1];  // in `probes_`, for each step that a probe forced
};
