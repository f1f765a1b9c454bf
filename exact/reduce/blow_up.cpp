#include "exact/reduce/blow_up.hpp"

namespace bnbstab {
namespace {

// For the reductions after one struction. Those that keep the number of vertices could otherwise go on and on.
constexpr Work trial_work = 20'000'000, trial_reward = 200'000;

}  // namespace

BlowUp::BlowUp(Reducer& reducer) : last_success(reducer.graph.work), reducer_(reducer), graph_(reducer.graph) {
    for (int v = 0; v < graph_.size(); ++v)
        if (graph_.alive(v))
            schedule(v, 0);
}

void BlowUp::schedule(int v, int stage) {
    if (size_t(v) >= stage_.size())
        stage_.resize(2 * size_t(graph_.size()), stages);
    if (stage_[v] <= stage)
        return;
    stage_[v] = uint8_t(stage);
    queues_[stage].push(v);
}

bool BlowUp::run(Work work, Work reward) {
    const Work start = graph_.work;
    const int order = graph_.order();
    for (int stage = 0; stage < stages && graph_.order();) {
        if (queues_[stage].empty()) {
            ++stage;
            continue;
        }
        reducer_.allow(trial_work, 0);
        if (graph_.work - start >= work + reward * (order - graph_.order()) || !reducer_.affordable())
            return true;
        const int v = queues_[stage].front();
        queues_[stage].pop();
        if (stage_[v] != stage || !graph_.alive(v))
            continue;
        stage_[v] = stages;
        if (attempt(v, stage)) {
            last_success = graph_.work;
            stage = 0;
        }
    }
    return false;
}

bool BlowUp::attempt(int v, int stage) {
    Region& region = reducer_.region;
    if (graph_.degree(v) >= Region::capacity)
        return false;
    region.load_neighbourhood(v);
    region.add_enclosed();
    if (!region.find_options(region.size() + growth[stage])) {
        schedule(v, stage + 1);
        return false;
    }
    const int order = graph_.order();
    const Rewriter::Trial trial = reducer_.begin_trial();
    if (reducer_.replace(region)) {
        reducer_.allow(trial_work, trial_reward);
        reducer_.drain();
    }
    if (graph_.order() >= order) {
        reducer_.revert(trial);
        return false;
    }
    changed_.clear();
    reducer_.keep(trial, changed_);
    for (int u : changed_)
        if (graph_.alive(u))
            schedule(u, 0);
    return true;
}

}  // namespace bnbstab
