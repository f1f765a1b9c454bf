#include <cmath>

#include "bounds/sparse/factor.hpp"
#include "common/isa.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

#include "bounds/dense/simd.inc"

constexpr int chunk_width = 72;          // columns of an update that are formed at a time, to stay in the first cache
constexpr int least_shared_width = 256;  // of a panel whose updates are worth threads, and a look at the clock

constexpr int round_down(int value) {
    return value / Panel::padding * Panel::padding;
}

// Turns the panel's rows into rows of the factor.
bool finish_rows(const Panel& panel, double* entries) {
    const size_t stride = panel.stride();
    for (int i = 0; i < panel.rows; ++i) {
        double* row = entries + i * stride;
        const int first = round_down(i);
        // Whole tiles of rows first take all that the rows above them have to give.
        if (i % tile_rows == 0 && i + tile_rows <= panel.rows)
            subtract_product<double>(tile_rows, panel.width - first, i, {entries + i, 1, stride}, entries + first,
                                     stride, row + first, stride);
        const int tile = i / tile_rows * tile_rows;
        for (int k = tile + tile_rows <= panel.rows ? tile : 0; k < i; ++k)
            add_multiple(row + first, -entries[k * stride + i], entries + k * stride + first, panel.width - first);
        if (!(row[i] > 0))
            return false;
        const double root = std::sqrt(row[i]), inverse = 1 / root;
        std::fill(row, row + i, 0.0);
        row[i] = root;
        for (int j = i + 1; j < panel.width; ++j)
            row[j] *= inverse;
    }
    return true;
}

// The columns from `begin` to `end` of the source are rows of one later panel, which loses their products.
void update(const Panels& shape, const Panel& source, int begin, int end, double* entries) {
    const auto columns = shape.columns_of(source);
    const Panel& target = shape.panels[shape.panel_of[columns[begin]]];
    const int* target_columns = shape.columns_of(target).data();
    const double* from = entries + source.entries_at;
    alignas(64) double products[Panel::max_rows * chunk_width];
    int positions[chunk_width];
    int position = columns[begin] - target.first;
    for (int first = round_down(begin); first < source.width; first += chunk_width) {
        const int low = std::max(first, begin) - first, high = std::min(chunk_width, source.width - first);
        for (int j = low; j < high; ++j) {
            while (target_columns[position] != columns[first + j])
                ++position;
            positions[j] = position;
        }
        for (int i = 0; i < (end - begin + tile_rows - 1) / tile_rows * tile_rows; ++i)
            for (int j = 0; j < high; j += lanes<double>)
                at(products + i * chunk_width + j) = Vector<double>{};
        subtract_product<double>(end - begin, high, source.rows, {from + begin, 1, source.stride()}, from + first,
                                 source.stride(), products, chunk_width);
        const bool is_run = positions[high - 1] - positions[low] == high - 1 - low;
        for (int i = begin; i < end; ++i) {
            double* row = entries + target.entries_at + (columns[i] - target.first) * target.stride();
            const double* product = products + (i - begin) * chunk_width;
            if (is_run) {
                const int offset = positions[low] - low;
#pragma omp simd
                for (int j = low; j < high; ++j)
                    row[offset + j] += product[j];
            } else {
                for (int j = low; j < high; ++j)
                    row[positions[j]] += product[j];
            }
        }
    }
}

}  // namespace

bool eliminate_panels(const Panels& shape, double* entries, Crew& crew, const Stop& stop) {
    [[maybe_unused]] FlushSubnormals flush;
    std::vector<int> cuts;
    for (const Panel& panel : shape.panels) {
        if (!finish_rows(panel, entries + panel.entries_at))
            return false;
        const auto columns = shape.columns_of(panel);
        cuts.clear();
        for (int j = panel.rows; j < panel.width - 1; ++j)
            if (shape.panel_of[columns[j]] != shape.panel_of[columns[j - 1]])
                cuts.push_back(j);
        cuts.push_back(panel.width - 1);
        if (panel.width < least_shared_width) {
            for (size_t part = 0; part + 1 < cuts.size(); ++part)
                update(shape, panel, cuts[part], cuts[part + 1], entries);
            continue;
        }
        stop.check();
        crew.for_each(cuts.size() - 1, [&](size_t part) {
            [[maybe_unused]] FlushSubnormals flush_here;
            update(shape, panel, cuts[part], cuts[part + 1], entries);
        });
    }
    return true;
}

BNBSTAB_KERNEL_END
