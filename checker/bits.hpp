// Sets of vertices as arrays of words.
#pragma once

#include <bit>

#include "graph.hpp"

namespace checker {

using Word = uint64_t;

inline size_t words_for(size_t vertices) {
    return std::max<size_t>((vertices + 63) / 64, 1);
}

inline bool holds(const Word* set, size_t vertex) {
    return set[vertex / 64] >> vertex % 64 & 1;
}

inline void insert(Word* set, size_t vertex) {
    set[vertex / 64] |= Word{1} << vertex % 64;
}

inline void erase(Word* set, size_t vertex) {
    set[vertex / 64] &= ~(Word{1} << vertex % 64);
}

// Calls the function on each vertex that is in both sets, in increasing order.
template <class Function>
[[gnu::always_inline]] inline void for_each_in_both(const Word* first, const Word* second, size_t words,
                                                    Function&& function) {
    for (size_t word = 0; word < words; ++word)
        for (Word rest = first[word] & second[word]; rest != 0; rest &= rest - 1)
            function(64 * word + std::countr_zero(rest));
}

template <class Function>
[[gnu::always_inline]] inline void for_each_in(const Word* set, size_t words, Function&& function) {
    for_each_in_both(set, set, words, function);
}

// Some vertices of a scope under numbers of their own, with their adjacency matrix.
struct Numbering {
    explicit Numbering(const Scope& scope) : Numbering(scope.size()) {
        std::iota(positions.begin(), positions.end(), 0);
        weights = scope.weights();
        Vertices around;
        for (size_t vertex = 0; vertex < size; ++vertex) {
            scope.list_neighbours(vertex, around);
            for (const Vertex other : around)
                insert(&matrix[vertex * words], other);
        }
    }

    // The vertex `order[i]` of the outer numbering gets the number i. `members` is the set of those vertices.
    Numbering(const Numbering& outer, const Vertices& order, const Word* members) : Numbering(order.size()) {
        Vertices numbers(outer.size);
        for (size_t vertex = 0; vertex < size; ++vertex)
            numbers[order[vertex]] = Vertex(vertex);
        for (size_t vertex = 0; vertex < size; ++vertex) {
            positions[vertex] = outer.positions[order[vertex]];
            weights[vertex] = outer.weights[order[vertex]];
            Word* const row = &matrix[vertex * words];
            for_each_in_both(outer.neighbours(order[vertex]), members, outer.words,
                             [&](size_t other) { insert(row, numbers[other]); });
        }
    }

    const Word* neighbours(size_t vertex) const { return &matrix[vertex * words]; }

    void fill(Word* set) const {
        std::fill_n(set, words, 0);
        for (size_t vertex = 0; vertex < size; ++vertex)
            insert(set, vertex);
    }

    size_t size;
    size_t words;        // of each set
    Vertices positions;  // in the scope
    Weights weights;
    std::vector<Word> matrix;

private:
    explicit Numbering(size_t count)
        : size(count), words(words_for(count)), positions(count), weights(count), matrix(count * words) {}
};

}  // namespace checker
