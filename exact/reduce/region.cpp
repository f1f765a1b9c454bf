#include "exact/reduce/region.hpp"

namespace bnbstab {
namespace {

constexpr Work member_cost = 25, region_arc_cost = 5, visit_cost = 25, mask_cost = 1;

// Listing stable sets is given up after this many for each option allowed.
constexpr int visits_per_option = 8;
constexpr int most_visits = 1 << 16;  // what a checker accepts

}  // namespace

void Region::clear() {
    for (int v : members)
        place_[v] = outside;
    for (const Contact& contact : boundary)
        place_[contact.vertex] = outside;
    members.clear();
    boundary.clear();
    if (int(place_.size()) < graph_.size())
        place_.resize(2 * size_t(graph_.size()));
}

void Region::add(int v) {
    const int position = size();
    if (const int place = place_[v]; place != outside) {
        boundary[place - 1] = boundary.back();
        place_[boundary.back().vertex] = place;
        boundary.pop_back();
    }
    members.push_back(v);
    place_[v] = -1 - position;
    weights_[position] = graph_.weight(v);
    adjacent_[position] = 0;
    for (int u : graph_.neighbours(v)) {
        const int place = place_[u];
        if (place < 0) {
            adjacent_[position] |= bit(-1 - place);
            adjacent_[-1 - place] |= bit(position);
        } else if (place > 0) {
            boundary[place - 1].members |= bit(position);
        } else {
            boundary.push_back({u, bit(position)});
            place_[u] = int(boundary.size());
        }
    }
    graph_.work += member_cost + region_arc_cost * graph_.degree(v);
}

void Region::load_neighbourhood(int v) {
    clear();
    add(v);
    for (int u : graph_.neighbours(v))
        add(u);
}

void Region::add_enclosed() {
    for (size_t k = boundary.size(); k-- > 0 && size() < capacity;) {
        const auto [v, reached] = boundary[k];
        if ((reached & (reached - 1)) && std::popcount(reached) == graph_.degree(v))
            add(v);
    }
    graph_.work += region_arc_cost * Work(boundary.size());
}

bool Region::is_clique() const {
    for (int position = 0; position < size(); ++position)
        if ((adjacent_[position] | bit(position)) != all())
            return false;
    return true;
}

bool Region::fits(Mask set, Weight room) {
    while (set && room >= 0) {
        Weight heaviest = 0;
        for (Mask candidates = set; candidates;) {
            const int position = std::countr_zero(candidates);
            heaviest = std::max(heaviest, weights_[position]);
            if (heaviest > room)
                return false;
            set ^= bit(position);
            candidates &= adjacent_[position];
            graph_.work += region_arc_cost;
        }
        room -= heaviest;
    }
    return room >= 0;
}

bool Region::find_options(int most) {
    exposed_ = 0;
    interior_ = all();
    for (const Contact& contact : boundary) {
        interior_ &= ~contact.members;
        if (!(contact.members & (contact.members - 1)))
            exposed_ |= contact.members;
    }
    shared_.clear();
    for (const Contact& contact : boundary)
        if (contact.members & ~exposed_)
            shared_.push_back(contact.members);
    graph_.work += region_arc_cost * Work(boundary.size());
    base = {0, 0};
    options.clear();
    most_options_ = size_t(most + most / 2 + 1);  // a later set may still displace some
    visits_left_ = std::min(most_visits, visits_per_option * (most + size()));
    return visit(0, 0, 0, all()) && int(options.size()) <= most;
}

// The format's own enumeration. The checker knows the final base from the start, so it visits no more sets than this.
bool Region::visit(Mask set, Weight weight, Mask blocked, Mask candidates) {
    graph_.work += visit_cost;
    if (--visits_left_ < 0 || (weight > base.weight && !consider(set, weight, blocked)))
        return false;
    for (Weight reach = weight + weight_of(candidates); candidates && reach > base.weight;) {
        const int next = std::countr_zero(candidates);
        candidates ^= bit(next);
        reach -= weights_[next];
        if (!visit(set | bit(next), weight + weights_[next], blocked | adjacent_[next], candidates & ~adjacent_[next]))
            return false;
    }
    return true;
}

bool Region::consider(Mask set, Weight weight, Mask blocked) {
    Mask costly = exposed_ & ~set;  // members that would block a boundary vertex which `set` leaves free
    for (Mask contact : shared_)
        costly |= contact & set ? 0 : contact;
    graph_.work += mask_cost * Work(shared_.size() + 2 * options.size());
    if (all() & ~(costly | set | blocked))
        return true;  // the set grows for nothing, and the larger one has its own visit
    if (!(set & ~interior_)) {
        base = {set, weight};
        std::erase_if(options, [&](const Option& option) { return option.weight <= weight; });
        return true;
    }
    for (const Option& option : options)
        if (option.weight >= weight && !(option.members & costly))
            return true;
    std::erase_if(options, [&](const Option& option) {
        if (option.weight > weight || (set & exposed_ & ~option.members))
            return false;
        const auto blocks_more = [&](Mask contact) { return (contact & set) && !(contact & option.members); };
        return std::none_of(shared_.begin(), shared_.end(), blocks_more);
    });
    options.push_back({set, weight});
    return options.size() <= most_options_;
}

Weight Region::weight_of(Mask set) const {
    Weight total = 0;
    for (; set; set &= set - 1)
        total += weights_[std::countr_zero(set)];
    return total;
}

int64_t Region::edge_growth() {
    int64_t arcs = int64_t(options.size()) * (int64_t(options.size()) - 1);
    for (int position = 0; position < size(); ++position)
        arcs += std::popcount(adjacent_[position]) - 2 * graph_.degree(members[position]);
    for (const Option& option : options)
        for (const Contact& contact : boundary)
            arcs += contact.members & option.members ? 2 : 0;
    graph_.work += mask_cost * Work(options.size() * boundary.size());
    return arcs / 2;
}

}  // namespace bnbstab
