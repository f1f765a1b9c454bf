#include "exact/clique_lp/finder.hpp"

namespace bnbstab {
namespace {

constexpr Work cover_work_an_arc = 40;
constexpr Work least_cover_work = 1'000'000;
constexpr Work sorting_work = 40;  // for each entry
constexpr double least_support = 1e-9;
constexpr size_t deepest_search = 2000;  // the recursion must fit a thread's stack

// Reading the clock for every small clique would cost as much as finding it.
class Poll {
public:
    Poll(const Stop& stop, const Work& work) : stop_(stop), work_(work) {}

    bool is_stopped() {
        if (work_ >= due_ && !is_stopped_) {
            due_ = work_ + work_between_polls;
            is_stopped_ = stop_.reached();
        }
        return is_stopped_;
    }

private:
    const Stop& stop_;
    const Work& work_;
    Work due_ = 0;
    bool is_stopped_ = false;
};

// The cliques of each vertex, while the table grows.
class Memberships {
public:
    explicit Memberships(int n) : latest_(n, -1) {}

    void add(int row, const Vertices& clique) {
        for (const int v : clique) {
            links_.push_back({latest_[v], row});
            latest_[v] = int64_t(links_.size()) - 1;
        }
    }
    bool has_any(int v) const { return latest_[v] >= 0; }

    template <class Visit>
    void for_each(int v, Visit visit) const {
        for (int64_t link = latest_[v]; link >= 0; link = links_[link].earlier)
            visit(links_[link].row);
    }

private:
    struct Link {
        int64_t earlier;
        int row;
    };
    std::vector<int64_t> latest_;
    std::deque<Link> links_;
};

}  // namespace

CliqueFinder::CliqueFinder(const Graph& graph, uint64_t seed, const Stop& stop)
    : neighbours_(graph, stop), graph_(neighbours_.graph()), random_(seed) {}

// Takes the last candidate again and again, until no more than `until` are left.
void CliqueFinder::grow_in_order(Vertices& clique, Vertices& candidates, size_t until) {
    while (candidates.size() > until) {
        clique.push_back(candidates.back());
        candidates.pop_back();
        neighbours_.keep_adjacent(clique.back(), candidates);
    }
}

// The members of a large clique stand out among the common neighbours by meeting many of the others. They are ranked
// anew whenever half have gone, which costs little more than ranking them once.
void CliqueFinder::grow_by_degree(Vertices& clique, Vertices& candidates) {
    while (!candidates.empty()) {
        neighbours_.count_within(candidates, counts_);
        ranked_.clear();
        for (size_t i = 0; i < candidates.size(); ++i)
            if (counts_[i] + 1 == int(candidates.size()))
                clique.push_back(candidates[i]);
            else
                ranked_.emplace_back(counts_[i], candidates[i]);
        std::sort(ranked_.begin(), ranked_.end());
        neighbours_.work += sorting_work * Work(ranked_.size());
        candidates.clear();
        for (const auto& [count, v] : ranked_)
            candidates.push_back(v);
        grow_in_order(clique, candidates, candidates.size() / 2);
    }
}

CliqueTable CliqueFinder::cover(const Stop& stop) {
    const auto has_fewer_neighbours = [&](int u, int v) { return graph_.degree(u) < graph_.degree(v); };
    Vertices order = first_vertices(graph_.n);
    if (neighbours_.is_dense())  // a vertex of low degree is in few cliques, which are then easy to tell apart
        std::stable_sort(order.begin(), order.end(), has_fewer_neighbours);
    CliqueTable table;
    Memberships memberships(graph_.n);
    VertexMarks covered(graph_.n);
    Vertices clique, open;
    Poll poll(stop, neighbours_.work);
    // A vertex that has a clique gets more only while the work allows. A dense graph has most of it at once, since its
    // first vertices find the cliques of all the others.
    Work allowed = work() + least_cover_work + (neighbours_.is_dense() ? cover_work_an_arc * graph_.arcs() : 0);
    for (const int v : order) {
        allowed += neighbours_.is_dense() ? 0 : cover_work_an_arc * graph_.degree(v);
        const auto may_go_on = [&] { return (work() < allowed || !memberships.has_any(v)) && !poll.is_stopped(); };
        if (!may_go_on())
            continue;
        covered.clear();
        memberships.for_each(v, [&](int row) {
            covered.add(table[row]);
            neighbours_.work += Work(table[row].size());
        });
        open.clear();
        for (const int u : graph_.neighbours(v))
            if (!covered.has(u))
                open.push_back(u);
        std::stable_sort(open.begin(), open.end(), has_fewer_neighbours);
        neighbours_.work += graph_.degree(v) + sorting_work * Work(open.size());
        for (const int u : open) {
            if (covered.has(u) || !may_go_on())
                continue;
            const auto [smaller, larger] = std::minmax(u, v, has_fewer_neighbours);
            candidates_.assign(graph_.neighbours(smaller).begin(), graph_.neighbours(smaller).end());
            neighbours_.keep_adjacent(larger, candidates_);
            clique = {u, v};
            grow_by_degree(clique, candidates_);
            memberships.add(table.size(), clique);
            covered.add(clique);
            table.add(clique);
        }
    }
    table.rename(neighbours_.given_names());
    return table;
}

// For the heaviest clique around one vertex, among those with a positive value.
struct CliqueFinder::Search {
    std::vector<double> point;
    CliqueTable support{};            // the neighbours with a positive value, of each vertex that has one
    std::deque<Vertices> levels{{}};  // the candidates at each depth, by increasing value
    Vertices clique{};
    Vertices heaviest{};
    double heaviest_weight = 0;
    int steps_left = 0;
};

void CliqueFinder::descend(Search& search, size_t depth, double weight) {
    Vertices& candidates = search.levels[depth];
    if (candidates.empty() || depth == deepest_search) {
        if (weight > search.heaviest_weight) {
            search.heaviest_weight = weight;
            search.heaviest = search.clique;
        }
        return;
    }
    if (search.levels.size() == depth + 1)
        search.levels.emplace_back();
    double within_reach = weight;
    for (const int v : candidates)
        within_reach += search.point[v];
    while (!candidates.empty() && within_reach > search.heaviest_weight) {
        const int v = candidates.back();
        candidates.pop_back();
        search.levels[depth + 1] = candidates;
        neighbours_.keep_adjacent(v, search.support[v], search.levels[depth + 1]);
        search.clique.push_back(v);
        descend(search, depth + 1, weight + search.point[v]);
        search.clique.pop_back();
        within_reach -= search.point[v];
        if (search.steps_left == 0)
            return;
        --search.steps_left;
    }
}

void CliqueFinder::lift(Vertices& clique, const std::vector<double>& priority) {
    const auto has_fewer_neighbours = [&](int u, int v) { return graph_.degree(u) < graph_.degree(v); };
    const int first = *std::min_element(clique.begin(), clique.end(), has_fewer_neighbours);
    candidates_.assign(graph_.neighbours(first).begin(), graph_.neighbours(first).end());
    for (const int v : clique)
        if (v != first)
            neighbours_.keep_adjacent(v, candidates_);
    std::stable_sort(candidates_.begin(), candidates_.end(), [&](int u, int v) { return priority[u] < priority[v]; });
    neighbours_.work += sorting_work * Work(candidates_.size());
    grow_in_order(clique, candidates_, 0);
}

std::vector<double> CliqueFinder::in_own_order(const std::vector<double>& values) const {
    std::vector<double> ordered;
    ordered.reserve(values.size());
    for (const int name : neighbours_.given_names())
        ordered.push_back(values.at(name));
    return ordered;
}

CliqueTable CliqueFinder::violated(const std::vector<double>& point, const std::vector<double>& priority, double least,
                                   int steps, const Stop& stop) {
    constexpr double tie_breaking = 1e-9;  // so that a point with equal values yields other cliques each time
    Search search{in_own_order(point)};
    const std::vector<double> own_priority = in_own_order(priority);
    std::vector<uint8_t> is_open(graph_.n);
    for (int v = 0; v < graph_.n; ++v) {
        is_open[v] = search.point[v] > least_support;
        search.point[v] *= 1 - tie_breaking * random_.uniform();
    }
    for (int v = 0; v < graph_.n; ++v) {
        if (is_open[v]) {
            candidates_.resize(graph_.degree(v));
            size_t count = 0;
            for (const int u : graph_.neighbours(v)) {
                candidates_[count] = u;
                count += is_open[u];
            }
            search.support.members.insert(search.support.members.end(), candidates_.data(), candidates_.data() + count);
            neighbours_.work += graph_.degree(v);
        }
        search.support.finish_row();
    }
    neighbours_.work += sorting_work * graph_.n;

    CliqueTable found;
    Poll poll(stop, neighbours_.work);
    for (int v = 0; v < graph_.n && !poll.is_stopped(); ++v) {
        if (!is_open[v] || search.point[v] + search.support.sum(v, search.point) <= least)
            continue;
        Vertices& around = search.levels[0];
        around.assign(search.support[v].begin(), search.support[v].end());
        std::sort(around.begin(), around.end(), [&](int a, int b) { return search.point[a] < search.point[b]; });
        neighbours_.work += sorting_work * Work(around.size());
        search.clique = {v};
        search.heaviest.clear();
        search.heaviest_weight = least;
        search.steps_left = steps;
        descend(search, 0, search.point[v]);
        if (search.heaviest.empty())
            continue;
        lift(search.heaviest, own_priority);
        for (const int member : search.heaviest)  // so no clique is found twice
            is_open[member] = false;
        found.add(search.heaviest);
    }
    found.rename(neighbours_.given_names());
    return found;
}

}  // namespace bnbstab
