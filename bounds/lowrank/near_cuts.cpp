#include "bounds/lowrank/near_cuts.hpp"

#include <utility>

namespace bnbstab {
namespace {

constexpr size_t negatives_a_vertex = 2;
constexpr size_t clique_seeds = 4, largest_clique = 12, triangle_candidates = 6;
constexpr size_t candidates_kept = 48;
constexpr Work work_a_near_vertex = 40;

struct Scored {
    float score;
    int vertex;

    bool operator<(const Scored& other) const {
        return score != other.score ? score > other.score : vertex < other.vertex;
    }
};

class NearSeparator {
public:
    NearSeparator(const Mixing& state, int families, float threshold)
        : state_(state), families_(families), threshold_(threshold), seen_from_(state.n, -1) {}

    void separate_at(int centre) {
        list_near(centre);
        products_.resize(near_.size());
        products_with(state_, centre, near_, products_.data());
        work += (work_a_near_vertex + state_.rank / 8) * Work(near_.size());
        if (families_ & nonnegative_cuts) {
            rank_by([&](size_t k) { return -products_[k]; }, negatives_a_vertex);
            for (const Scored& other : ranked_)
                if (other.score > threshold_)
                    add(nonnegative_cuts, centre, 1, 0, {other.vertex});
        }
        if (!(families_ & (clique_cuts | triangle_cuts)))
            return;
        // The moments of x_v times x_centre, and then times 1 − x_centre, must meet the clique inequalities.
        rank_by([&](size_t k) { return products_[k]; }, candidates_kept);
        separate_ranked(centre, state_.x(centre), -1, 0);
        rank_by([&](size_t k) { return state_.x(near_[k]) - products_[k]; }, candidates_kept);
        separate_ranked(centre, 1 - state_.x(centre), 1, 1);
    }

    std::vector<SplitCut> cuts;
    Work work = 0;

private:
    void list_near(int centre) {
        near_.clear();
        seen_from_[centre] = centre;
        const auto reach = [&](int v) {
            if (std::exchange(seen_from_[v], centre) != centre)
                near_.push_back(v);
        };
        for (int v = 0; v < state_.n && state_.n <= all_near_order; ++v)
            reach(v);
        for (const Mixing::Arc& arc : state_.arcs_of(centre)) {
            if (near_.size() + 1 >= all_near_order || int(near_.size()) + 1 == state_.n)
                break;
            reach(arc.head);
            for (const Mixing::Arc& further :
                 state_.arcs_of(arc.head).first(std::min<size_t>(state_.arcs_of(arc.head).size(), all_near_order)))
                reach(further.head);
        }
    }

    template <class Score>
    void rank_by(Score score, size_t count) {
        ranked_.clear();
        for (size_t k = 0; k < near_.size(); ++k)
            if (const float value = score(k); value > threshold_ / 4)
                ranked_.push_back({value, near_[k]});
        count = std::min(count, ranked_.size());
        std::partial_sort(ranked_.begin(), ranked_.begin() + ptrdiff_t(count), ranked_.end());
        ranked_.resize(count);
    }

    bool are_adjacent(int u, int v) const {
        return std::ranges::binary_search(state_.arcs_of(u), v, {}, &Mixing::Arc::head);
    }

    // The best clique, or the best pair less its product, whose scores exceed the mass.
    void separate_ranked(int centre, float mass, float sign, int level) {
        float best = mass + threshold_;
        Vertices chosen, members;
        NearFamily family = clique_cuts;
        for (size_t seed = 0; (families_ & clique_cuts) && seed < std::min(clique_seeds, ranked_.size()); ++seed) {
            members.assign(1, ranked_[seed].vertex);
            float total = ranked_[seed].score;
            for (const Scored& other : ranked_)
                if (members.size() < largest_clique &&
                    std::ranges::all_of(members, [&](int member) { return are_adjacent(member, other.vertex); })) {
                    members.push_back(other.vertex);
                    total += other.score;
                }
            work += work_a_near_vertex / 2 * Work(ranked_.size());
            if (total > best) {
                best = total;
                chosen = members;
            }
        }
        for (size_t i = 0; (families_ & triangle_cuts) && i < std::min(triangle_candidates, ranked_.size()); ++i)
            for (size_t j = 0; j < i; ++j) {
                float product = 0;
                products_with(state_, ranked_[i].vertex, {&ranked_[j].vertex, 1}, &product);
                if (const float total = ranked_[i].score + ranked_[j].score - product; total > best) {
                    best = total;
                    chosen = {ranked_[i].vertex, ranked_[j].vertex};
                    family = triangle_cuts;
                }
            }
        if (!chosen.empty())
            add(family, centre, sign, level, chosen);
    }

    void add(NearFamily family, int centre, float sign, int level, const Vertices& others) {
        SplitCut cut{.members = {{centre, sign}}, .level = level, .family = family};
        for (const int v : others)
            cut.members.push_back({v, 1});
        std::ranges::sort(cut.members, {}, &SplitCut::Member::vertex);
        cuts.push_back(std::move(cut));
    }

    const Mixing& state_;
    int families_;
    float threshold_;
    Vertices seen_from_, near_;
    std::vector<float> products_;
    std::vector<Scored> ranked_;
};

}  // namespace

std::vector<SplitCut> find_near_cuts(const Mixing& state, int families, float threshold, const Stop& stop, Work& work) {
    NearSeparator separator(state, families, threshold);
    for (int v = 0; v < state.n; ++v) {
        if (v % vertices_between_polls == 0)
            stop.check();
        separator.separate_at(v);
    }
    work += separator.work;
    return std::move(separator.cuts);
}

}  // namespace bnbstab
