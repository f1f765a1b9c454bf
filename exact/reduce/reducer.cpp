#include "exact/reduce/reducer.hpp"

#include "bounds/partitions/partitions.hpp"
#include "common/random.hpp"
#include "exact/flow/edge_flow.hpp"

namespace bnbstab {
namespace {

constexpr Work poll_interval = 1'000'000, turn_cost = 15, scan_cost = 3;

// Reading a neighbourhood with more arcs than this waits until the cheaper rules are done, and so for many changes.
constexpr int most_local_arcs = 4096;

constexpr int most_folded_arcs = 64;  // a fold is constant time up to here

// Above these degrees, each rule succeeded too rarely on meshes, disks and lattices to pay for its failures.
constexpr int most_confined_degree = 64, most_plateau_degree = 12, most_degree_beside_hub = 3;

constexpr Work least_hub_work = 100'000'000;  // that the structions beside hubs may cause
constexpr Work revisit_cost = 300;            // of a vertex, through all the levels

constexpr int hub_factor = 8;  // so few vertices have this many times the mean degree that each is worth a look

constexpr int sweep_block = 4096;  // vertices that are reduced together, while their lists are in the cache

// A sample holds one vertex in so many, up to a limit, and must lose this share of its size.
constexpr int least_sample_stride = 32, most_sampled = 4096;
constexpr double least_sample_loss = 0.02;
// Above this mean degree, a sample's neighbours hold more and more of all the vertices that can go.
constexpr double sampled_degree = 32;

// A crown weighs at least as much as its neighbours. Where cliques show that no stable set has this share of the total
// weight, the crowns would leave much of the graph, and seldom take any.
constexpr double least_crowned_share = 0.35;
constexpr Work partition_arc_cost = 5;

constexpr int64_t flow_bytes_an_arc = 16, flow_bytes_a_vertex = 100;

}  // namespace

void Reducer::use(Rules rules) {
    rules_ = rules;
    unit_ = 0;
    if (rules != Rules::gentle || !graph.order())
        return;
    const Weight mean = graph.total_weight() / graph.order();
    for (int v = 0; v < graph.size(); ++v)
        if (graph.alive(v) && graph.weight(v) != mean)
            return;
    unit_ = mean;
}

void Reducer::sweep(int most_degree) {
    for (int v = 0; v < graph.size(); ++v)
        if (graph.alive(v) && graph.degree(v) <= 2)
            queue(v);
    drain(low_degree);
    if (graph.edges() > many_edges && !sample_shrinks(most_degree))
        return;
    for (int v = 0, end = graph.size(); v < end; ++v) {
        if (graph.alive(v) && graph.degree(v) <= most_degree)
            queue(v);
        if (v % sweep_block == sweep_block - 1)
            drain(local);
    }
    drain();
}

// The lowest and highest degrees go first, since the rules may eat a whole graph from its rim or its hubs.
bool Reducer::sample_shrinks(int most_degree) {
    Vertices eligible;
    for (int v = 0; v < graph.size(); ++v)
        if (graph.alive(v) && graph.degree(v) <= most_degree)
            eligible.push_back(v);
    const int order = graph.order();
    const int size = std::min(most_sampled, order / least_sample_stride) + 1;
    if (int(eligible.size()) <= 2 * size)
        return true;
    Vertices sample(size);
    Random random(0);
    for (int& v : sample)
        v = eligible[random.below(eligible.size())];
    const auto degree = [&](int v) { return std::pair(graph.degree(v), v); };
    const auto loss_around = [&](std::span<int> vertices) {
        const int before = graph.order();
        std::ranges::sort(vertices);
        for (int v : vertices)
            queue(v);
        drain();
        return before - graph.order();
    };
    const auto lowest_end = eligible.begin() + size / 2 + 1, highest_end = lowest_end + size / 8 + 1;
    std::ranges::nth_element(eligible, lowest_end, {}, degree);
    std::ranges::nth_element(lowest_end, highest_end, eligible.end(), std::greater(), degree);
    graph.work += turn_cost * graph.size();
    const double reach = std::max(1.0, 2.0 * double(graph.edges()) / order / sampled_degree);
    return loss_around({eligible.begin(), highest_end}) >= least_sample_loss * order ||
           loss_around(sample) >= least_sample_loss * size * reach;
}

bool Reducer::affordable() {
    if (graph.work > next_poll_) {
        next_poll_ = graph.work + poll_interval;
        stopped_ = stop_->reached();
    }
    return !stopped_ && work_left() > 0 && graph.edges() <= most_edges;
}

void Reducer::push(int level, int v) {
    if (size_t(v) >= queued_.size())
        queued_.resize(2 * size_t(graph.size()));
    if (queued_[v] >> level & 1)
        return;
    queued_[v] |= uint8_t(1 << level);
    queues_[level].vertices.push_back(v);
}

// A vertex enters at the first level, and moves on to the next whenever a level's rules fail on it.
void Reducer::drain(int last_level) {
    for (int level = low_degree; level <= last_level;) {
        if (!graph.touched.empty()) {
            for (int v : graph.touched)
                if (graph.alive(v))
                    push(graph.degree(v) <= 2 ? low_degree : local, v);
            graph.work += scan_cost * Work(graph.touched.size());
            graph.touched.clear();
            level = low_degree;
        }
        Queue& queue = queues_[level];
        if (queue.head == queue.vertices.size()) {
            queue.vertices.clear();
            queue.head = 0;
            ++level;
            continue;
        }
        const int v = queue.vertices[queue.head++];
        queued_[v] &= uint8_t(~(1 << level));
        graph.work += turn_cost;
        if (!graph.alive(v) || (!affordable() && (stopped_ || level != low_degree)))
            continue;
        if (!apply(level, v) && level + 1 < levels)
            push(level + 1, v);
    }
}

bool Reducer::apply(int level, int v) {
    switch (level) {
        case low_degree:
            return graph.degree(v) <= 2 && reduce_low_degree(v);
        case local:
            return !is_near_hub(v) && reduce_locally(v);
        case hub:
            return is_near_hub(v) && (take_if_heavy(v) || exclude_neighbours(v) || merge_twin(v));
        case confinement:
            return exclude_unconfined(v);
        case plateau:
            return replace_by_as_many(v);
        default:
            return reduce_beside_hub(v);
    }
}

// A success has all the hub's neighbours looked at again. The rewards for other vertices must not all go on that.
bool Reducer::reduce_beside_hub(int v) {
    const bool is_affordable = work_left() > reserve_ && hub_work_ < std::max(reserve_, least_hub_work);
    if (graph.degree(v) > most_degree_beside_hub || !is_affordable || !is_near_hub(v))
        return false;
    const Work before = graph.work;
    const bool reduced = reduce_locally(v);
    hub_work_ += graph.work - before + revisit_cost * Work(graph.touched.size());
    return reduced;
}

bool Reducer::exclude_unconfined(int v) {
    const bool is_hub = int64_t(graph.degree(v)) * graph.order() > hub_factor * 2 * graph.edges();
    if ((graph.degree(v) > most_confined_degree && !is_hub) || !confinement_.is_unconfined(v))
        return false;
    exclude(confinement_.chain);
    return true;
}

bool Reducer::replace_by_as_many(int v) {
    if (rules_ != Rules::strong || graph.degree(v) > most_plateau_degree || is_near_hub(v))
        return false;
    region.load_neighbourhood(v);
    region.add_enclosed();
    return replace_region(region.size());
}

bool Reducer::is_near_hub(int v) {
    if (graph.degree(v) > (rules_ == Rules::strong ? Region::capacity - 1 : most_struction_degree))
        return true;
    int64_t arcs = 0;
    for (int u : graph.neighbours(v))
        arcs += graph.degree(u);
    graph.work += scan_cost * graph.degree(v);
    return arcs > most_local_arcs;
}

bool Reducer::take_if_heavy(int v) {
    Weight left = graph.weight(v);
    for (int u : graph.neighbours(v))
        if ((left -= graph.weight(u)) < 0)
            return false;
    take(v);
    return true;
}

bool Reducer::reduce_low_degree(int v) {
    if (take_if_heavy(v))
        return true;
    const auto around = graph.neighbours(v);
    const int first = around.front(), second = around.back();
    const bool heaviest = graph.weight(v) >= std::max(graph.weight(first), graph.weight(second));
    if (first == second || graph.adjacent(first, second)) {
        if (!heaviest && rules_ == Rules::removal)
            return false;
        transfer(v);
        return true;
    }
    if (!heaviest || rules_ == Rules::removal || graph.degree(first) + graph.degree(second) > most_folded_arcs)
        return false;
    region.load_neighbourhood(v);
    return replace_region(1);
}

bool Reducer::reduce_locally(int v) {
    if (take_if_heavy(v))
        return true;
    region.load_neighbourhood(v);
    if (rules_ != Rules::removal && region.is_clique()) {
        transfer(v);
        return true;
    }
    if (exclude_in_region(v))
        return true;
    const int closed = region.size();
    if (rules_ != Rules::removal)
        region.add_enclosed();
    const bool enclosed = region.size() > closed;
    const int most = rules_ == Rules::removal ? 0 : unit_ ? 1 : region.size() - 1;
    return (graph.degree(v) <= most_struction_degree && replace_region(most)) || (enclosed && merge_twin(v));
}

// A neighbour goes if v can be swapped for it and for whatever else a set holds around v.
bool Reducer::exclude_in_region(int v) {
    const Mask everyone = region.all() ^ bit(0);
    Mask present = everyone;
    for (int position = 1; position < region.size(); ++position) {
        const Mask others = present & ~(region.adjacent(position) | bit(position));
        if (region.fits(others, region.weight(0) - region.weight(position))) {
            exclude(std::array{region.members[position], v});
            present ^= bit(position);
        }
    }
    return present != everyone;
}

Weight Reducer::weight_around(int v) {
    Weight total = 0;
    for (int u : graph.neighbours(v))
        total += graph.weight(u);
    graph.work += graph.degree(v);
    return total;
}

// The same for any degree, counting the other neighbours at their full weight.
bool Reducer::exclude_neighbours(int v) {
    const auto around = graph.neighbours(v);
    list_.assign(around.begin(), around.end());
    Weight around_weight = weight_around(v);
    bool excluded = false;
    for (int u : Vertices(list_)) {
        Weight slack = graph.weight(v) - graph.weight(u);
        if (slack == 0 && graph.degree(u) < graph.degree(v))
            continue;
        // u must be adjacent to all that v cannot pay for. Finding that out from a heavy hub's list would be quadratic.
        if (slack >= 0 && hub_factor * int64_t(graph.degree(u)) < graph.degree(v) && around_weight > weight_around(u))
            continue;
        for (size_t k = 0; k < list_.size() && slack >= 0; ++k)
            if (const int x = list_[k]; x != u && graph.alive(x) && !graph.adjacent(u, x)) {
                slack -= graph.weight(x);
                std::swap(list_[k], list_[k / 4]);  // what one neighbour lacks, the next ones often lack too
            }
        if (slack >= 0) {
            around_weight -= graph.weight(u);
            exclude(std::array{u, v});
            excluded = true;
        }
        if (!affordable())
            break;
    }
    graph.work += scan_cost * Work(list_.size());
    return excluded;
}

// Vertices with the same neighbours are taken together or not at all.
bool Reducer::merge_twin(int v) {
    if (rules_ == Rules::removal || unit_)
        return false;
    const auto around = graph.neighbours(v);
    const int rarest = *std::ranges::min_element(around, {}, [&](int u) { return graph.degree(u); });
    graph.work += scan_cost * (graph.degree(v) + graph.degree(rarest));
    for (int u : graph.neighbours(rarest))
        if (u != v && graph.degree(u) == graph.degree(v) && std::ranges::equal(graph.neighbours(u), around)) {
            region.clear();
            region.add(v);
            region.add(u);
            return replace_region(1);
        }
    return false;
}

bool Reducer::replace_region(int most_options) {
    if (!region.find_options(most_options))
        return false;
    if (rules_ == Rules::gentle && !region.options.empty()) {
        if (unit_ ? region.options[0].weight - region.base.weight != unit_ : region.edge_growth() > 0)
            return false;
    }
    return replace(region);
}

void Reducer::take_all_crowns() {
    while (graph.order() && affordable() && take_crowns())
        drain();
}

bool Reducer::take_crowns() {
    owes_crowns = flow_bytes_an_arc * 2 * graph.edges() + flow_bytes_a_vertex * graph.order() > flow_memory;
    if (owes_crowns)
        return false;
    Vertices vertices;
    const OwnedGraph rest = remainder(vertices);
    const Graph view = rest.view();
    if (graph.edges() > many_edges && !stop_->reached()) {
        const std::vector<Weight> cliques = partition_into_cliques(view, 0, 0, *stop_).bounds;
        const Weight bound = std::accumulate(cliques.begin(), cliques.end(), Weight(0));
        graph.work += partition_arc_cost * view.arcs();
        owes_crowns = double(bound) < least_crowned_share * double(graph.total_weight());
    }
    if (owes_crowns || stop_->reached())
        return false;
    EdgeFlow flow(view);
    const bool maximum = flow.maximise(work_left(), *stop_);
    const std::vector<Vertices> crowns = maximum ? flow.crowns() : std::vector<Vertices>();
    graph.work += flow.work;
    std::vector<Flow> flows;
    for (const Vertices& crown : crowns) {
        flows.clear();
        list_.clear();
        for (int v : crown) {
            list_.push_back(vertices[v]);
            for (int64_t arc = view.indptr[v]; arc < view.indptr[v + 1]; ++arc)
                if (const int u = vertices[view.indices[arc]]; graph.alive(u) && flow.sent(arc))
                    flows.push_back({vertices[v], u, flow.sent(arc)});
        }
        take_crown(list_, flows);
    }
    return !crowns.empty();
}

}  // namespace bnbstab
