#include <bit>
#include <tuple>

#include "bounds/partitions/partitions.hpp"
#include "exact/linear/separation.hpp"

namespace bnbstab {
namespace {

constexpr double least_value = 1e-6;
constexpr int steps_a_start = 40;  // of the search around one vertex, whose first descent is the greedy clique

constexpr Work arc_work = 2;
constexpr Work step_work = 60;
constexpr Work member_work = 60;  // sorting and storing one vertex of a row

}  // namespace

AdjacencyBits::AdjacencyBits(const Graph& graph) : words_((graph.n + 63) / 64), bits_(graph.n * words_) {
    for (int v = 0; v < graph.n; ++v)
        for (int u : graph.neighbours(v))
            bits_[v * words_ + u / 64] |= uint64_t(1) << u % 64;
}

Separator::Separator(Workspace& workspace, const AdjacencyBits& adjacency, RowPool& pool, uint64_t seed)
    : space_(workspace),
      graph_(workspace.graph),
      pool_(pool),
      random_(seed),
      adjacency_(adjacency),
      words_(adjacency.words()),
      support_neighbours_(graph_.n) {}

Rows Separator::first_cliques() {
    const Partition partition = partition_into_cliques(graph_, 0, 0, Stop(INFINITY));
    std::vector<Vertices> members(partition.bounds.size());
    for (int v = 0; v < graph_.n; ++v)
        members[partition.part[v]].push_back(v);
    Rows rows;
    for (const Vertices& clique : members)
        rows.push_back(std::make_shared<const RoundedRow>(std::vector<Vertices>{clique}, 1));
    space_.work += 2 * arc_work * graph_.arcs() + 2 * member_work * graph_.n;
    return rows;
}

bool Separator::is_joined_to_all(int v, const Vertices& clique) const {
    return std::all_of(clique.begin(), clique.end(), [&](int member) { return adjacent(v, member); });
}

Vertices Separator::common_neighbours(const Vertices& clique, std::vector<uint64_t>& bits) const {
    bits.assign(words_, ~uint64_t(0));
    for (int member : clique)
        for (size_t word = 0; word < words_; ++word)
            bits[word] &= adjacency_[member][word];
    Vertices common;
    for (size_t word = 0; word < words_; ++word)
        for (uint64_t left = bits[word]; left; left &= left - 1)
            common.push_back(int(64 * word) + std::countr_zero(left));
    space_.work += step_work + Work(words_ * clique.size()) + arc_work * Work(common.size());
    return common;
}

void Separator::build_support(const std::vector<double>& point, double most) {
    const auto is_inside = [&](int v) { return point[v] > least_value && point[v] < most; };
    support_.clear();
    for (int v = 0; v < graph_.n; ++v)
        if (is_inside(v)) {
            support_.push_back(v);
            support_neighbours_[v].clear();
        }
    random_.shuffle(support_);
    std::stable_sort(support_.begin(), support_.end(), [&](int u, int v) { return point[u] > point[v]; });
    for (int v : support_) {
        for (int u : graph_.neighbours(v))
            if (is_inside(u))
                support_neighbours_[u].push_back(v);
        space_.work += member_work + 2 * arc_work * graph_.degree(v);
    }
}

void Separator::search_cliques(const std::vector<double>& point, const Vertices& candidates, double weight) {
    if (weight > heaviest_weight_) {
        heaviest_weight_ = weight;
        heaviest_clique_ = clique_;
    }
    double within_reach = weight;
    for (int v : candidates)
        within_reach += point[v];
    Vertices later;
    for (size_t next = 0; next < candidates.size() && within_reach > heaviest_weight_; ++next) {
        if (next > 0 && --steps_left_ < 0)
            return;
        const int v = candidates[next];
        later.clear();
        for (size_t other = next + 1; other < candidates.size(); ++other)
            if (adjacent(v, candidates[other]))
                later.push_back(candidates[other]);
        space_.work += step_work + 2 * arc_work * Work(candidates.size() - next);
        clique_.push_back(v);
        search_cliques(point, later, weight + point[v]);
        clique_.pop_back();
        within_reach -= point[v];
    }
}

// Candidates that meet many others go first, which tends to recover the large cliques that a model was built from.
void Separator::make_maximal(Vertices& clique, const Program& program) {
    std::vector<uint64_t> common;
    std::vector<std::tuple<int, double, int>> ranked;
    for (int v : common_neighbours(clique, common)) {
        int degree = 0;
        for (size_t word = 0; word < words_; ++word)
            degree += std::popcount(common[word] & adjacency_[v][word]);
        ranked.emplace_back(degree, program.choices()[v] == Choice::free ? program.reduced_cost(v) : -INFINITY, v);
    }
    std::sort(ranked.begin(), ranked.end(), std::greater());
    for (const auto& [degree, reduced_cost, v] : ranked)
        if (common[v / 64] >> v % 64 & 1) {
            clique.push_back(v);
            for (size_t word = 0; word < words_; ++word)
                common[word] &= adjacency_[v][word];
        }
    space_.work += Work(ranked.size()) * (member_work + arc_work * Work(words_)) + member_work * Work(clique.size());
}

Rows Separator::cliques(const Program& program, const std::vector<double>& point) {
    build_support(point, INFINITY);
    Rows found;
    std::vector<uint8_t> is_covered(graph_.n);
    for (int start : support_) {
        if (is_covered[start])
            continue;
        clique_ = {start};
        heaviest_clique_.clear();
        heaviest_weight_ = 1 + min_violation;
        steps_left_ = steps_a_start;
        search_cliques(point, support_neighbours_[start], point[start]);
        if (heaviest_clique_.empty())
            continue;
        space_.stop->check();
        make_maximal(heaviest_clique_, program);
        for (int v : heaviest_clique_)
            is_covered[v] = true;
        pool_.add(RoundedRow({heaviest_clique_}, 1), found);
    }
    return found;
}

}  // namespace bnbstab
