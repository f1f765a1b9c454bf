#include "exact/linear/cutting.hpp"

#include <cmath>

namespace bnbstab {
namespace {

// Rounds go on while the latest few close this share of the gap.
constexpr size_t tail_rounds = 4;
constexpr double least_tail_share = 0.02;

// Below the first node, a round must also be expected to shrink the subtree by this share, since its rows slow every
// later pivot, and to save this many nodes.
constexpr double least_saved_share = 0.25;
constexpr double least_saved_nodes = 1;
constexpr int least_samples = 4;
constexpr int rounds_between_probes = 50;  // a family that has stopped paying is still tried now and then

constexpr size_t pool_terms_a_tight_term = 6;  // every round scans the pool

bool has_tailed_off(const Cutter::Rounds& rounds, double gap) {
    const std::vector<Objective>& objectives = rounds.objectives;
    return objectives.size() > rounds.first_with_cycles + tail_rounds &&
           objectives[objectives.size() - 1 - tail_rounds] - objectives.back() <= least_tail_share * gap;
}

}  // namespace

void Cutter::inherit(const Cutter& parent) {
    pool_ = parent.pool_;
    falls_ = parent.falls_;
}

bool Cutter::add_cuts(Program& program, const std::vector<double>& point, Rounds& rounds, const Outlook& outlook) {
    if (outlook.rate && !rounds.objectives.empty())
        falls_[rounds.latest_family].add(rounds.objectives.back() - program.objective());
    rounds.objectives.push_back(program.objective());
    Rows rows =
        outlook.rate ? paying_cuts(program, point, rounds, outlook) : all_cuts(program, point, rounds, outlook.gap);
    // A point that is integral but not stable would give branching nothing to go by.
    const auto is_whole = [](double value) { return value * (1 - value) < min_violation; };
    if (rows.empty() && std::all_of(point.begin(), point.end(), is_whole))
        for (const Family family : {pooled, cliques})
            if (rows.empty())
                rows = separate(rounds.latest_family = family, program, point);
    if (rows.empty())
        return false;
    program.add_rows(rows);
    pool_.trim(pool_terms_a_tight_term * (program.tight_terms() + space_.graph.n));
    return true;
}

Rows Cutter::separate(Family family, const Program& program, const std::vector<double>& point) {
    if (family == pooled)
        return pool_.violated(point, space_.work);
    return family == cliques ? separator_.cliques(program, point) : separator_.odd_cycles(program, point);
}

// Cycles are many and dense, so they wait until the cliques have done what they can.
Rows Cutter::all_cuts(const Program& program, const std::vector<double>& point, Rounds& rounds, double gap) {
    Rows rows;
    const auto gather = [&](Family family) {
        const Rows found = separate(family, program, point);
        rows.insert(rows.end(), found.begin(), found.end());
    };
    const bool is_slow = has_tailed_off(rounds, gap);
    if (is_slow && rounds.first_with_cycles)
        return rows;
    gather(pooled);
    gather(cliques);
    if (!rounds.first_with_cycles && (is_slow || rows.empty()))
        rounds.first_with_cycles = rounds.objectives.size();
    if (rounds.first_with_cycles)
        gather(cycles);
    return rows;
}

Rows Cutter::paying_cuts(const Program& program, const std::vector<double>& point, Rounds& rounds,
                         const Outlook& outlook) {
    if (has_tailed_off(rounds, outlook.gap))
        return {};
    for (const Family family : {pooled, cliques, cycles}) {
        if (!pays(family, outlook))
            continue;
        rounds.latest_family = family;
        if (Rows rows = separate(family, program, point); !rows.empty())
            return rows;
        falls_[family].add(0);
    }
    return {};
}

bool Cutter::pays(Family family, const Outlook& outlook) {
    const double saved_share = 1 - std::exp(-outlook.rate * falls_[family].value());
    const bool is_promising = saved_share > least_saved_share && saved_share * outlook.nodes > least_saved_nodes;
    if (!is_promising && falls_[family].count() >= least_samples && ++skipped_rounds_[family] < rounds_between_probes)
        return false;
    skipped_rounds_[family] = 0;
    return true;
}

}  // namespace bnbstab
