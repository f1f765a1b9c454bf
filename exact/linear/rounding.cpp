#include "exact/linear/rounding.hpp"

#include <cmath>

namespace bnbstab {

Vertices rounded_set(const Program& program, const std::vector<double>& point, const AdjacencyBits& adjacency,
                     Work& work) {
    constexpr Work ranking_work = 40;
    constexpr Work scan_work = 2;
    const int n = int(point.size());
    Vertices chosen;
    std::vector<std::pair<double, int>> ranked;
    std::vector<uint64_t> blocked(adjacency.words());
    const auto is_open = [&](int v) {
        return program.choices()[v] == Choice::free && !(blocked[v / 64] >> v % 64 & 1);
    };
    const auto take_ranked = [&] {
        std::sort(ranked.begin(), ranked.end());
        for (const auto& [merit, v] : ranked)
            if (is_open(v)) {
                chosen.push_back(v);
                for (size_t word = 0; word < blocked.size(); ++word)
                    blocked[word] |= adjacency[v][word];
                blocked[v / 64] |= uint64_t(1) << v % 64;
            }
        work += ranking_work * Work(ranked.size()) + scan_work * n;
        ranked.clear();
    };
    for (int v = 0; v < n; ++v)
        if (program.choices()[v] == Choice::taken)
            chosen.push_back(v);
        else if (point[v] > min_violation)
            ranked.push_back({-point[v], v});
    take_ranked();
    for (int v = 0; v < n; ++v)
        if (is_open(v))
            ranked.push_back({std::isfinite(program.reduced_cost(v)) ? -program.reduced_cost(v) : 0, v});
    take_ranked();
    return chosen;
}

}  // namespace bnbstab
