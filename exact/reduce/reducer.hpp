#pragma once

#include "common/stop.hpp"
#include "exact/reduce/confinement.hpp"
#include "exact/reduce/rewriter.hpp"

namespace bnbstab {

enum class Rules {
    removal,  // those that leave an induced subgraph with the same weights
    gentle,   // also those that lose vertices, gain no edges, and keep equal weights equal
    strong,   // also every struction that does not add to the vertices
};

// Applies the rules to each vertex whose surroundings changed, the cheap ones first.
class Reducer : public Rewriter {
public:
    // Above this degree, structions that do not enlarge the graph were too rare to pay for looking.
    static constexpr int most_struction_degree = 16;

    // On a graph with more edges, a pass of the rules is made only if a cheaper test gives it a chance.
    static constexpr int64_t many_edges = 500'000;

    Region region{graph};
    int64_t flow_memory = INT64_MAX;  // bytes
    bool owes_crowns = false;         // the edge LP was skipped, and may yet pay on a component
    int64_t most_edges = INT64_MAX;   // with more, nothing is affordable

    explicit Reducer(const Stop& stop) : stop_(&stop) {}

    void watch(const Stop& stop) {
        stop_ = &stop;
        stopped_ = false;
    }

    // Call after `load`.
    void use(Rules rules);

    // From now on the rules may take `work`, and `reward` more for each vertex that the graph loses. Past that, only
    // those that take constant time go on.
    void allow(Work work, Work reward) {
        budget_ = graph.work + work - reward * vertices_lost();
        reward_ = reward;
        reserve_ = work / 2;
        hub_work_ = 0;
    }

    void queue(int v) { push(low_degree, v); }

    // Queues every vertex up to this degree, and drains.
    void sweep(int most_degree);

    // The local rules, until none applies to a queued vertex.
    void drain() { drain(levels - 1); }

    // Takes what the edge LP fixes and drains, until the LP fixes nothing more.
    void take_all_crowns();

    bool affordable();

private:
    enum Level { low_degree, local, hub, confinement, plateau, beside_hub, levels };

    struct Queue {
        Vertices vertices;
        size_t head = 0;
    };

    void push(int level, int v);
    void drain(int last_level);
    bool sample_shrinks(int most_degree);
    bool apply(int level, int v);
    bool reduce_low_degree(int v);
    bool reduce_locally(int v);
    bool reduce_beside_hub(int v);
    bool exclude_unconfined(int v);
    bool replace_by_as_many(int v);
    bool take_if_heavy(int v);
    bool is_near_hub(int v);
    bool exclude_in_region(int v);
    Weight weight_around(int v);
    bool exclude_neighbours(int v);
    bool merge_twin(int v);
    bool replace_region(int most_options);
    bool take_crowns();
    Work work_left() const { return budget_ + reward_ * vertices_lost() - graph.work; }

    const Stop* stop_;
    Confinement confinement_{graph};
    Rules rules_ = Rules::removal;
    Weight unit_ = 0;  // the common weight, where it must be kept
    Work budget_ = 0, reward_ = 0, next_poll_ = 0;
    Work reserve_ = 0;   // which structions beside hubs may not use up, since they can take quadratic time
    Work hub_work_ = 0;  // that they have caused
    bool stopped_ = false;
    std::array<Queue, levels> queues_;
    std::vector<uint8_t> queued_;  // a bit for each level
    Vertices list_;
};

}  // namespace bnbstab
