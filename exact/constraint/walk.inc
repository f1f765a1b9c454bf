// Local search that keeps one vertex of each clique and repairs the edges among them, after Rosin, "Unweighted
// stochastic local search can be effective for random CSP benchmarks". Included inside a kernel namespace.

constexpr Work step_work = 130;
constexpr int bytes_updated_a_unit = 24;

// `Count` holds the number of other variables.
template <class Count>
class Walk {
public:
    Walk(const Graph& graph, const std::vector<Vertices>& cliques, uint64_t seed)
        : n_(graph.n),
          count_(int(cliques.size())),
          random_(seed),
          adjacent_(size_t(n_) * n_),
          clashes_(n_),
          chosen_(count_),
          changed_at_(count_) {
        std::vector<int> place(n_);
        for (const Vertices& clique : cliques) {
            for (int v : clique) {
                place[v] = int(vertices_.size());
                vertices_.push_back(v);
            }
            first_.push_back(int(vertices_.size()));
        }
        for (int i = 0; i < count_; ++i)
            for (int v : cliques[i]) {
                for (int u : graph.neighbours(v))
                    row(place[v])[place[u]] = 1;
                std::fill(row(place[v]) + first_[i], row(place[v]) + first_[i + 1], 0);
            }
        work_ = setup_work_an_arc * graph.arcs() + int64_t(n_) * n_ / bytes_updated_a_unit;
    }

    Vertices run(Work budget, const Stop& stop) {
        start_greedily();
        keep_stable_part();
        Work next_poll = 0;
        for (int64_t step = 1;; ++step) {
            if (conflicts_.size() + best_.size() <= size_t(count_) + 1)  // two conflicts may share an end
                keep_stable_part();
            if (work_ >= next_poll) {
                next_poll = work_ + work_between_polls;
                budget = stop.reached() ? 0 : budget;
            }
            if (conflicts_.empty() || work_ >= budget)
                return best_;
            repair_a_conflict(step);
            work_ += step_work + n_ * sizeof(Count) / bytes_updated_a_unit;
        }
    }

private:
    struct Move {
        int variable = -1;
        int place = 0;
        int rise = INT32_MAX;  // in the number of conflicts
    };

    uint8_t* row(int place) { return &adjacent_[size_t(place) * n_]; }

    void start_greedily() {
        for (int i = 0; i < count_; ++i) {
            const auto lightest = std::min_element(clashes_.begin() + first_[i], clashes_.begin() + first_[i + 1]);
            chosen_[i] = int(lightest - clashes_.begin());
            for (int place = 0; place < n_; ++place)
                clashes_[place] += row(chosen_[i])[place];
            list_conflicts(i);
        }
    }

    // The end that has waited longer moves. Only if that makes things worse may the other move instead.
    void repair_a_conflict(int64_t step) {
        auto [older, newer] = conflicts_[random_.below(int(conflicts_.size()))];
        if (changed_at_[older] > changed_at_[newer])
            std::swap(older, newer);
        Move move = best_move(older);
        if (move.rise > 0 && (changed_at_[newer] != step - 1 || move.variable < 0))
            if (const Move other = best_move(newer);
                other.rise < move.rise || (other.rise == move.rise && random_.below(2)))
                move = other;
        if (move.variable < 0)  // both have one value only
            return;
        changed_at_[move.variable] = step;
        const uint8_t* gained = row(move.place);
        const uint8_t* lost = row(std::exchange(chosen_[move.variable], move.place));
        Count* __restrict clashes = clashes_.data();
        for (int place = 0, n = n_; place < n; ++place)
            clashes[place] += gained[place] - lost[place];
        std::erase_if(conflicts_,
                      [&](auto pair) { return pair.first == move.variable || pair.second == move.variable; });
        list_conflicts(move.variable);
    }

    // To another value with the fewest clashes, at random among equals.
    Move best_move(int variable) {
        const int first = first_[variable];
        const int size = first_[variable + 1] - first;
        if (size == 1)
            return {};
        Count* clashes = &clashes_[first];
        const int current = chosen_[variable] - first;
        const Count now = std::exchange(clashes[current], std::numeric_limits<Count>::max());
        Count fewest = std::numeric_limits<Count>::max();
        for (int value = 0; value < size; ++value)
            fewest = std::min(fewest, clashes[value]);
        int equals[max_values];
        int count = 0;
        for (int value = 0; value < size; ++value) {
            equals[count] = value;
            count += clashes[value] == fewest;
        }
        clashes[current] = now;
        return {variable, first + equals[random_.below(count)], int(fewest) - int(now)};
    }

    void list_conflicts(int variable) {
        const uint8_t* around = row(chosen_[variable]);
        for (int other = 0, left = clashes_[chosen_[variable]]; left; ++other)
            if (around[chosen_[other]]) {
                conflicts_.emplace_back(variable, other);
                --left;
            }
    }

    void keep_stable_part() {
        std::vector<uint8_t> dropped(count_);
        for (const auto& [one, other] : conflicts_)
            dropped[one] |= !dropped[other];
        Vertices set;
        for (int i = 0; i < count_; ++i)
            if (!dropped[i])
                set.push_back(vertices_[chosen_[i]]);
        if (set.size() > best_.size())
            best_ = std::move(set);
    }

    const int n_;
    const int count_;  // of variables
    Random random_;
    Work work_ = 0;
    Vertices best_;
    Vertices vertices_;              // variable by variable; all below go by places in this list
    std::vector<int> first_{0};      // of each variable
    std::vector<uint8_t> adjacent_;  // without the edges within a variable
    std::vector<Count> clashes_;     // the chosen neighbours of each place
    std::vector<int> chosen_;
    std::vector<int64_t> changed_at_;
    std::vector<std::pair<int, int>> conflicts_;  // the variables whose chosen places are adjacent
};
