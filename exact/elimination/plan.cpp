#include "exact/elimination/plan.hpp"

#include "exact/elimination/bags.hpp"
#include "exact/elimination/elimination.hpp"
#include "exact/elimination/orders.hpp"
#include "exact/elimination/subsets.hpp"

namespace bnbstab {
namespace {

constexpr double estimate_margin = 1.25;  // a table's true size is seldom further above its estimate
constexpr double bytes_an_entry = 16;     // of a live table, with spare buffers and diagrams
constexpr double choice_bytes_an_entry = 1.0 / 16;

// Children before parents, and first the child that needs most: its parent's table is not yet live then.
Vertices frugal_turns(const Bags& bags, const std::vector<double>& entries, double& peak) {
    const int n = int(entries.size());
    std::vector<double> need = entries;
    Vertices first_child(n, -1);
    Vertices subtree_size(n, 1);
    for (int turn = 0; turn < n; ++turn) {
        peak = std::max(peak, need[turn]);
        const int parent = bags.parent(turn);
        if (parent < 0)
            continue;
        int& first = first_child[parent];
        const double beside_parent = first < 0 ? 0 : std::min(need[first], need[turn]);
        need[parent] = std::max({need[parent], need[turn], entries[parent] + std::max(beside_parent, entries[turn])});
        if (first < 0 || need[turn] > need[first])
            first = turn;
        subtree_size[parent] += subtree_size[turn];
    }
    Vertices turns(n);
    Vertices start(n);     // of the places of each subtree
    Vertices free_end(n);  // of those places that no child has yet
    int roots_end = n;
    for (int turn = n - 1; turn >= 0; --turn) {
        const int parent = bags.parent(turn);
        if (parent >= 0 && first_child[parent] == turn)
            start[turn] = start[parent];
        else
            start[turn] = (parent < 0 ? roots_end : free_end[parent]) -= subtree_size[turn];
        free_end[turn] = start[turn] + subtree_size[turn] - 1;
        turns[free_end[turn]] = turn;
    }
    return turns;
}

// The estimates err alike on bags of one shape, so counting the largest bag exactly corrects them all.
void calibrate(Bags& bags, std::vector<double>& entries, Work& work) {
    constexpr double least_worth_counting = 1e4;
    constexpr size_t max_count = (size_t(1) << 31) - 1;
    constexpr size_t max_nodes = 20'000;
    const auto largest = std::max_element(entries.begin(), entries.end());
    if (largest == entries.end() || *largest < least_worth_counting)
        return;
    const BagGraph& bag = bags.graph_of(int(largest - entries.begin()), work);
    const auto subsets = Subsets::of(bag, bag.all(), max_count, max_nodes);
    work += diagram_node_work * Work(subsets ? subsets->nodes() : max_nodes / 2);
    if (!subsets)
        return;
    const double power = std::log(double(subsets->count())) / std::log(*largest);
    for (double& count : entries)
        count = std::pow(count, power);
}

// Patterns and diagrams grow more slowly than tables do. This power fits lattices, disks and meshes.
double work_of_pass(double entries, size_t bag_size) {
    return entry_work * entries + 2 * offset_work * std::pow(entries, 0.8) + diagram_node_work * double(bag_size);
}

}  // namespace

EliminationPlan assess_order(const Graph& graph, const Vertices& order, size_t memory, Work& work) {
    EliminationPlan plan;
    auto bags = int(order.size()) == graph.n ? Bags::along(graph, order, work) : std::nullopt;
    if (!bags)
        return plan;
    std::vector<double> entries(graph.n);
    for (int turn = 0; turn < graph.n; ++turn)
        entries[turn] = estimate_stable_subsets(bags->graph_of(turn, work));
    calibrate(*bags, entries, work);
    std::vector<double> load(graph.n);
    double largest = 0;
    double total = 0;
    for (int turn = 0; turn < graph.n; ++turn) {
        largest = std::max(largest, entries[turn]);
        total += entries[turn];
        plan.width = std::max(plan.width, int(bags->bag(turn).size()));
        for (int member : bags->bag(turn))
            load[member] += entries[turn] * entries[turn];  // squared, since only the largest tables must shrink
    }
    double live = 0;
    for (int turn : frugal_turns(*bags, entries, live))
        plan.order.push_back(order[turn]);
    const double bytes = bytes_an_entry * live + choice_bytes_an_entry * total;
    plan.excess =
        estimate_margin * std::max({largest / max_table_entries, live / max_live_entries, bytes / double(memory)});
    if (graph.n)
        plan.bottleneck = order[std::max_element(load.begin(), load.end()) - load.begin()];

    // Branching cuts the largest tables into pieces, and each piece repeats the smaller tables.
    const double pieces = std::max(plan.excess, 1.0);
    const auto pass = [&](int turn) {
        return work_of_pass(std::min(entries[turn], largest / pieces), bags->bag(turn).size());
    };
    plan.forecast = 0;
    for (int turn = 0; turn < graph.n; ++turn)
        plan.forecast += pieces * (turn_work + pass(turn) + (bags->parent(turn) < 0 ? 0 : pass(bags->parent(turn))));
    return plan;
}

EliminationPlan try_order(const Graph& graph, const EliminationPlan& known, uint64_t trial, size_t memory, Work& work,
                          Work max_work, const Stop& stop) {
    constexpr int max_degree_before_sweep = 12;
    Random random(trial);
    FillingGraph filling(graph, work, max_work, stop);
    Vertices order;
    if (trial % 3 == 0) {
        filling.eliminate_greedily(max_bag_size - 1, trial ? 4 * random.uniform() : 0, random);
        order = filling.order();
    } else {
        const bool by_number = trial == 1;  // lattices tend to be numbered row by row
        filling.eliminate_greedily(by_number ? 3 : 2 + random.below(max_degree_before_sweep - 1), 1, random);
        order = filling.finished_by_sweep(by_number, random);
    }
    EliminationPlan plan = assess_order(graph, order, memory, work);
    return plan.forecast < known.forecast ? plan : known;
}

}  // namespace bnbstab
