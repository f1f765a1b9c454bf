// The polynomial Q of a `dual`, and the terms that add to it.
#pragma once

#include "../table.hpp"

namespace checker::steps {

// Where a symmetric matrix keeps an entry.
inline size_t triangle_index(size_t i, size_t j) {
    return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
}

// A polynomial in y = (1, s) with s_i^2 = s_i. Several threads may add to it at once.
class Quadratic {
public:
    // For one vertex that a `dual-fix` lists.
    struct Tangent {
        std::vector<int64_t> h;
        int64_t norm = 0;  // N
    };

    Quadratic(size_t vertices, size_t fixed_count)
        : tangents(fixed_count, {std::vector<int64_t>(vertices + 1)}), entries_(triangle_index(vertices + 1, 0)) {}

    size_t bytes() const { return sizeof(int64_t) * entries_.size() * (tangents.empty() ? 1 : 3); }

    // Each term must pass this before it is added. A term adds at most twice its amount to an entry, and
    // `linear` adds two entries, so nothing overflows.
    void guard(int64_t multiplier, int64_t left_magnitude, int64_t right_magnitude) {
        const Int128 amount = multiplier * std::min<Int128>(Int128(left_magnitude) * right_magnitude, max_guard + 1);
        require(amount <= max_guard - guard_, "the terms could overflow: their guard is above 2^60");
        guard_ += int64_t(amount);
    }

    // The coefficient of y_i y_j, to be changed only while `mutex` is held.
    int64_t& at(size_t i, size_t j) { return entries_[triangle_index(i, j)]; }

    int64_t constant() const { return entries_[0]; }
    int64_t linear(size_t vertex) const { return entries_[triangle_index(0, vertex + 1)] + pair(vertex, vertex); }
    int64_t pair(size_t first, size_t second) const { return entries_[triangle_index(first + 1, second + 1)]; }

    std::vector<Tangent> tangents;  // likewise under the mutex
    std::mutex mutex;

private:
    static constexpr int64_t max_guard = int64_t{1} << 60;

    std::vector<int64_t> entries_;
    int64_t guard_ = 0;  // the walker's own
};

using QuadraticPointer = std::shared_ptr<Quadratic>;

inline int64_t magnitude(Entries entries, int64_t least = 0) {
    int64_t largest = std::abs(least);
    for (const int64_t entry : entries)
        largest = std::max(largest, std::abs(entry));
    return largest;
}

inline int64_t magnitude(const Row& row) {
    return magnitude(row.coefficients, row.rhs);
}

// Rows of one width. Their products fit once the rows have passed the guard, which keeps an entry within 2^30.
class Columns {
public:
    Columns(Entries rows, size_t width) : height_(width == 0 ? 0 : rows.size() / width), entries_(rows.size()) {
        for (size_t row = 0; row < height_; ++row)
            for (size_t column = 0; column < width; ++column)
                entries_[column * height_ + row] = std::int32_t(rows[row * width + column]);
    }

    // Of a column of this with each of the first `count` columns of the other.
    void products(size_t column, const Columns& other, size_t count, int64_t* results, Pulse& pulse) const {
        pulse.count(count * (height_ + 1));
        const std::int32_t* const left = entries_.data() + column * height_;
        for (size_t second = 0; second < count; ++second) {
            const std::int32_t* const right = other.entries_.data() + second * height_;
            int64_t product = 0;
#pragma GCC unroll 4
            for (size_t row = 0; row < height_; ++row)
                product += int64_t(left[row]) * right[row];
            results[second] = product;
        }
    }

private:
    size_t height_;
    std::vector<std::int32_t> entries_;
};

// Each function named after a term reads it and passes it through the guard. It returns the job that checks and adds
// it.

inline Check squares_term(const QuadraticPointer& sum, size_t size, const RecordPointer& record) {
    const size_t first = record->small_integer("first", 0, size);
    const size_t width = size + 1 - first;
    const Entries entries = record->matrix("entries", width);
    const size_t height = entries.size() / width;
    const size_t fixed = sum->tangents.size();
    const Entries tangents = fixed == 0 ? Entries() : record->signed_array("tangents", height * fixed);
    for (size_t row = 0; row < height; ++row) {
        const int64_t largest =
            magnitude(entries.subspan(row * width, width), magnitude(tangents.subspan(row * fixed, fixed)));
        sum->guard(1, largest, largest);
    }
    return [sum, record, first, width, entries, fixed, tangents](Pulse& pulse) {
        if (entries.empty())
            return;
        const Columns columns(entries, width);
        std::vector<int64_t> products(width);
        for (size_t i = 0; i < width; ++i) {
            columns.products(i, columns, i + 1, products.data(), pulse);
            const std::lock_guard lock(sum->mutex);
            for (size_t j = 0; j <= i; ++j)
                sum->at(first + i, first + j) += j == i ? products[j] : 2 * products[j];
        }
        const Columns touching(tangents, fixed);
        for (size_t vertex = 0; vertex < fixed; ++vertex) {
            touching.products(vertex, columns, width, products.data(), pulse);
            const std::lock_guard lock(sum->mutex);
            for (size_t j = 0; j < width; ++j)
                sum->tangents[vertex].h[first + j] += products[j];
            for (size_t entry = vertex; entry < tangents.size(); entry += fixed)
                sum->tangents[vertex].norm += tangents[entry] * tangents[entry];
        }
    };
}

inline Check folded_term(const QuadraticPointer& sum, size_t size, const RecordPointer& record) {
    const int64_t width = record->small_integer("width", 1, size + 1);
    const Entries places = record->array("columns", -width, width, size + 1);
    const Entries entries = record->matrix("entries", width);
    for (size_t start = 0; start < entries.size(); start += width) {
        const int64_t largest = magnitude(entries.subspan(start, width));
        sum->guard(1, largest, largest);
    }
    return [sum, record, width, places, entries](Pulse& pulse) {
        const Columns columns(entries, width);
        std::vector<int64_t> gram(triangle_index(width, 0));
        for (int64_t i = 0; i < width; ++i)
            columns.products(i, columns, i + 1, &gram[triangle_index(i, 0)], pulse);
        for (size_t i = 0; i < places.size(); ++i) {
            pulse.count(i + 1);
            const std::lock_guard lock(sum->mutex);
            for (size_t j = 0; j <= i && places[i] != 0; ++j) {
                if (places[j] == 0)
                    continue;
                const int64_t factor = j == i ? 1 : (places[i] < 0) == (places[j] < 0) ? 2 : -2;
                sum->at(i, j) += factor * gram[triangle_index(std::abs(places[i]) - 1, std::abs(places[j]) - 1)];
            }
        }
    };
}

// Adds multiplier (left.rhs - left.coefficients · s) (right.rhs - right.coefficients · s).
inline void add_product(Quadratic& sum, int64_t multiplier, const Row& left, const Row& right, Pulse& pulse) {
    if (multiplier == 0 || magnitude(left) == 0 || magnitude(right) == 0)
        return;  // then the guard says nothing of the other factors
    for (size_t term = 0; term <= left.vertices.size(); ++term) {
        pulse.count(right.vertices.size() + 1);
        const size_t i = term == 0 ? 0 : left.vertices[term - 1] + 1;
        const int64_t factor = multiplier * (term == 0 ? left.rhs : -left.coefficients[term - 1]);
        const std::lock_guard lock(sum.mutex);
        sum.at(i, 0) += factor * right.rhs;
        for (size_t other = 0; other < right.vertices.size(); ++other)
            sum.at(i, right.vertices[other] + 1) -= factor * right.coefficients[other];
    }
}

inline Check products_term(const QuadraticPointer& sum, const std::shared_ptr<const Table>& table,
                           const Record& record) {
    const Entries multipliers = record.array("multipliers", 0, max_entry);
    const Entries left = record.indices("left", table->size(), multipliers.size());
    const Entries right = record.indices("right", table->size(), multipliers.size());
    std::vector<int64_t> magnitudes;
    for (size_t index = 0; index < table->size(); ++index)
        magnitudes.push_back(magnitude((*table)[index]));
    for (size_t index = 0; index < multipliers.size(); ++index)
        sum->guard(multipliers[index], magnitudes[left[index]], magnitudes[right[index]]);
    return [sum, table, multipliers, left, right](Pulse& pulse) {
        table->check(pulse);
        for (size_t index = 0; index < multipliers.size(); ++index)
            add_product(*sum, multipliers[index], (*table)[left[index]], (*table)[right[index]], pulse);
    };
}

inline Check splits_term(const QuadraticPointer& sum, const ScopePointer& scope, const RecordPointer& record) {
    const Rows rows(record, scope->size());
    const Entries multipliers = record->array("multipliers", 0, max_entry, rows.size());
    const auto raised = [](Row row) { return Row{row.vertices, row.coefficients, row.rhs + 1}; };
    for (size_t index = 0; index < rows.size(); ++index)
        sum->guard(multipliers[index], magnitude(rows[index]), magnitude(raised(rows[index])));
    return [sum, rows, multipliers, raised](Pulse& pulse) {
        for (size_t index = 0; index < rows.size(); ++index)
            add_product(*sum, multipliers[index], rows[index], raised(rows[index]), pulse);
    };
}

// The left side of a local cut, on its few vertices.
class LocalCut {
public:
    LocalCut(const Scope& scope, Entries rows, Entries columns, Entries coefficients) {
        for (size_t entry = 0; entry < rows.size(); ++entry) {
            const size_t row = slot(scope, rows[entry]);
            const size_t column = slot(scope, columns[entry]);
            coefficients_[std::max(row, column)][std::min(row, column)] += coefficients[entry];
        }
    }

    // Its largest value on a stable set. The absolute coefficients sum to less than 2^62.
    int64_t maximum(Pulse& pulse) const {
        std::vector<std::pair<unsigned, int64_t>> stable_sets{{0, 0}};
        int64_t largest = 0;
        for (size_t added = 0; added < count_; ++added) {
            for (size_t index = stable_sets.size(); index-- > 0;) {
                auto [set, value] = stable_sets[index];
                if ((set & earlier_neighbours_[added]) != 0)
                    continue;
                set |= 1u << added;
                for (unsigned rest = set; rest != 0; rest &= rest - 1)
                    value += coefficients_[added][std::countr_zero(rest)];
                largest = std::max(largest, value);
                stable_sets.emplace_back(set, value);
            }
        }
        pulse.count(max_vertices * stable_sets.size());
        return largest;
    }

private:
    static constexpr size_t max_vertices = 12;

    size_t slot(const Scope& scope, int64_t vertex) {
        const size_t found = std::find(vertices_, vertices_ + count_, vertex) - vertices_;
        if (found < count_)
            return found;
        require(count_ < max_vertices, "a local cut has more than ", max_vertices, " vertices");
        for (size_t other = 0; other < count_; ++other)
            earlier_neighbours_[count_] |= unsigned(scope.adjacent(vertex, vertices_[other])) << other;
        vertices_[count_] = vertex;
        return count_++;
    }

    size_t count_ = 0;
    int64_t vertices_[max_vertices] = {};
    unsigned earlier_neighbours_[max_vertices] = {};
    int64_t coefficients_[max_vertices][max_vertices] = {};
};

inline Check locals_term(const QuadraticPointer& sum, const ScopePointer& scope, const RecordPointer& record) {
    const Entries rows = record->indices("rows", scope->size());
    const Entries columns = record->indices("columns", scope->size(), rows.size());
    const Entries coefficients = record->signed_array("coefficients", rows.size());
    const std::vector<size_t> starts = run_starts(record->array("sizes", 0, max_entry), rows.size());
    const Entries rhs = record->signed_array("rhs", starts.size() - 1);
    const Entries multipliers = record->array("multipliers", 0, max_entry, rhs.size());
    for (size_t cut = 0; cut < rhs.size(); ++cut) {
        int64_t total = 0;
        for (size_t entry = starts[cut]; entry < starts[cut + 1]; ++entry) {
            require(rows[entry] <= columns[entry], "an entry has its row above its column");
            total += std::abs(coefficients[entry]);
            require(total <= max_entry, "the coefficients of a local cut could overflow");
        }
        sum->guard(multipliers[cut], 1, std::max(total, std::abs(rhs[cut])));
    }
    return [sum, scope, record, rows, columns, coefficients, starts, rhs, multipliers](Pulse& pulse) {
        for (size_t cut = 0; cut < rhs.size(); ++cut) {
            const auto part = [&](Entries all) { return all.subspan(starts[cut], starts[cut + 1] - starts[cut]); };
            const LocalCut left_side(*scope, part(rows), part(columns), part(coefficients));
            require(left_side.maximum(pulse) <= rhs[cut], "inequality ", cut, " fails on a stable set");
            const std::lock_guard lock(sum->mutex);
            sum->at(0, 0) += multipliers[cut] * rhs[cut];
            for (size_t entry = starts[cut]; entry < starts[cut + 1]; ++entry)
                sum->at(rows[entry] + 1, columns[entry] + 1) -= multipliers[cut] * coefficients[entry];
        }
    };
}

}  // namespace checker::steps
