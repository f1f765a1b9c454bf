#include "bounds/sparse/panels.hpp"

#include <utility>

#include "bounds/sparse/minimum_degree.hpp"

namespace bnbstab {
namespace {

constexpr int no_parent = -1;
constexpr int rows_between_polls = 256;

// A row joins the panel before it while the zeros that this stores stay under the share, or under the count.
constexpr double zero_share = 0.15;
constexpr int64_t free_zeros = 16;

constexpr double work_a_product = 0.05, work_an_update = 0.7, work_a_stored_entry = 3, work_a_panel = 300;
constexpr Work analysis_work_an_entry = 3, analysis_work_a_pair = 30;

Vertices inverse_of(const Vertices& order) {
    Vertices place(order.size());
    for (size_t k = 0; k < order.size(); ++k)
        place[order[k]] = int(k);
    return place;
}

// The parent of a row of the factor is its first column after the diagonal.
Vertices elimination_tree(const Pattern& pattern, const Vertices& order, const Vertices& place) {
    Vertices parent(order.size(), no_parent), ancestor(order.size(), no_parent);
    for (int k = 0; k < pattern.order(); ++k)
        for (const int other : pattern.row(order[k]))
            for (int i = place[other]; i != no_parent && i < k;) {
                const int above = std::exchange(ancestor[i], k);
                if (above == no_parent)
                    parent[i] = k;
                i = above;
            }
    return parent;
}

// The same factor with each subtree's rows together, so that a row mostly follows a child with like columns.
Vertices postordered(const Vertices& order, const Vertices& parent) {
    const int n = int(order.size());
    Vertices size(n, 1), end(n), result(n);
    for (int k = 0; k < n; ++k)
        if (parent[k] != no_parent)
            size[parent[k]] += size[k];
    int end_of_roots = n;
    for (int k = n - 1; k >= 0; --k) {
        int& free_end = parent[k] == no_parent ? end_of_roots : end[parent[k]];
        end[k] = free_end - 1;
        result[end[k]] = order[k];
        free_end -= size[k];
    }
    return result;
}

// Entries after the diagonal. Column k has one in each row on the tree's paths from its neighbours up to k.
Vertices row_lengths(const Pattern& pattern, const Panels& shape, const Vertices& parent, const Stop& stop) {
    Vertices lengths(parent.size()), seen_from(parent.size(), no_parent);
    for (int k = 0; k < pattern.order(); ++k) {
        if (k % rows_between_polls == 0)
            stop.check();
        for (const int other : pattern.row(shape.order[k]))
            for (int i = shape.place[other]; i < k && std::exchange(seen_from[i], k) != k; i = parent[i])
                ++lengths[i];
    }
    return lengths;
}

void group_rows(Panels& shape, const Vertices& parent, const Vertices& lengths) {
    int64_t zeros = 0;
    for (int k = 0; k < int(parent.size()); ++k) {
        bool joins = k > 0 && parent[k - 1] == k && shape.panels.back().rows < Panel::max_rows;
        if (joins) {
            const int64_t rows = shape.panels.back().rows;
            zeros += rows * (lengths[k] + 1 - lengths[k - 1]);
            joins = zeros <= free_zeros + zero_share * double((rows + 1) * (lengths[k] + rows / 2));
        }
        if (!joins) {
            shape.panels.push_back({.first = k});
            zeros = 0;
        }
        Panel& panel = shape.panels.back();
        panel.width = ++panel.rows + lengths[k] + 1;
        shape.panel_of.push_back(int(shape.panels.size()) - 1);
    }
    for (Panel& panel : shape.panels) {
        panel.entries_at = shape.entries;
        shape.widest = std::max(shape.widest, panel.width);
        shape.entries += int64_t(panel.stride()) * panel.rows;
        const double updates = 0.5 * panel.width * (panel.width - panel.rows);
        shape.factor_work += Work(updates * (work_a_product * panel.rows + work_an_update) + work_a_panel);
    }
    shape.factor_work += Work(work_a_stored_entry * double(shape.entries));
}

void list_columns(const Pattern& pattern, Panels& shape, const Vertices& parent, const Stop& stop) {
    const int count = int(shape.panels.size()), border = pattern.order();
    Vertices first_child(count, no_parent), sibling(count), listed_by(border + 1, no_parent), found;
    for (int number = 0; number < count; ++number) {
        if (number % rows_between_polls == 0)
            stop.check();
        Panel& panel = shape.panels[number];
        const auto add = [&](int column) {
            if (column >= panel.first && std::exchange(listed_by[column], number) != number)
                found.push_back(column);
        };
        found.assign(1, border);
        listed_by[border] = number;
        for (int k = panel.first; k < panel.first + panel.rows; ++k) {
            add(k);
            for (const int other : pattern.row(shape.order[k]))
                add(shape.place[other]);
        }
        for (int child = first_child[number]; child != no_parent; child = sibling[child])
            for (const int column : shape.columns_of(shape.panels[child]))
                add(column);
        std::sort(found.begin(), found.end());
        panel.columns_at = int64_t(shape.columns.size());
        shape.columns.insert(shape.columns.end(), found.begin(), found.end());
        if (const int above = parent[panel.first + panel.rows - 1]; above != no_parent)
            sibling[number] = std::exchange(first_child[shape.panel_of[above]], number);
    }
}

}  // namespace

Panels::Panels(const Pattern& pattern, int64_t max_entries, const Stop& stop) {
    order = minimum_degree_order(pattern, max_entries, stop, analysis_work);
    if (order.empty())
        return;
    order = postordered(order, elimination_tree(pattern, order, inverse_of(order)));
    place = inverse_of(order);
    const Vertices parent = elimination_tree(pattern, order, place);
    group_rows(*this, parent, row_lengths(pattern, *this, parent, stop));
    analysis_work += analysis_work_an_entry * entries + analysis_work_a_pair * Work(pattern.columns.size());
    fits = entries <= max_entries;
    if (fits)
        list_columns(pattern, *this, parent, stop);
}

}  // namespace bnbstab
