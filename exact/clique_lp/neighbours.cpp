#include "exact/clique_lp/neighbours.hpp"

namespace bnbstab {
namespace {

constexpr size_t most_words_an_arc = 1;  // so the bits take at most twice the memory of the lists
constexpr size_t bisection_cost = 16;    // in list entries that could be marked instead
constexpr Work question_work = 20;
constexpr Work copied_arc_work = 15;

// Most builds may not use the processor's instruction, and this vectorises where the library's fallback does not.
int common_bits(const uint64_t* first, const uint64_t* second, size_t words) {
    uint64_t total = 0;
    for (size_t word = 0; word < words; ++word) {
        uint64_t bits = first[word] & second[word];
        bits -= bits >> 1 & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
        bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F;
        bits += bits >> 8;
        bits += bits >> 16;
        total += (bits + (bits >> 32)) & 127;
    }
    return int(total);
}

template <class Test>
void keep_if(Vertices& vertices, Test test) {
    size_t kept = 0;
    for (const int v : vertices) {
        vertices[kept] = v;
        kept += test(v);
    }
    vertices.resize(kept);
}

}  // namespace

Neighbours::Neighbours(const Graph& graph, const Stop& stop)
    : graph_(graph), words_((size_t(graph.n) + 63) / 64), marks_(graph.n) {
    if (words_ * graph.n > most_words_an_arc * graph.arcs()) {
        copy_breadth_first(graph, stop);
        return;
    }
    given_names_ = first_vertices(graph.n);
    bits_.resize(words_ * graph.n);
    for (int v = 0; v < graph.n; ++v) {
        if (v % vertices_between_polls == 0)
            stop.check();
        for (const int u : graph.neighbours(v))
            bits_[v * words_ + u / 64] |= uint64_t(1) << u % 64;
    }
    work += 2 * graph.arcs();
}

void Neighbours::copy_breadth_first(const Graph& given, const Stop& stop) {
    Vertices place(given.n, -1);
    const auto place_of = [&](int v) {
        if (place[v] < 0) {
            place[v] = int(given_names_.size());
            given_names_.push_back(v);
        }
        return place[v];
    };
    copy_.indices.reserve(given.arcs());
    for (int next = 0, start = 0; next < given.n; ++next) {
        if (next % vertices_between_polls == 0)
            stop.check();
        while (next == int(given_names_.size()))
            place_of(start++);
        const int v = given_names_[next];
        for (const int u : given.neighbours(v))
            copy_.indices.push_back(place_of(u));
        copy_.finish_vertex(given.weights[v]);
    }
    graph_ = copy_.view();
    work += copied_arc_work * given.arcs();
}

size_t Neighbours::bytes() const {
    constexpr size_t bytes_a_vertex = 24;
    return bits_.size() * sizeof(uint64_t) + copy_.indices.size() * sizeof(int) + bytes_a_vertex * graph_.n;
}

void Neighbours::keep_adjacent(int v, std::span<const int> known, Vertices& candidates) {
    work += question_work + 2 * Work(candidates.size());
    if (is_dense()) {
        keep_if(candidates, [bits = row(v)](unsigned u) { return bits[u / 64] >> u % 64 & 1; });
    } else if (known.size() > bisection_cost * candidates.size()) {
        work += Work(bisection_cost * candidates.size());
        keep_if(candidates, [&](int u) { return std::binary_search(known.begin(), known.end(), u); });
    } else {
        work += Work(known.size());
        marks_.assign(known);
        keep_if(candidates, [&](int u) { return marks_.has(u); });
    }
}

void Neighbours::count_within(const Vertices& candidates, std::vector<int>& counts) {
    counts.clear();
    if (is_dense()) {
        candidate_bits_.assign(words_, 0);
        for (const int v : candidates)
            candidate_bits_[v / 64] |= uint64_t(1) << v % 64;
        for (const int v : candidates) {
            const auto is_joined = [bits = row(v)](unsigned u) { return bits[u / 64] >> u % 64 & 1; };
            counts.push_back(candidates.size() < words_
                                 ? int(std::count_if(candidates.begin(), candidates.end(), is_joined))
                                 : common_bits(row(v), candidate_bits_.data(), words_));
            work += question_work + 3 * Work(std::min(candidates.size(), words_)) / 2;
        }
        return;
    }
    marks_.assign(candidates);
    for (const int v : candidates) {
        const auto list = graph_.neighbours(v);
        int count = 0;
        if (list.size() > bisection_cost * candidates.size())
            for (const int u : candidates)
                count += std::binary_search(list.begin(), list.end(), u);
        else
            for (const int u : list)
                count += marks_.has(u);
        counts.push_back(count);
        work += question_work + Work(std::min(list.size(), bisection_cost * candidates.size()));
    }
}

}  // namespace bnbstab
