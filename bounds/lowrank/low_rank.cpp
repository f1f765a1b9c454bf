#include "bounds/lowrank/low_rank.hpp"

#include <cmath>
#include <unordered_set>

#include "bounds/cuts/cut.hpp"
#include "bounds/lowrank/near_cuts.hpp"

namespace bnbstab {
namespace {

// A penalty is this constant times the scales of its ends, over their x and the offset: short vectors have small
// gradients. A scale is a power of the weight, which is lower for light vertices so that their edges are still met.
constexpr float penalty_constant = 1.6f, penalty_offset = 0.03f;
constexpr float light_exponent = 0.33f, heavy_exponent = 0.5f;
constexpr float multiplier_step = 0.3f;  // of the penalty, at each end of an edge
constexpr float least_weight = 1e-7f;    // of the mean; single precision sees no less

// Where the residual is well above its mean and has grown, multipliers and vectors chase each other. A higher penalty
// under the same step ends that, and leaves the rest of the graph at full speed.
constexpr float unrest_over_mean = 2, boost_step = 1.3f, largest_boost = 8;
// All are raised if the mean, while above the noise of single precision, makes no progress for some tunings.
constexpr float progress = 0.98f, noise_residual = 1e-4f;
constexpr int patient_tunings = 3;

constexpr int calibration_period = 8, tuning_period = 32;  // sweeps
constexpr float first_alignment = 0.7f;
constexpr float new_share = 0.35f;  // of a vector's length, that goes into the coordinates of a raised rank
constexpr float noise_a_residual = 3, largest_noise = 0.01f;
constexpr double work_an_arc = 2.2, work_a_coordinate = 0.05, arcs_a_vertex = 3;
constexpr Work building_work_an_arc = 40;

Pattern pattern_of(const Graph& graph) {
    return {{graph.indptr, graph.indptr + graph.n + 1}, {graph.indices, graph.indices + graph.arcs()}};
}

uint64_t hash_of(const SplitCut& cut) {
    uint64_t hash = cut.level;
    for (const SplitCut::Member member : cut.members)
        hash = mix_hash(hash, member.vertex, member.sign);
    return hash;
}

}  // namespace

LowRank::LowRank(const Graph& graph, uint64_t seed) : place_(graph.n), readings_(graph.n), random_(seed) {
    const int n = state_.n = graph.n;
    schedule_ = Schedule(pattern_of(graph));
    origin_ = std::exchange(schedule_.vertices, first_vertices(n));
    for (int v = 0; v < n; ++v)
        place_[origin_[v]] = v;
    unit_ = double(graph.weight_of(origin_)) / n;
    auto edges = std::make_shared<Pattern>();
    edges->columns.reserve(graph.arcs());
    for (const int source : origin_) {
        weights_.push_back(double(graph.weights[source]) / unit_);
        const float weight = state_.weights.emplace_back(std::max(float(weights_.back()), least_weight));
        scales_.push_back(std::pow(weight, weight < 1 ? light_exponent : heavy_exponent));
        for (const int other : graph.neighbours(source))
            edges->columns.push_back(place_[other]);
        std::sort(edges->columns.begin() + edges->starts.back(), edges->columns.end());
        edges->starts.push_back(int64_t(edges->columns.size()));
    }
    state_.arc_starts = edges->starts;
    state_.arcs.resize(edges->columns.size());
    std::vector<int64_t> next_back = edges->starts;
    for (int v = 0; v < n; ++v)
        for (int64_t arc = next_back[v]; arc < edges->starts[v + 1]; ++arc) {
            const int head = edges->columns[arc], edge = int(state_.multipliers.size());
            state_.arcs[arc] = {head, edge, {}};
            state_.arcs[next_back[head]++] = {v, edge, {}};
            state_.multipliers.push_back(0);
        }
    pattern = std::move(edges);
    state_.incidence_starts.assign(n + 1, 0);
    state_.alignments.assign(n, first_alignment);
    boosts_.assign(n, 1);
    forget_unrest();
    work += building_work_an_arc * (n + graph.arcs());
}

void LowRank::raise_rank(int rank) {
    const int old_rank = std::exchange(state_.rank, rank);
    const Aligned<float> old = std::exchange(state_.vectors, Aligned<float>(size_t(state_.n) * rank));
    const int first_new = std::max(old_rank, 1);
    for (int v = 0; v < state_.n; ++v) {
        float* vector = state_.vector(v);
        const float* before = old.data() + size_t(v) * old_rank;
        const float x = old_rank ? *before : 1 / (1.1f + 0.5f * float(state_.arcs_of(v).size()));
        const float share = old_rank ? new_share : 1;
        vector[0] = x;
        for (int k = 1; k < old_rank; ++k)
            vector[k] = before[k] * std::sqrt(1 - share * share);
        float squares = 0;
        for (int k = first_new; k < rank; ++k) {
            vector[k] = float(random_.uniform() - 0.5);
            squares += vector[k] * vector[k];
        }
        const float factor = share * std::sqrt(std::max(x * (1 - x), 0.0f) / squares);
        for (int k = first_new; k < rank; ++k)
            vector[k] *= factor;
    }
    work += 2 * Work(state_.vectors.size());
    forget_unrest();
    set_penalties();
}

void LowRank::inherit(const LowRank& parent, const Vertices& kept, bool with_cuts) {
    state_.rank = parent.rank();
    state_.vectors = Aligned<float>(size_t(state_.n) * rank());
    const float ratio = float(parent.unit_ / unit_);
    std::vector<float> multiplier_at(parent.state_.n);
    const auto above = [&](int v) { return parent.place_[kept[origin_[v]]]; };
    for (int v = 0; v < state_.n; ++v) {
        std::copy_n(parent.state_.vector(above(v)), rank(), state_.vector(v));
        for (const Mixing::Arc& arc : parent.state_.arcs_of(above(v)))
            multiplier_at[arc.head] = parent.state_.multipliers[arc.edge];
        for (const Mixing::Arc& arc : state_.arcs_of(v))
            state_.multipliers[arc.edge] = ratio * multiplier_at[above(arc.head)];
    }
    if (with_cuts && !parent.state_.cuts.empty()) {
        Vertices below(parent.state_.n, -1);
        for (int v = 0; v < state_.n; ++v)
            below[above(v)] = v;
        for (SplitCut cut : parent.state_.cuts) {  // a split holds on any of its vertices
            for (SplitCut::Member& member : cut.members)
                member.vertex = below[member.vertex];
            std::erase_if(cut.members, [](SplitCut::Member member) { return member.vertex < 0; });
            std::ranges::sort(cut.members, {}, &SplitCut::Member::vertex);
            cut.multiplier *= ratio;
            if (cut.members.size() > 1 && cut.multiplier > 0)
                state_.cuts.push_back(std::move(cut));
        }
        link_cuts();
    }
    work += 3 * sweep_work();
    set_penalties();
}

void LowRank::iterate(int sweeps, const Stop& stop) {
    constexpr size_t jobs_between_polls = 64;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        stop.check();
        if (sweeps_ % tuning_period == 1)
            shake();
        const bool calibrates = ++sweeps_ % calibration_period == 0;
        for (size_t phase = 0; phase + 1 < schedule_.phase_starts.size(); ++phase) {
            const size_t first = schedule_.phase_starts[phase];
            crew.for_each(schedule_.phase_starts[phase + 1] - first, [&](size_t job) {
                if (job % jobs_between_polls == jobs_between_polls - 1)
                    stop.check();
                move_vertices(state_, schedule_.job(first + job), calibrates);
            });
        }
        work += sweep_work();
        if (sweeps_ % tuning_period == 0 || sweeps_ == tuning_period / 2) {
            damp_oscillation();
            set_penalties();
        }
    }
}

// A direction that was of no use dies out altogether, and could not come back when the multipliers call for it.
void LowRank::shake() {
    for (int v = 0; v < state_.n; ++v) {
        const float size = std::min(noise_a_residual * (readings_[v].residual + mean_residual_), largest_noise);
        state_.vector(v)[1 + random_.below(rank() - 1)] += size * float(random_.uniform() - 0.5);
    }
}

void LowRank::forget_unrest() {
    last_unrest_.assign(state_.n, INFINITY);
    least_residual_ = INFINITY;
}

void LowRank::take_readings() {
    crew.for_each(schedule_.job_starts.size() - 1, [&](size_t job) {
        read_vertices(state_, int(schedule_.job_starts[job]), int(schedule_.job_starts[job + 1]), readings_.data());
    });
    work += sweep_work();
}

void LowRank::damp_oscillation() {
    take_readings();
    double total = 0;
    for (const Reading& reading : readings_)
        total += reading.residual;
    mean_residual_ = float(total / state_.n);
    const float restless = unrest_over_mean * mean_residual_;
    idle_tunings_ = mean_residual_ < std::max(progress * least_residual_, noise_residual) ? 0 : idle_tunings_ + 1;
    const bool is_restless_everywhere = idle_tunings_ > patient_tunings;
    if (idle_tunings_ == 0 || is_restless_everywhere) {
        least_residual_ = mean_residual_;
        idle_tunings_ = 0;
    }
    crew.for_ranges(state_.n, [&](size_t begin, size_t end) {
        for (int v = int(begin); v < int(end); ++v) {
            float unrest = readings_[v].residual;
            for (const int other : pattern->row(v))
                unrest += readings_[other].residual;
            unrest /= float(1 + pattern->length(v));
            if ((is_restless_everywhere || unrest > std::max(restless, last_unrest_[v])) && boosts_[v] < largest_boost)
                boosts_[v] *= boost_step;
            last_unrest_[v] = unrest;
        }
    });
}

void LowRank::set_penalties() {
    std::vector<float> x(state_.n);
    for (int v = 0; v < state_.n; ++v)
        x[v] = state_.x(v);
    crew.for_ranges(state_.n, [&](size_t begin, size_t end) {
        for (int v = int(begin); v < int(end); ++v)
            for (Mixing::Arc& arc : state_.arcs_of(v)) {
                const int u = arc.head;
                const float penalty = penalty_constant * scales_[v] * scales_[u] / (x[v] + x[u] + penalty_offset);
                arc.stiffness = {penalty * std::max(boosts_[v], boosts_[u]), multiplier_step * penalty};
            }
    });
    for (SplitCut& cut : state_.cuts) {
        float scale = 0, mass = 0, boost = 1;
        for (const SplitCut::Member member : cut.members) {
            scale += scales_[member.vertex] / float(cut.members.size());
            mass += x[member.vertex];
            boost = std::max(boost, boosts_[member.vertex]);
        }
        const float penalty = penalty_constant * scale * scale / (mass + penalty_offset);
        cut.stiffness = {penalty * boost, 2 * multiplier_step * penalty / float(cut.members.size())};
    }
}

int LowRank::separate(int families, double threshold, const Stop& stop) {
    std::vector<SplitCut> found = find_near_cuts(state_, families, float(threshold), stop, work);
    std::erase_if(state_.cuts, [](const SplitCut& cut) { return cut.multiplier == 0; });
    const size_t kept = state_.cuts.size();
    std::unordered_set<uint64_t> known;
    for (const SplitCut& cut : state_.cuts)
        known.insert(hash_of(cut));
    for (SplitCut& cut : found)
        if (known.insert(hash_of(cut)).second)
            state_.cuts.push_back(std::move(cut));
    link_cuts();
    forget_unrest();
    set_penalties();
    return int(state_.cuts.size() - kept);
}

void LowRank::link_cuts() {
    // A fresh copy in the order of a sweep lies in memory as it is read.
    std::ranges::stable_sort(state_.cuts, {}, [](const SplitCut& cut) { return cut.members[0].vertex; });
    state_.cuts = std::vector<SplitCut>(state_.cuts);
    std::vector<int64_t>& starts = state_.incidence_starts;
    std::ranges::fill(starts, 0);
    for (const SplitCut& cut : state_.cuts)
        for (const SplitCut::Member member : cut.members)
            ++starts[member.vertex];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    state_.incidences.resize(starts.back());
    for (int cut = 0; cut < int(state_.cuts.size()); ++cut)
        for (const SplitCut::Member member : state_.cuts[cut].members)
            state_.incidences[--starts[member.vertex]] = {cut, member.sign};
    auto pairs = std::make_shared<Pattern>();
    Vertices row;
    for (int v = 0; v < state_.n; ++v) {
        row.clear();
        for (const Mixing::Arc& arc : state_.arcs_of(v))
            row.push_back(arc.head);
        for (const Mixing::Incidence incidence : state_.cuts_at(v))
            for (const SplitCut::Member member : state_.cuts[incidence.cut].members)
                if (member.vertex != v)
                    row.push_back(member.vertex);
        std::ranges::sort(row);
        pairs->columns.insert(pairs->columns.end(), row.begin(), std::unique(row.begin(), row.end()));
        pairs->starts.push_back(int64_t(pairs->columns.size()));
    }
    pattern = std::move(pairs);
    schedule_ = Schedule(*pattern);
    work += building_work_an_arc * Work(pattern->columns.size());
}

LowRankDual LowRank::dual() {
    take_readings();
    work += 4 * Work(pattern->columns.size());
    return {state_, readings_, pattern, weights_, unit_, origin_};
}

std::vector<double> LowRank::x() const {
    std::vector<double> x;
    for (const int v : place_)
        x.push_back(std::clamp(state_.x(v), 0.0f, 1.0f));
    return x;
}

std::vector<float> LowRank::vectors() const {
    std::vector<float> rows;
    for (const int v : place_)
        rows.insert(rows.end(), state_.vector(v), state_.vector(v) + rank());
    return rows;
}

// A further coordinate for each edge cancels its product, and each vector is then scaled back to its sphere.
double LowRank::attained() const {
    const auto product = [&](int u, int v) {
        constexpr int lanes = 4;  // independent sums, which divide every rank
        double sums[lanes] = {};
        for (int first = 0; first < rank(); first += lanes)
            for (int lane = 0; lane < lanes; ++lane)
                sums[lane] += double(state_.vector(u)[first + lane]) * state_.vector(v)[first + lane];
        return sums[0] + sums[1] + sums[2] + sums[3];
    };
    std::vector<double> lengths(state_.n);  // squared, and whole once a vertex's turn has come
    double value = 0;
    for (int v = 0; v < state_.n; ++v) {
        lengths[v] += product(v, v);
        for (const Mixing::Arc& arc : state_.arcs_of(v)) {
            if (arc.head < v)
                continue;
            const double violation = std::abs(product(v, arc.head)), tilt = std::sqrt(weights_[arc.head] / weights_[v]);
            lengths[v] += violation * tilt;  // the lighter end takes more of it
            lengths[arc.head] += violation / tilt;
        }
        const double x = state_.x(v);
        value += x > 0 ? unit_ * weights_[v] * x * x / lengths[v] : 0;
    }
    return value;
}

int LowRank::cut_count(int family) const {
    return int(std::ranges::count(state_.cuts, family, &SplitCut::family));
}

Work LowRank::sweep_work() const {
    constexpr double arcs_an_incidence = 7;
    const double visits =
        double(state_.arcs.size()) + arcs_a_vertex * state_.n + arcs_an_incidence * double(state_.incidences.size());
    return Work(visits * (work_an_arc + work_a_coordinate * rank()));
}

size_t LowRank::bytes() const {
    constexpr size_t bytes_a_vertex = 80, bytes_an_arc = 22, bytes_an_incidence = 48;
    return sizeof(float) * state_.vectors.size() + bytes_a_vertex * state_.n + bytes_an_arc * state_.arcs.size() +
           bytes_an_incidence * state_.incidences.size();
}

}  // namespace bnbstab
