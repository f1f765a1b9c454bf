#pragma once

#include <bit>
#include <cstring>

#include "common/graph.hpp"

namespace bnbstab {

// The graph of a matrix whose rows are packed into bytes, the lowest bit first, without its diagonal. If the matrix is
// not symmetric, `indptr` comes back empty.
inline OwnedGraph lists_of_bits(const uint8_t* rows, int n, size_t row_bytes) {
    OwnedGraph graph;
    for (int v = 0; v < n; ++v, rows += row_bytes) {
        for (size_t first = 0; first < row_bytes; first += sizeof(uint64_t)) {
            uint64_t word = 0;
            std::memcpy(&word, rows + first, std::min(sizeof word, row_bytes - first));
            for (; word; word &= word - 1)
                if (const int u = int(8 * first) + std::countr_zero(word); u != v && u < n)
                    graph.indices.push_back(u);
        }
        graph.indptr.push_back(int64_t(graph.indices.size()));
    }
    // In a symmetric matrix the rows, taken in order, name each list's entries one after the other.
    std::vector<int64_t> next = graph.indptr;
    for (int v = 0; v < n; ++v)
        for (int64_t arc = graph.indptr[v]; arc < graph.indptr[v + 1]; ++arc)
            if (const int u = graph.indices[arc]; next[u] == graph.indptr[u + 1] || graph.indices[next[u]++] != v)
                return {{}, {}, {}};
    return graph;
}

}  // namespace bnbstab
