// Covering a graph by its largest cliques first. Included inside a kernel namespace.

// A greedy clique may stray into a dense neighbour, so each vertex is tried in this many before any is chosen.
constexpr int tries_a_vertex = 4;

// A partition is not made if the largest of so many cliques lacks this share of the mean size that it would need.
constexpr int probes = 8;
constexpr double least_probed_share = 0.8;

// Nor is one finished whose cliques overlap so much that they must be grown again and again.
constexpr Work most_partition_work_an_arc = 120;

class Partitioner {
public:
    CliquePartition result;

    explicit Partitioner(const Graph& graph)
        : graph_(graph), words_((graph.n + 63) / 64), adjacent_(graph.n, Row(words_)) {
        result.part.assign(graph.n, -1);
        result.work = setup_work_an_arc * graph.arcs();
        for (int v = 0; v < graph.n; ++v)
            for (int u : graph.neighbours(v))
                adjacent_[v][u / 64] |= uint64_t(1) << u % 64;
    }

    // The largest of a few cliques, spread over the graph.
    size_t probe() {
        size_t largest = 0;
        for (int k = 0; k < probes; ++k)
            largest = std::max(largest, grow_from(k * graph_.n / probes).size());
        return largest;
    }

    // False if the budget ran out first.
    bool run(Work budget, const Stop& stop) {
        int parts = 0;
        for (propose(stop); !proposals_.empty(); propose(stop))
            while (!proposals_.empty()) {
                std::ranges::pop_heap(proposals_, {}, std::ranges::size);
                Vertices clique = std::move(proposals_.back());
                proposals_.pop_back();
                if (!std::erase_if(clique, [&](int v) { return is_covered(v); })) {
                    for (int v : clique)
                        result.part[v] = parts;
                    ++parts;
                } else if (!clique.empty()) {
                    stop.check();
                    if (result.work > budget)
                        return false;
                    add_proposal(grow_from(clique[0]));
                }
            }
        return true;
    }

private:
    using Row = std::vector<uint64_t>;

    bool is_covered(int v) const { return result.part[v] >= 0; }

    // Cliques that hold every uncovered vertex.
    void propose(const Stop& stop) {
        std::vector<int> tries(graph_.n);
        for (int v = 0; v < graph_.n; ++v) {
            if (is_covered(v) || tries[v] >= tries_a_vertex)
                continue;
            stop.check();
            Vertices clique = grow_from(v);
            for (int u : clique)
                ++tries[u];
            add_proposal(std::move(clique));
        }
    }

    void add_proposal(Vertices clique) {
        proposals_.push_back(std::move(clique));
        std::ranges::push_heap(proposals_, {}, std::ranges::size);
    }

    // Adds the uncovered candidate that keeps the most candidates, and so follows a large clique rather than the edges
    // that leave it. Among equals, one of low degree is the hardest to place later.
    Vertices grow_from(int first) {
        Vertices clique{first};
        Vertices candidates(graph_.neighbours(first).begin(), graph_.neighbours(first).end());
        std::erase_if(candidates, [&](int v) { return is_covered(v); });
        Row set(words_);
        while (!candidates.empty() && clique.size() < max_values) {
            std::ranges::fill(set, 0);
            for (int v : candidates)
                set[v / 64] |= uint64_t(1) << v % 64;
            const auto merit = [&](int v) {
                int kept = 0;
                for (int w = 0; w < words_; ++w)
                    kept += std::popcount(adjacent_[v][w] & set[w]);
                return std::pair(kept, -graph_.degree(v));
            };
            std::pair best(-1, 0);
            clique.push_back(-1);
            for (int v : candidates)
                if (const auto own = merit(v); own > best) {
                    best = own;
                    clique.back() = v;
                }
            result.work += std::ssize(candidates) * (words_ + setup_work_an_arc);
            std::erase_if(candidates, [&](int v) { return !(adjacent_[clique.back()][v / 64] >> v % 64 & 1); });
        }
        return clique;
    }

    const Graph& graph_;
    const int words_;
    std::vector<Row> adjacent_;
    std::vector<Vertices> proposals_;  // a heap, by size
};
