#include "heuristics/pool.hpp"

#include <set>

namespace bnbstab {
namespace {

// Of the steps from one set, those that lose least before the filling are taken: so many for each set that is wanted,
// up to a limit that keeps a large pool linear.
constexpr size_t steps_a_wanted_set = 2, least_steps = 8, most_steps = 16;
constexpr size_t largest_pool = 10'000;  // the walk heeds no time limit
constexpr size_t least_visits = 3;       // the walk goes on from so many sets, and further only while it lacks some

class Walk {
public:
    explicit Walk(const Graph& graph) : graph_(graph), blocking_(graph.n), is_member_(graph.n) {}

    std::vector<Vertices> steps_from(const Vertices& set, size_t count) {
        for (const int v : set)
            mark(v, 1);
        Vertices outside;
        for (int v = 0; v < graph_.n; ++v)
            if (graph_.weights[v] > 0 && !is_member_[v])
                outside.push_back(v);
        count = std::min(count, outside.size());
        std::ranges::partial_sort(outside, outside.begin() + ptrdiff_t(count), {},
                                  [&](int v) { return std::pair(blocking_[v] - graph_.weights[v], v); });
        std::vector<Vertices> steps;
        for (size_t k = 0; k < count; ++k)
            steps.push_back(with_vertex(set, outside[k]));
        for (const int v : set)
            mark(v, -1);
        return steps;
    }

private:
    void mark(int v, int sign) {
        is_member_[v] = sign > 0;
        for (const int u : graph_.neighbours(v))
            blocking_[u] += sign * graph_.weights[v];
    }

    Vertices with_vertex(const Vertices& set, int forced) {
        Vertices dropped, added{forced}, freed;
        for (const int u : graph_.neighbours(forced))
            if (is_member_[u])
                dropped.push_back(u);
        mark(forced, 1);
        for (const int u : dropped)
            mark(u, -1);
        for (const int u : dropped)
            for (const int v : graph_.neighbours(u))
                if (fits(v))
                    freed.push_back(v);
        std::ranges::sort(freed, {}, [&](int v) { return std::pair(-graph_.weights[v], v); });
        for (const int v : freed)
            if (fits(v))
                mark(added.emplace_back(v), 1);
        Vertices step = set;
        std::erase_if(step, [&](int v) { return !is_member_[v]; });
        std::ranges::sort(added);
        std::ranges::inplace_merge(step, step.insert(step.end(), added.begin(), added.end()));
        for (const int v : added)
            mark(v, -1);
        for (const int u : dropped)
            mark(u, 1);
        return step;
    }

    bool fits(int v) const { return !blocking_[v] && !is_member_[v] && graph_.weights[v] > 0; }

    const Graph& graph_;
    std::vector<Weight> blocking_;  // the weight of the members beside each vertex
    std::vector<uint8_t> is_member_;
};

}  // namespace

std::vector<Vertices> sets_around(const Graph& graph, Vertices start, size_t count, Weight least) {
    count = std::min(count, largest_pool);
    std::erase_if(start, [&](int v) { return graph.weights[v] == 0; });
    std::ranges::sort(start);
    struct Met {
        Weight loss;  // beside the start
        size_t number;
        Vertices set;
        mutable bool is_visited = false;

        bool operator<(const Met& other) const { return std::pair(loss, number) < std::pair(other.loss, other.number); }
    };
    const Weight first_weight = graph.weight_of(start);
    std::set<Vertices> known{start};
    std::set<Met> best{{0, 0, start}};
    Walk walk(graph);
    auto next = best.begin();
    for (size_t visits = 0, number = 0;
         next != best.end() && (visits < least_visits + count / least_steps || best.size() < count); ++visits) {
        next->is_visited = true;
        for (Vertices& step :
             walk.steps_from(next->set, std::clamp(steps_a_wanted_set * count, least_steps, most_steps))) {
            const Weight loss = first_weight - graph.weight_of(step);
            if ((best.size() == count && loss >= best.rbegin()->loss) || !known.insert(step).second)
                continue;
            best.insert({loss, ++number, std::move(step)});
            if (best.size() > count) {
                known.erase(best.rbegin()->set);
                best.erase(std::prev(best.end()));
            }
        }
        next = std::ranges::find(best, false, &Met::is_visited);
    }
    std::vector<Vertices> sets;
    for (const Met& met : best)
        if (first_weight - met.loss >= least)
            sets.push_back(met.set);
    return sets;
}

}  // namespace bnbstab
