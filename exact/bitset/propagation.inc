// MaxSAT-style pruning (Li and Quan; Li, Jiang and Manyà). Included inside a kernel namespace.
//
// k cliques hold a stable set of k vertices only if it meets every one. A further vertex v is absorbed, and needs no
// branch, when taking it empties some clique by unit propagation. The clique {v} is then added, and each clique in
// that conflict gets an extra member. The extra members are adjacent to each other only, so they excuse one clique
// among them. That keeps "the cliques can all be met" necessary for k vertices, and the cliques usable again.
//
// A clique is one lane of a vector and its members are the bits, so taking a vertex is one AND-NOT for all cliques.

// Vertices come in order of promise, so after this many that cannot be absorbed the rest are not tried.
constexpr int max_failures = 4;

// Counted work, fitted to measured times. Longer rows and bitsets add to the last two.
constexpr Work loading_work = 150;
constexpr Work loading_work_a_vertex = 1;
constexpr Work step_work = 8;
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
class Propagator : Lanes<Lane, Bytes> {
    using Base = Lanes<Lane, Bytes>;
    using Base::bit_of, Base::blocks, Base::lane_of, Base::top_bit;
    using typename Base::Block, typename Base::Mask, typename Base::Row;

public:
    using Base::capacity;

    // Removes from `left` the vertices that can be absorbed.
    template <int Words>
    void absorb(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques, Bits<Words>& left,
                Work& work, TreeLog* log) {
        int order[64 * Words];
        const int outside = left.list(order), size = std::min(outside, capacity - cliques.count);
        if (size <= 0)
            return;
        load(graph, set, cliques, {order, size_t(size)});
        work += (cliques.covered + size) * (loading_work_a_vertex + Words + Bytes / bytes_loaded_a_unit) + loading_work;
        log_ = log;
        steps_ = 0;
        if (log)
            std::iota(number_, number_ + cliques.count, 0);
        for (int i = 0, failures = 0; i < size && failures < max_failures; ++i) {
            Mask conflict;
            if (!refute(order[i], failures, conflict)) {
                ++failures;
                continue;
            }
            left.reset(order[i]);
            if (i + 1 < size) {
                const int clique = cliques.count + i;
                number_[clique] = clique - failures;
                if (!looks_up<Words>)
                    exclude(graph, set, clique, 0);
                relax(conflict, clique);
            }
        }
        work += steps_ * (step_work + Bytes / bytes_stepped_a_unit);
    }

private:
    static constexpr int slots = 8 * sizeof(Lane), per_block = block_bytes / sizeof(Lane);

    template <int Words>
    static constexpr bool looks_up = BNBSTAB_VECTOR_BYTES >= 32 && Words <= 8;

    // Nothing excludes a lane's top bit, so a clique with that bit counts as met.
    struct State {
        Row alive;
        Mask open;  // not met
        int depth;  // of the trail
    };

    struct Step {
        Row removed;
        Mask reason;
    };

    // The i-th vertex outside has the i-th lane after the cliques, which stays met until the vertex is absorbed.
    template <int Words>
    [[gnu::noinline]] void load(const BitGraph<Words>& graph, const Bits<Words>& set, const Cliques<Words>& cliques,
                                std::span<const int> outside) {
        if (int(excluded_.size()) < graph.size() + capacity)
            excluded_.resize(graph.size() + capacity);
        next_extra_ = graph.size();
        const int count = cliques.count;
        static_assert(capacity <= Cliques<Words>::most);
        Row sizes{};  // leaving out a clique that does not fit only assumes that it can be met
        for (uint16_t c = 0; c < capacity; ++c)
            sizes[c] = Lane(((c < uint16_t(count)) & (cliques.sizes[c] < slots)) ? cliques.sizes[c] : 0);
        for (int slot = 0; slot < slots - 1; ++slot)
            for (int c = 0; c < capacity; ++c)
                member_[slot][c] = cliques.seated[slot][c] | (sizes[c] > slot ? 0 : no_vertex);
        std::ranges::fill(member_[slots - 1], no_vertex);
        std::copy(outside.begin(), outside.end(), member_[0] + count);
        [[maybe_unused]] int widest[blocks] = {};
        for (int b = 0; b < blocks; ++b) {
            Block alive{};
            for (int slot = 0; slot < slots - 1; ++slot) {
                const Block is_seated = Block(sizes.block[b] > Lane(slot));
                alive |= is_seated & Lane(1 << slot);
                widest[b] += true_bytes(is_seated) != 0;
            }
            start_.alive.block[b] = alive | Block(alive == 0);
        }
        start_.open = start_.alive.without_top_bit();
        start_.depth = 0;
        int vertices[64 * Words];
        const int* end = std::ranges::copy(outside, std::copy_n(cliques.vertices, cliques.covered, vertices)).out;
        if constexpr (looks_up<Words>) {
            for (int b = 0; b < blocks; ++b)
                look_up(graph, {vertices, end}, b, widest[b]);
        } else {
            for (const int v : std::span<const int>(vertices, end))
                excluded_[v] = {};
            for (int c = 0; c < count; ++c)
                for (int slot = 0; slot < sizes[c]; ++slot)
                    exclude(graph, set, c, slot);
        }
    }

    template <int Words>
    void look_up([[maybe_unused]] const BitGraph<Words>& graph, [[maybe_unused]] std::span<const int> vertices,
                 [[maybe_unused]] int block, [[maybe_unused]] int widest) {
#if BNBSTAB_VECTOR_BYTES >= 32
        Selection<Words> by_bit[8];
        for (int bit = 0; bit < std::clamp(widest, 2, 8); ++bit) {
            uint16_t by_byte[block_bytes];
            for (int lane = 0; lane < per_block; ++lane)
                for (size_t byte = 0; byte < sizeof(Lane); ++byte)
                    by_byte[lane * sizeof(Lane) + byte] = member_[8 * byte + bit][block * per_block + lane];
            by_bit[bit].choose(by_byte);
        }
        look_up_exclusions(graph.adjacent.data(), vertices, by_bit, widest,
                           reinterpret_cast<__m256i*>(excluded_.data()) + block, blocks);
#endif
    }

    template <int Words>
    [[gnu::noinline]] void exclude(const BitGraph<Words>& graph, const Bits<Words>& set, int clique, int slot) {
        const Bits<Words> around = graph.adjacent[member_[slot][clique]] & set;
        for (int w = 0; w < Words; ++w)
            for (uint64_t word = around.words[w]; word; word &= word - 1)
                excluded_[64 * w + __builtin_ctzll(word)][clique] |= Lane(1 << slot);
    }

    int earlier_member(int clique, unsigned alive) const { return member_[__builtin_ctz(alive)][clique]; }
    int later_member(int clique, unsigned alive) const { return member_[31 - __builtin_clz(alive)][clique]; }

    // Takes a member, and then the last member of each clique until none is forced. Returns the cliques that are empty.
    // Those that were forced first go first, which keeps conflicts small.
    [[gnu::always_inline]] Mask propagate(State& state, int member, Mask reason) {
        const Row* const excluded = excluded_.data();
        Row alive = state.alive;
        Mask open = state.open, round, empty;
        Step* step = trail_ + state.depth;
        for (;;) {
            for (int b = 0; b < blocks; ++b) {
                step->removed.block[b] = alive.block[b] & excluded[member].block[b];
                state.alive.block[b] = alive.block[b] &= ~excluded[member].block[b];
            }
            step++->reason = reason;
            if ((empty = alive.empty()).any())
                break;
            const Mask forced = alive.at_most_one() & open;
            const uint64_t is_over = -uint64_t(!round.any());
            for (size_t w = 0; w < std::size(round.words); ++w)
                round.words[w] |= forced.words[w] & is_over;
            if (!round.any())
                break;
            reason = {};
            const int clique = lane_of(round.first());
            reason.set(bit_of(clique));
            round = round - reason;
            open = open - reason;
            member = earlier_member(clique, state.alive[clique]);
            alive.set_top_bit(clique);
        }
        steps_ += step - trail_ - state.depth;
        state.depth = int(step - trail_);
        state.open = open;
        return empty;
    }

    static inline bool touches(const Step& step, const Mask& cliques) { return (cliques - step.removed.empty()).any(); }

    // The empty clique, given by its bit, and the reasons of the steps in [from, to) that removed a member of a clique
    // among those.
    inline Mask trace(int empty, int from, int to) const {
        Mask involved;
        involved.set(empty);
        while (to-- > from) {
            const uint64_t touched = -uint64_t(touches(trail_[to], involved));
            for (size_t w = 0; w < std::size(involved.words); ++w)
                involved.words[w] |= trail_[to].reason.words[w] & touched;
        }
        return involved;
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
                involved = involved | trail_[to].reason;
            }
        while (count--) {
            const Mask& reason = trail_[needed[count]].reason;
            if (reason.count() == 1)
                log.name(number_[lane_of(reason.first())]);
            else
                log.append(probes_, probe_spans_[needed[count]].first, probe_spans_[needed[count]].second);
        }
        log.name(number_[lane_of(empty)]);
    }

    // Keeps the refutation of a failed probe until it is known whether the conflict needs it.
    [[gnu::noinline]] void explain_probe(int clique, unsigned alive, int empty, int from, int to) {
        const size_t start = probes_.size();
        probes_.name(number_[clique]);
        probes_.pick(later_member(clique, alive) > earlier_member(clique, alive));
        explain(probes_, empty, from, to);
        probe_spans_[from] = {start, probes_.size()};
    }

    // Whether the cliques cannot all be met once v is taken; `conflict` gets those that show it. `rank` counts the
    // vertices below v that stay outside the cliques.
    [[gnu::noinline]] bool refute(int v, int rank, Mask& conflict) {
        State state = start_;
        if (log_)
            probes_.truncate(0);
        Mask empty = propagate(state, v, {});
        for (Mask tried; !empty.any();) {
            // The last cliques first: their members have the most neighbours, so they fail soonest.
            const int pair = ((state.alive.at_most_two() & state.open) - tried).last();
            if (pair < 0)
                return false;
            tried.set(pair);
            empty = probe(state, lane_of(pair), tried);
        }
        conflict = trace(empty.first(), 1, state.depth);
        if (log_) {
            log_->absorb(rank);
            explain(*log_, empty.first(), 0, state.depth);
        }
        return true;
    }

    // A clique with two members left: if taking the later one fails, the other is forced. Returns as `propagate` does.
    [[gnu::always_inline]] Mask probe(State& state, int clique, Mask& tried) {
        const unsigned alive = state.alive[clique];
        State trial = state;
        meet(trial, clique);
        const Mask empty = propagate(trial, later_member(clique, alive), {});
        if (!empty.any()) {
            tried = tried | later_members_taken(state, trial);
            return {};
        }
        Mask reason = trace(empty.first(), state.depth + 1, trial.depth);
        reason.set(bit_of(clique));
        if (log_)
            explain_probe(clique, alive, empty.first(), state.depth, trial.depth);
        meet(state, clique);
        return propagate(state, earlier_member(clique, alive), reason);
    }

    // The pairs whose later member the trial took. To probe them would take less, and so cannot fail either.
    static Mask later_members_taken(const State& state, const State& trial) {
        Row earlier;
        for (int b = 0; b < blocks; ++b)
            earlier.block[b] = trial.alive.block[b] & state.alive.block[b] & -state.alive.block[b];
        return (state.open - trial.open) & state.alive.at_most_two() & earlier.empty();
    }

    static void meet(State& state, int clique) {
        state.open.reset(bit_of(clique));
        state.alive.set_top_bit(clique);
    }

    // Opens the clique of the vertex just absorbed, and gives it and each clique of its conflict one extra member.
    // One row serves them all, since the clique whose extra member is taken is met by then.
    [[gnu::noinline]] void relax(Mask conflict, int absorbed) {
        Row involved{}, own{};
        own.set_top_bit(absorbed);
        member_[1][absorbed] = next_extra_;
        for (size_t w = 0; w < std::size(conflict.words); ++w)
            for (uint64_t bits = conflict.words[w]; bits; bits &= bits - 1) {
                const int clique = lane_of(64 * w + __builtin_ctzll(bits));
                involved.set_top_bit(clique);
                member_[__builtin_popcount(start_.alive[clique])][clique] = next_extra_;
            }
        for (int b = 0; b < blocks; ++b) {
            Block& alive = start_.alive.block[b];
            const Block is_own = Block(own.block[b] != 0);
            alive &= ~is_own | 1;
            const Block extras = (alive + 1) & (Block(involved.block[b] != 0) | is_own);
            alive |= extras;
            excluded_[next_extra_].block[b] = extras & Lane(~top_bit);
        }
        start_.open = start_.alive.without_top_bit();
        ++next_extra_;
        steps_ += steps_a_relaxation;
    }

    std::vector<Row> excluded_;  // by vertex or extra member: the members that taking it rules out
    uint16_t member_[slots][capacity] = {};
    Step trail_[capacity + 1];
    State start_;
    int next_extra_ = 0;
    Work steps_ = 0;

    TreeLog* log_ = nullptr;
    int number_[capacity];  // of each lane's clique in the proof, which counts only the vertices that were absorbed
    TreeLog probes_;
    std::pair<size_t, size_t> probe_spans_[capacity + 1];  // in `probes_`, for each step that a probe forced
};
