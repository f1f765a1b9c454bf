#include "exact/elimination/bags.hpp"

namespace bnbstab {
namespace {

constexpr Work bag_member_work = 25;  // gathering and sorting one member of a bag
constexpr Work bag_arc_work = 3;

}  // namespace

std::optional<Bags> Bags::along(const Graph& graph, const Vertices& order, Work& work) {
    Bags bags;
    bags.place_in_bag_.resize(graph.n);
    Vertices turn_of(graph.n);
    for (int turn = 0; turn < graph.n; ++turn)
        turn_of[order[turn]] = turn;
    Vertices latest_bag(graph.n, -1);
    Vertices first_child(graph.n, -1);
    Vertices next_sibling(graph.n, -1);
    Vertices bag;
    for (int turn = 0; turn < graph.n; ++turn) {
        const auto include = [&](int member) {
            if (latest_bag[member] != turn)
                bag.push_back(member);
            latest_bag[member] = turn;
        };
        bag.clear();
        include(turn);
        for (int neighbour : graph.neighbours(order[turn]))
            if (turn_of[neighbour] > turn) {
                bags.neighbours_.push_back(turn_of[neighbour]);
                include(turn_of[neighbour]);
            }
        for (int child = first_child[turn]; child >= 0; child = next_sibling[child])
            for (int member : bags.bag(child).subspan(1))
                include(member);
        work += bag_member_work * Work(bag.size()) + bag_arc_work * graph.degree(order[turn]);
        if (bag.size() > max_bag_size)
            return std::nullopt;
        std::sort(bag.begin(), bag.end());
        bags.members_.insert(bags.members_.end(), bag.begin(), bag.end());
        bags.bag_starts_.push_back(bags.members_.size());
        bags.neighbour_starts_.push_back(bags.neighbours_.size());
        if (const int parent = bags.parent(turn); parent >= 0) {
            next_sibling[turn] = first_child[parent];
            first_child[parent] = turn;
        }
    }
    return bags;
}

const BagGraph& Bags::graph_of(int turn, Work& work) {
    const auto members = bag(turn);
    bag_graph_.turns = members;
    bag_graph_.later_neighbours.assign(members.size(), 0);
    for (size_t place = 0; place < members.size(); ++place)
        place_in_bag_[members[place]] = uint8_t(place);
    for (size_t place = 0; place < members.size(); ++place) {
        const auto around = later_neighbours(members[place]);
        for (int neighbour : around)
            if (const size_t at = place_in_bag_[neighbour]; at < members.size() && members[at] == neighbour)
                bag_graph_.later_neighbours[place] |= BagMask(1) << at;
        work += bag_member_work + 2 * bag_arc_work * Work(around.size());
    }
    return bag_graph_;
}

// A new member multiplies the count by 1 plus the share of the subsets that avoid its neighbours. Those are split into
// cliques, which are treated as independent of each other.
double estimate_stable_subsets(const BagGraph& bag) {
    double share_with[max_bag_size];
    double count = 1;
    for (int member = int(bag.turns.size()) - 1; member >= 0; --member) {
        double avoiding = 1;
        for (BagMask left = bag.later_neighbours[member]; left;) {
            double meeting = 0;
            for (BagMask candidates = left; candidates;) {
                const int next = first_member(candidates);
                meeting += share_with[next];
                left ^= BagMask(1) << next;
                candidates &= bag.later_neighbours[next];
            }
            avoiding *= std::max(1 - meeting, 1.0 / max_bag_size);
        }
        const double shrinking = 1 / (1 + avoiding);
        for (BagMask left = bag.later_neighbours[member]; left; left &= left - 1)
            share_with[first_member(left)] *= shrinking;
        share_with[member] = avoiding * shrinking;
        count *= 1 + avoiding;
    }
    return count;
}

}  // namespace bnbstab
