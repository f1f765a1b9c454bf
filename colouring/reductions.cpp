#include "colouring/reductions.hpp"

namespace bnbstab::colouring {
namespace {

class Remover {
public:
    Remover(const Graph& graph, int colours, Work budget)
        : graph_(graph), colours_(colours), budget_(budget), is_gone_(graph.n) {
        for (int v = 0; v < graph.n; ++v)
            degrees_.push_back(graph.degree(v));
    }

    Vertices run(const Stop& stop) {
        constexpr int vertices_a_poll = 256;
        for (int v = 0; v < graph_.n; ++v)
            if (!is_gone_[v] && degrees_[v] < colours_)
                remove(v);
        for (size_t before = SIZE_MAX; before != removed_.size();) {
            before = removed_.size();
            for (int v = 0; v < graph_.n; ++v) {
                if (--budget_ < 0 || (v % vertices_a_poll == 0 && stop.reached()))
                    return removed_;
                if (!is_gone_[v] && is_dominated(v))
                    remove(v);
            }
        }
        return removed_;
    }

private:
    // With all that then have too few neighbours.
    void remove(int first) {
        size_t next = removed_.size();
        is_gone_[first] = true;
        removed_.push_back(first);
        for (; next < removed_.size(); ++next)
            for (const int u : graph_.neighbours(removed_[next]))
                if (!is_gone_[u] && --degrees_[u] < colours_) {
                    is_gone_[u] = true;
                    removed_.push_back(u);
                }
    }

    bool is_dominated(int v) {
        constexpr Work work_a_lookup = 20;
        around_.clear();
        for (const int u : graph_.neighbours(v))
            if (!is_gone_[u])
                around_.push_back(u);
        if (around_.empty())
            return false;
        std::ranges::sort(around_, {}, [&](int u) { return std::pair(degrees_[u], u); });
        candidates_.clear();
        for (const int u : graph_.neighbours(around_[0]))
            if (u != v && !is_gone_[u] && degrees_[u] >= degrees_[v])
                candidates_.push_back(u);
        budget_ -= work_a_lookup * graph_.degree(v) + graph_.degree(around_[0]);
        // No vertex is its own neighbour, so this also drops the candidates that are adjacent to v.
        for (size_t i = 1; i < around_.size() && !candidates_.empty(); ++i) {
            const auto row = graph_.neighbours(around_[i]);
            budget_ -= work_a_lookup * Work(candidates_.size());
            std::erase_if(candidates_, [&](int u) { return !std::ranges::binary_search(row, u); });
        }
        return !candidates_.empty();
    }

    const Graph& graph_;
    int colours_;
    Work budget_;
    std::vector<uint8_t> is_gone_;
    std::vector<int> degrees_;
    Vertices removed_, around_, candidates_;
};

}  // namespace

Vertices removable_vertices(const Graph& graph, int colours, Work budget, const Stop& stop) {
    return Remover(graph, colours, budget).run(stop);
}

std::vector<int> component_numbers(const Graph& graph) {
    std::vector<int> numbers(graph.n, -1);
    Vertices reached;
    for (int first = 0, count = 0; first < graph.n; ++first) {
        if (numbers[first] >= 0)
            continue;
        numbers[first] = count;
        reached = {first};
        for (size_t next = 0; next < reached.size(); ++next)
            for (const int u : graph.neighbours(reached[next]))
                if (numbers[u] < 0) {
                    numbers[u] = count;
                    reached.push_back(u);
                }
        ++count;
    }
    return numbers;
}

}  // namespace bnbstab::colouring
