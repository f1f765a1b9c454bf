#include "bounds/lowrank/schedule.hpp"

namespace bnbstab {

Schedule::Schedule(const Pattern& pattern, const Vertices& order, int job_size) {
    const int n = pattern.order();
    Vertices colour(n, n), last_barred_for(n + 1, -1);
    std::vector<Vertices> classes;
    for (const int v : order) {
        for (const int other : pattern.row(v))
            last_barred_for[colour[other]] = v;
        for (colour[v] = 0; last_barred_for[colour[v]] == v;)
            ++colour[v];
        classes.resize(std::max<size_t>(classes.size(), colour[v] + 1));
        classes[colour[v]].push_back(v);
    }
    for (const Vertices& members : classes) {
        int size = 0;
        for (const int v : members) {
            vertices.push_back(v);
            size += pattern.length(v) + 1;
            if (size < job_size && v != members.back())
                continue;
            // Loops of equal length in a row spare the processor most of its wrong guesses.
            std::stable_sort(vertices.begin() + ptrdiff_t(job_starts.back()), vertices.end(),
                             [&](int a, int b) { return pattern.length(a) < pattern.length(b); });
            job_starts.push_back(vertices.size());
            size = 0;
        }
        phase_starts.push_back(job_starts.size() - 1);
    }
}

Vertices breadth_first_order(const Pattern& pattern) {
    Vertices order;
    std::vector<bool> is_reached(pattern.order());
    const auto reach = [&](int v) {
        if (!is_reached[v])
            order.push_back(v);
        is_reached[v] = true;
    };
    for (int next = 0, root = 0; next < pattern.order(); ++next) {
        while (next == int(order.size()))
            reach(root++);
        for (const int other : pattern.row(order[next]))
            reach(other);
    }
    return order;
}

}  // namespace bnbstab
