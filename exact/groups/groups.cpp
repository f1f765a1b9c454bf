#include "exact/groups/groups.hpp"

#include <utility>

namespace bnbstab {
namespace {

constexpr Work domination_steps_a_term = 200;

// The groups renumbered from the largest down.
CliqueTable largest_first(const CliqueTable& groups) {
    Vertices order = first_vertices(groups.size());
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return groups[a].size() > groups[b].size(); });
    CliqueTable sorted;
    for (const int group : order)
        sorted.add(groups[group]);
    return sorted;
}

}  // namespace

// Vertices that share their largest groups come together, and the union of those groups is kept between them.
std::vector<int64_t> group_degrees(int n, const CliqueTable& given) {
    const CliqueTable groups = largest_first(given), memberships = groups.transposed(n);
    Vertices order = first_vertices(n), united, reached;
    std::sort(order.begin(), order.end(), [&](int u, int v) {
        const auto left = memberships[u], right = memberships[v];
        return std::lexicographical_compare(left.begin(), left.end(), right.begin(), right.end());
    });
    std::vector<size_t> reached_after{0};  // each of the united groups
    std::vector<uint8_t> is_reached(n);
    std::vector<int64_t> degrees(n);
    reached.resize(size_t(n) + 1);
    for (const int v : order) {
        const auto own = memberships[v];
        const size_t shared = std::mismatch(own.begin(), own.end(), united.begin(), united.end()).first - own.begin();
        size_t count = reached_after[shared];
        for (size_t at = count; at < reached_after.back(); ++at)
            is_reached[reached[at]] = 0;
        united.assign(own.begin(), own.end());
        reached_after.resize(shared + 1);
        for (const int group : own.subspan(shared)) {
            for (const int member : groups[group]) {
                reached[count] = member;
                count += !is_reached[member];
                is_reached[member] = 1;
            }
            reached_after.push_back(count);
        }
        degrees[v] = std::max<int64_t>(int64_t(count) - 1, 0);
    }
    return degrees;
}

Vertices group_neighbours(const CliqueTable& groups, std::vector<int64_t> indptr) {
    const int n = int(indptr.size()) - 1;
    const CliqueTable memberships = groups.transposed(n);
    Vertices indices(indptr.back()), last_listed(n, -1);
    for (int v = 0; v < n; ++v) {
        last_listed[v] = v;
        for (const int group : memberships[v])
            for (const int member : groups[group])
                if (std::exchange(last_listed[member], v) != v)
                    indices[indptr[member]++] = v;
    }
    return indices;
}

std::pair<Vertices, Vertices> reduce_groups(const std::vector<Weight>& weights, const CliqueTable& groups,
                                            const Stop& stop) {
    const int n = int(weights.size());
    const CliqueTable memberships = groups.transposed(n);
    Vertices sizes(groups.size()), order = first_vertices(n), shared;
    std::vector<uint8_t> is_left(n);
    std::vector<uint64_t> signatures(n);  // a bit for each group, which refutes most inclusions at once
    const auto bit_of = [](int group) { return uint64_t(1) << (group % 64); };
    for (int v = 0; v < n; ++v) {
        is_left[v] = weights[v] > 0;
        for (const int group : memberships[v]) {
            sizes[group] += is_left[v];
            signatures[v] |= bit_of(group);
        }
    }
    const auto find_shared_groups = [&](int v) {
        shared.clear();
        for (const int group : memberships[v])
            if (sizes[group] > 1)
                shared.push_back(group);
        return !shared.empty();
    };
    std::stable_sort(order.begin(), order.end(), [&](int u, int v) { return weights[u] > weights[v]; });
    Work steps_left = domination_steps_a_term * groups.terms();
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        steps_left -= groups.terms() + n;
        for (int at = 0; at < n && steps_left > 0; ++at) {
            const int u = order[at];
            if (at % vertices_between_polls == 0 && stop.reached())
                steps_left = 0;
            if (!is_left[u] || !find_shared_groups(u))
                continue;
            uint64_t signature = 0;
            int smallest = shared[0];
            for (const int group : shared) {
                signature |= bit_of(group);
                smallest = sizes[group] < sizes[smallest] ? group : smallest;
            }
            steps_left -= Work(groups[smallest].size());
            for (const int v : groups[smallest]) {
                if ((signature & ~signatures[v]) || v == u || !is_left[v] || weights[v] > weights[u])
                    continue;
                const auto own = memberships[v];
                steps_left -= Work(own.size());
                if (std::includes(own.begin(), own.end(), shared.begin(), shared.end())) {
                    is_left[v] = false;
                    has_changed = true;
                    for (const int group : own)
                        --sizes[group];
                }
            }
        }
    }
    Vertices taken, core;
    for (int v = 0; v < n; ++v)
        if (is_left[v])
            (find_shared_groups(v) ? core : taken).push_back(v);
    return {taken, core};
}

}  // namespace bnbstab
