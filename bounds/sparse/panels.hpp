#pragma once

#include "bounds/sparse/pattern.hpp"
#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Consecutive rows of an upper triangular factor, stored as one dense block on the columns that any of them has.
struct Panel {
    static constexpr int max_rows = 64;
    static constexpr int padding = 8;  // doubles in the widest vector

    int first = 0, rows = 0;
    int width = 0;           // its own rows' columns, then the later ones, then the border
    int64_t columns_at = 0;  // in `Panels::columns`
    int64_t entries_at = 0;  // in the factor

    // Long rows take an odd number of cache lines, which keeps a column from landing in one cache set.
    size_t stride() const {
        return size_t((width + padding - 1) / padding * padding) | (width > max_rows ? padding : 0);
    }
};

// The shape of the Cholesky factor of a pattern with one further, full column: the border.
struct Panels {
    // Nothing is analysed past `max_entries`; the result then does not `fit`.
    Panels(const Pattern& pattern, int64_t max_entries, const Stop& stop);

    std::span<const int> columns_of(const Panel& panel) const {
        return {columns.data() + panel.columns_at, size_t(panel.width)};
    }

    bool fits = false;
    Vertices order, place;  // the pattern's row for each of the factor's, and the way back
    std::vector<Panel> panels;
    Vertices columns;
    Vertices panel_of;  // each row of the factor
    int64_t entries = 0;
    int widest = 0;
    Work analysis_work = 0, factor_work = 0;
};

}  // namespace bnbstab
