// The limits of the format that grow with the graph.
#pragma once

#include <algorithm>

#include "fault.hpp"

namespace checker {

constexpr size_t mebibyte = size_t{1} << 20;
constexpr size_t max_dual_vertices = 8192;

class Limits {
public:
    Limits(size_t vertices, size_t edges) : n_(vertices), m_(std::min(edges, size_t{1} << 28)) {}

    size_t line() const { return 8 * mebibyte + 64 * n_; }
    size_t payload() const { return 64 * mebibyte + 256 * n_; }
    size_t transformed_vertices() const { return 2 * n_ + (size_t{1} << 20); }
    size_t transformed_edges() const { return 4 * m_ + (size_t{1} << 24); }

    size_t waiting(int version) const {
        const size_t side = std::min(n_, max_dual_vertices);
        return 384 * mebibyte + 1024 * n_ + 8 * side * side + (version >= 2 ? 256 * m_ : 0);
    }

private:
    size_t n_;
    size_t m_;
};

}  // namespace checker
