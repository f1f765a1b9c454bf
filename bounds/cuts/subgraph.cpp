#include "bounds/cuts/subgraph.hpp"

#include <stdexcept>

#include "bounds/cuts/nearest_point.hpp"

namespace bnbstab {
namespace {

constexpr int max_dimension = max_subgraph_order * (max_subgraph_order + 1) / 2;
using Point = NearestPoint<max_dimension>::Point;

constexpr Work corner_work = 4;  // of one step towards the nearest point, for each coordinate and vertex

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

    Work step_work(size_t order) const { return corner_work * dimension * Work(order); }

private:
    struct Set {
        unsigned members;
        int parent, last;
    };

    bool scaled_;
    int count_ = 1, index_[max_subgraph_order][max_subgraph_order];
    Set sets_[1 << max_subgraph_order];
};

// The matrices that say which vertices of a small subgraph share a colour, on its non-edges.
class ColouringMatrices {
public:
    using Classes = std::array<unsigned, max_subgraph_order>;  // of each vertex

    int dimension = 0;
    std::pair<int, int> coordinates[max_dimension];

    ColouringMatrices(const AdjacencyMatrix& adjacent, const Vertices& subgraph)
        : everyone_((1u << subgraph.size()) - 1) {
        for (int b = 0; b < int(subgraph.size()); ++b)
            for (int a = 0; a < b; ++a)
                if (!adjacent(subgraph[a], subgraph[b])) {
                    partners_[a] |= 1u << b;
                    index_[a][b] = dimension;
                    coordinates[dimension++] = {a, b};
                }
    }

    // The least inner product with `direction`, and the colouring that has it. Each subset tries every class for its
    // first vertex.
    std::pair<double, Classes> minimise(const Point& direction) const {
        double as_class[1 << max_subgraph_order], least[1 << max_subgraph_order];
        unsigned first_class[1 << max_subgraph_order];
        as_class[0] = least[0] = 0;
        for (unsigned set = 1; set <= everyone_; ++set) {
            const int first = std::countr_zero(set);
            const unsigned others = set & (set - 1), allowed = others & partners_[first], own = set ^ others;
            as_class[set] = allowed == others ? as_class[others] : INFINITY;
            for (unsigned rest = allowed; rest; rest &= rest - 1)
                as_class[set] += direction[index_[first][std::countr_zero(rest)]];
            least[set] = least[others];
            first_class[set] = own;
            for (unsigned mates = allowed; mates; mates = (mates - 1) & allowed)
                if (const double value = as_class[mates | own] + least[others ^ mates]; value < least[set]) {
                    least[set] = value;
                    first_class[set] = mates | own;
                }
        }
        Classes classes{};
        for (unsigned left = everyone_; left; left ^= first_class[left])
            for (unsigned rest = first_class[left]; rest; rest &= rest - 1)
                classes[std::countr_zero(rest)] = first_class[left];
        return {least[everyone_], classes};
    }

    double entry(const Classes& classes, int coordinate) const {
        return classes[coordinates[coordinate].first] == classes[coordinates[coordinate].second];
    }

    Work step_work(size_t order) const { return corner_work * (dimension + everyone_) * Work(order); }

private:
    unsigned everyone_, partners_[max_subgraph_order] = {};
    int index_[max_subgraph_order][max_subgraph_order];
};

template <class Matrices>
std::optional<Hyperplane> nearest_hyperplane(const Round& round, const Vertices& subgraph, const Matrices& matrices) {
    const int dimension = matrices.dimension;
    Point target{}, start{};
    for (int i = 0; i < dimension; ++i) {
        target[i] = round.row(subgraph[matrices.coordinates[i].first])[subgraph[matrices.coordinates[i].second]];
        start[i] = -target[i];
    }
    NearestPoint<max_dimension> solver(dimension);
    Point normal = solver.find(start, round.threshold, [&](const Point& direction, Point& corner) {
        round.work += matrices.step_work(subgraph.size());
        const auto solution = matrices.minimise(direction).second;
        for (int i = 0; i < dimension; ++i)
            corner[i] = matrices.entry(solution, i) - target[i];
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
    if (round.homogeneous)
        return nearest_hyperplane(round, subgraph, ColouringMatrices(round.adjacent, subgraph));
    return nearest_hyperplane(round, subgraph, StableMatrices(round.adjacent, subgraph, scaled));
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
