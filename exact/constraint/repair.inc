// Doing with fewer cliques, by the tabu search of Blöchliger and Zufferey, "A graph coloring heuristic using partial
// solutions and a reactive tabu scheme". Included inside a kernel namespace.
//
// Where two large cliques have many edges between them, a greedy one may straddle both and leave a piece of each.
// So the smallest part is given up, and each of its vertices enters another part and evicts its non-neighbours there.

constexpr int steps_a_vertex = 2;             // without success, after which the partition stands
constexpr Work most_repair_work_an_arc = 60;  // an unstructured graph would go on improving, and never become tight
constexpr int tabu_steps = 10;  // an evicted vertex stays out of its part for up to so many more than wait

class Repair {
public:
    Repair(const Graph& graph, CliquePartition& partition)
        : graph_(graph),
          partition_(partition),
          most_work_(partition.work + most_repair_work_an_arc * graph.arcs()),
          stride_(std::ranges::max(partition.part) + 1),
          members_(stride_),
          joined_(size_t(graph.n) * stride_),
          tabu_until_(joined_.size()),
          random_(0) {
        for (int v = 0; v < graph.n; ++v)
            enter(v, partition.part[v]);
    }

    void run(const Stop& stop) {
        while (drop_a_part(stop)) {
            int number = 0;
            for (const Vertices& part : members_) {
                for (int v : part)
                    partition_.part[v] = number;
                number += !part.empty();
            }
        }
    }

private:
    bool drop_a_part(const Stop& stop) {
        const auto size_if_used = [](const Vertices& part) { return part.empty() ? SIZE_MAX : part.size(); };
        const auto smallest = std::ranges::min_element(members_, {}, size_if_used);
        for (int v : std::exchange(*smallest, {}))
            evict(v, int(smallest - members_.begin()));
        for (const int last = step_ + steps_a_vertex * graph_.n; !waiting_.empty(); ++step_) {
            if (step_ == last || partition_.work > most_work_)
                return false;
            stop.check();
            place_a_vertex();
        }
        return true;
    }

    void place_a_vertex() {
        int fewest = max_values;
        int equals = 0;
        std::pair<int, int> move;
        for (int v : waiting_)
            for (int part = 0; part < stride_; ++part) {
                const int size = int(members_[part].size());
                const int evicted = size - joined_[v * stride_ + part];
                if (!size || evicted > fewest || size - evicted == max_values ||
                    tabu_until_[v * stride_ + part] > step_)
                    continue;
                equals = evicted < fewest ? 1 : equals + 1;
                fewest = evicted;
                if (!random_.below(equals))
                    move = {v, part};
            }
        partition_.work += std::ssize(waiting_) * stride_;
        if (!equals)
            return;
        const auto [v, part] = move;
        std::erase(waiting_, v);
        std::erase_if(members_[part], [&, v = v, part = part](int u) {
            const bool clashes = !std::ranges::binary_search(graph_.neighbours(v), u);
            if (clashes)
                evict(u, part);
            return clashes;
        });
        enter(v, part);
    }

    void enter(int v, int part) {
        members_[part].push_back(v);
        for (int u : graph_.neighbours(v))
            ++joined_[u * stride_ + part];
        partition_.work += graph_.degree(v);
    }

    // The caller takes it off the list of members.
    void evict(int v, int part) {
        waiting_.push_back(v);
        tabu_until_[v * stride_ + part] = step_ + int(waiting_.size()) + random_.below(tabu_steps);
        for (int u : graph_.neighbours(v))
            --joined_[u * stride_ + part];
        partition_.work += graph_.degree(v);
    }

    const Graph& graph_;
    CliquePartition& partition_;  // the last complete one
    const Work most_work_;
    const int stride_;  // the parts at first; those that were given up are empty
    std::vector<Vertices> members_;
    std::vector<uint8_t> joined_;  // by vertex and part: its neighbours there
    std::vector<int> tabu_until_;
    Vertices waiting_;
    int step_ = 0;
    Random random_;
};
