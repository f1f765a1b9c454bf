#pragma once

#include <bit>

#include "common/graph.hpp"

namespace bnbstab {

// Adjacency as rows of bits.
class BitMatrix {
public:
    explicit BitMatrix(int n = 0) : n_(n), words_((n + 63) / 64), bits_(size_t(n) * words_) {}

    explicit BitMatrix(const Graph& graph) : BitMatrix(graph.n) {
        for (int v = 0; v < n_; ++v)
            for (const int u : graph.neighbours(v))
                set(v, u);
    }

    int order() const { return n_; }
    int words() const { return words_; }
    uint64_t* row(int v) { return bits_.data() + size_t(v) * words_; }
    const uint64_t* row(int v) const { return bits_.data() + size_t(v) * words_; }
    bool has(int v, int u) const { return row(v)[u / 64] >> u % 64 & 1; }
    void set(int v, int u) { row(v)[u / 64] |= uint64_t(1) << u % 64; }

    void complement() {
        for (int v = 0; v < n_; ++v) {
            set(v, v);
            for (int word = 0; word < words_; ++word)
                row(v)[word] = ~row(v)[word];
            row(v)[words_ - 1] &= ~uint64_t(0) >> (64 * words_ - n_);
        }
    }

private:
    int n_, words_;
    std::vector<uint64_t> bits_;
};

}  // namespace bnbstab
