#include "heuristics/local_search.hpp"
#include "heuristics/stable_set.hpp"

namespace bnbstab {
namespace {

constexpr Work focused_proposal_work = 30;
constexpr int proposals_between_polls = 1024;

// The cliques of a partition that have no member in the set.
class EmptyCliques {
public:
    explicit EmptyCliques(const std::vector<int>& part)
        : part_(part), members_(*std::max_element(part.begin(), part.end()) + 1) {
        for (size_t v = 0; v < part.size(); ++v)
            members_[part[v]].push_back(int(v));
        empty_ = places_ = first_vertices(int(members_.size()));
    }

    bool none() const { return empty_.empty(); }

    int random_member(Random& random) const {
        const Vertices& members = members_[empty_[random.below(empty_.size())]];
        return members[random.below(members.size())];
    }

    // The vertex has entered the set or left it. A clique's old member leaves before its new one enters.
    void toggle(int v) {
        const int clique = part_[v];
        if (const int place = places_[clique]; place < 0) {
            places_[clique] = int(empty_.size());
            empty_.push_back(clique);
        } else {
            empty_[place] = empty_.back();
            places_[empty_[place]] = place;
            empty_.pop_back();
            places_[clique] = -1;
        }
    }

private:
    const std::vector<int>& part_;
    std::vector<Vertices> members_;
    std::vector<int> empty_;
    std::vector<int> places_;
};

}  // namespace

Vertices fill_empty_cliques(const Graph& graph, const Vertices& start, const std::vector<int>& part, Weight goal,
                            double heat, Work budget, uint64_t seed, const Stop& stop) {
    if (!graph.n)
        return start;
    Random random(seed);
    StableSet set(graph);
    EmptyCliques empty(part);
    for (int v : start) {
        set.push(v);
        empty.toggle(v);
    }
    set.save();
    Weight best = set.weight;
    for (int64_t proposal = 0; set.work < budget && best < goal && !empty.none(); ++proposal) {
        if (proposal % proposals_between_polls == 0 && stop.reached())
            break;
        const double allowed = std::min(heat * random.exponential() * double(graph.weights[0]), 0x1p60);
        set.push_and_refill(empty.random_member(random), Weight(allowed), random);
        for (int v : set.trail())
            empty.toggle(v);
        if (set.weight > best) {
            best = set.weight;
            set.save();
        }
        set.work += focused_proposal_work;
    }
    return set.saved();
}

}  // namespace bnbstab
