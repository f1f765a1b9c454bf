#include "bounds/cuts/subgraph.hpp"

#include <stdexcept>

#include "bounds/cuts/nearest_point.hpp"

namespace bnbstab {
namespace {

constexpr int max_dimension = max_subgraph_order * (max_subgraph_order + 1) / 2;
using Point = NearestPoint<max_dimension>::Point;

// The matrices ssᵀ of a small subgraph, in the coordinates that no edge fixes at zero.
class StableMatrices {
public:
    int dimension = 0;
    std::pair<int, int> coordinates[max_dimension];

    StableMatrices(const AdjacencyMatrix& adjacent, const Vertices& subgraph, bool scaled) : scaled_(scaled) {
        sets_[0] = {0, 0, 0};
        for (int b = 0; b < int(subgraph.size()); ++b) {
            unsigned blocked = 0;
            for (int a = 0; a <= b; ++a) {
                if (adjacent(subgraph[a], subgraph[b]))
                    blocked |= 1u << a;
                else {
                    index_[b][a] = dimension;
                    coordinates[dimension++] = {a, b};
                }
            }
            for (int s = 0, before = count_; s < before; ++s)
                if (!(sets_[s].members & blocked))
                    sets_[count_++] = {sets_[s].members | 1u << b, s, b};
        }
    }

    // The least inner product with `direction`, and the set that has it.
    std::pair<double, unsigned> minimise(const Point& direction) const {
        double values[1 << max_subgraph_order];
        std::pair<double, unsigned> best{0, 0};
        values[0] = 0;
        for (int s = 1; s < count_; ++s) {
            double value = values[sets_[s].parent];
            for (unsigned rest = sets_[s].members; rest; rest &= rest - 1)
                value += direction[index_[sets_[s].last][std::countr_zero(rest)]];
            values[s] = value;
            if (scaled_)
                value /= std::popcount(sets_[s].members);
            if (value < best.first)
                best = {value, sets_[s].members};
        }
        return best;
    }

    double entry(unsigned set, int coordinate) const {
        const auto [a, b] = coordinates[coordinate];
        return !(set >> a & set >> b & 1) ? 0 : scaled_ ? 1.0 / std::popcount(set) : 1;
    }

private:
    struct Set {
        unsigned members;
        int parent, last;
    };

    bool scaled_;
    int count_ = 1, index_[max_subgraph_order][max_subgraph_order];
    Set sets_[1 << max_subgraph_order];
};

constexpr Work corner_work = 4;  // of one step towards the nearest point, for each coordinate and vertex

Cuts collect(Best<Cut>& best) {
    Cuts cuts;
    best.for_each([&](float, Cut& cut) { cuts.items.push_back(std::move(cut)); });
    return cuts;
}

void offer(const Round& round, const Vertices& subgraph, bool scaled, Best<Cut>& best) {
    round.stop.check();
    if (const auto plane = separate_subgraph(round, subgraph, scaled))
        best.offer(plane->distance, plane->on(subgraph));
}

}  // namespace

Cut Hyperplane::on(const Vertices& subgraph) const {
    Row placed = row;
    for (Entry& entry : placed.entries) {
        const int u = subgraph[entry.row], v = subgraph[entry.column];
        entry.row = std::min(u, v);
        entry.column = std::max(u, v);
    }
    return Cut::local("exact-subgraph", std::move(placed));
}

std::optional<Hyperplane> separate_subgraph(const Round& round, const Vertices& subgraph, bool scaled) {
    if (subgraph.size() > max_subgraph_order)
        throw std::invalid_argument("the subgraph has too many vertices");
    const StableMatrices matrices(round.adjacent, subgraph, scaled);
    const int dimension = matrices.dimension;
    Point target{}, start{};
    for (int i = 0; i < dimension; ++i) {
        target[i] = round.row(subgraph[matrices.coordinates[i].first])[subgraph[matrices.coordinates[i].second]];
        start[i] = -target[i];
    }
    NearestPoint<max_dimension> solver(dimension);
    Point normal = solver.find(start, round.threshold, [&](const Point& direction, Point& corner) {
        round.work += corner_work * dimension * Work(subgraph.size());
        const unsigned set = matrices.minimise(direction).second;
        for (int i = 0; i < dimension; ++i)
            corner[i] = matrices.entry(set, i) - target[i];
    });
    const double distance = std::sqrt(solver.dot(normal, normal));
    if (!(distance > round.threshold))
        return std::nullopt;

    // Integer coefficients make the right-hand side exact, here and in a certificate.
    for (int i = 0; i < dimension; ++i)
        normal[i] = std::round(normal[i] / distance * 0x1p20);
    Hyperplane plane{{{}, -matrices.minimise(normal).first}, 0};
    plane.distance = float((-solver.dot(normal, target) - plane.row.rhs) * 0x1p-20);
    if (!(plane.distance > round.threshold))
        return std::nullopt;
    for (int i = 0; i < dimension; ++i)
        if (normal[i] != 0)
            plane.row.entries.push_back({matrices.coordinates[i].first, matrices.coordinates[i].second, -normal[i]});
    return plane;
}

Cuts separate_subgraphs(Round& round, const std::vector<Vertices>& subgraphs, bool scaled) {
    auto best = round.best<Cut>(0);
    for (const Vertices& subgraph : subgraphs)
        offer(round, subgraph, scaled, best);
    return collect(best);
}

Cuts separate_all_subgraphs(Round& round, int order, bool scaled) {
    const int n = round.graph.n;
    order = std::min(order, n);
    auto best = round.best<Cut>(0);
    const auto is_anchor = [&](int v) { return std::ranges::binary_search(round.anchors, v); };
    for (Vertices subgraph = first_vertices(order);;) {
        if (std::ranges::any_of(subgraph, is_anchor))
            offer(round, subgraph, scaled, best);
        int moving = order - 1;
        while (moving >= 0 && subgraph[moving] == n - order + moving)
            --moving;
        if (moving < 0)
            return collect(best);
        std::iota(subgraph.begin() + moving, subgraph.end(), subgraph[moving] + 1);
    }
}

}  // namespace bnbstab
