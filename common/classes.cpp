#include "common/classes.hpp"

namespace bnbstab {
namespace {

// for_each_next(item, visit) names items in the same class; following it must reach the whole class.
template <class ForEachNext>
std::vector<int> flood(size_t size, ForEachNext for_each_next) {
    std::vector<int> label(size, -1);
    std::vector<size_t> stack;
    int count = 0;
    const auto visit = [&](size_t item) {
        if (label[item] < 0) {
            label[item] = count;
            stack.push_back(item);
        }
    };
    for (size_t first = 0; first < size; ++first) {
        if (label[first] >= 0)
            continue;
        for (visit(first); !stack.empty();) {
            const size_t item = stack.back();
            stack.pop_back();
            for_each_next(item, visit);
        }
        ++count;
    }
    return label;
}

}  // namespace

std::vector<int> components(const Graph& graph) {
    return flood(graph.n, [&](size_t v, auto& visit) {
        for (int u : graph.neighbours(int(v)))
            visit(u);
    });
}

std::vector<int> orbits(int n, const std::vector<int>& generators) {
    return flood(n, [&](size_t v, auto& visit) {
        for (size_t at = v; at < generators.size(); at += n)
            visit(generators[at]);
    });
}

}  // namespace bnbstab
