#include "exact/clique_lp/dual.hpp"

#include <bit>
#include <cmath>

namespace bnbstab {
namespace {

constexpr int finest_bits = 24;  // as in the format

// The format allows 256 more bytes for each vertex of the graph, and a scope has at most twice as many and 2^20 more.
size_t payload_limit(size_t scope) {
    constexpr size_t added_vertices = size_t(1) << 20;
    return max_payload + 128 * (std::max(scope, added_vertices) - added_vertices);
}

}  // namespace

CliqueDual::CliqueDual(const std::vector<Weight>& weights, const CliqueTable& cliques,
                       const std::vector<double>& multipliers) {
    const Weight all = std::accumulate(weights.begin(), weights.end(), Weight(0));
    bits_ = std::clamp(62 - int(std::bit_width(uint64_t(all))), 0, finest_bits);
    unpaid_.reserve(weights.size());
    for (const Weight weight : weights)
        unpaid_.push_back(weight << bits_);
    // Multipliers that sum to more than all weights are of no use. Cutting them off keeps every sum within 63 bits.
    int64_t room = all << bits_;
    cliques_.members.reserve(cliques.terms());
    const double unit = std::ldexp(1.0, bits_);
    for (int row = 0; row < cliques.size(); ++row) {
        const double scaled = multipliers[row] * unit + 0.5;
        if (!(scaled >= 1))
            continue;
        const int64_t multiplier = std::min(int64_t(std::min(scaled, 0x1p62)), room);
        room -= multiplier;
        cliques_.add(cliques[row]);
        multipliers_.push_back(multiplier);
        for (const int v : cliques[row])
            unpaid_[v] -= multiplier;
    }
    add_up();
    if (total_ > all << bits_)
        *this = CliqueDual(weights, {}, {});
}

void CliqueDual::add_up() {
    total_ = std::accumulate(multipliers_.begin(), multipliers_.end(), int64_t(0));
    for (const int64_t rest : unpaid_)
        total_ += std::max<int64_t>(rest, 0);
}

// Any value between what the two neediest members lack is best. The middle leaves the next cliques the most room.
void CliqueDual::polish() {
    for (int row = 0; row < cliques_.size(); ++row) {
        int64_t most = 0, second = 0;
        for (const int v : cliques_[row]) {
            const int64_t lack = unpaid_[v] + multipliers_[row];
            second = std::max(second, std::min(most, lack));
            most = std::max(most, lack);
        }
        const int64_t change = second + (most - second) / 2 - multipliers_[row];
        multipliers_[row] += change;
        for (const int v : cliques_[row])
            unpaid_[v] -= change;
    }
    add_up();
}

void CliqueDual::rename(const Vertices& names) {
    cliques_.rename(names);
    std::vector<int64_t> unpaid(unpaid_.size());
    for (size_t v = 0; v < unpaid.size(); ++v)
        unpaid[names[v]] = unpaid_[v];
    unpaid_ = std::move(unpaid);
}

double CliqueDual::value() const {
    const double nearest = double(total_);
    return std::ldexp(int64_t(nearest) < total_ ? std::nextafter(nearest, INFINITY) : nearest, -bits_);
}

CliqueTable CliqueDual::needed_cliques() const {
    const int64_t spare = total_ - (bound() << bits_);
    CliqueTable needed;
    for (int clique = 0; clique < cliques_.size(); ++clique)
        if (multipliers_[clique] > spare)
            needed.add(cliques_[clique]);
    for (int v = 0; v < int(unpaid_.size()); ++v)
        if (unpaid_[v] > spare)
            needed.add({&v, 1});
    return needed;
}

Vertices CliqueDual::useless(Weight target) const {
    Vertices found;
    for (int v = 0; v < int(unpaid_.size()); ++v)
        if (std::max<int64_t>(total_ + std::min<int64_t>(unpaid_[v], 0), 0) >> bits_ <= target)
            found.push_back(v);
    return found;
}

// A vertex leaves a clique while it can spare that much of its payment. Checking a clique costs the square of its size.
Bytes CliqueDual::finished(RecordWriter& writer, Bytes& record, std::vector<int64_t> spare) const {
    Bytes payload;
    Vertices needed;
    for (int row = 0; row < cliques_.size(); ++row) {
        const int64_t multiplier = multipliers_[row];
        if (!multiplier)
            continue;
        needed.clear();
        for (const int v : cliques_[row])
            if (spare[v] >= multiplier)
                spare[v] -= multiplier;
            else
                needed.push_back(v);
        std::sort(needed.begin(), needed.end());
        put_number(payload, multiplier >> bits_);
        put_number(payload, multiplier & ((int64_t(1) << bits_) - 1));
        put_number(payload, 1);  // the divisor
        put_number(payload, 1);  // the number of cliques
        put_number(payload, needed.size());
        for (int next = 0; const int v : needed) {
            put_number(payload, v - next);
            next = v + 1;
        }
    }
    if (payload.size() > payload_limit(unpaid_.size()))
        return {};
    writer.integer("denominator", int64_t(1) << bits_).finish(payload);
    return std::move(record);
}

Bytes CliqueDual::linear_record() const {
    std::vector<int64_t> spare;
    for (const int64_t rest : unpaid_)
        spare.push_back(-rest);
    Bytes record;
    RecordWriter writer(record, "linear");
    return finished(writer, record, std::move(spare));
}

Bytes CliqueDual::fix_record(const Vertices& removed) const {
    std::vector<int64_t> spare;
    for (const int64_t rest : unpaid_)
        spare.push_back(-rest);
    for (const int v : removed)
        spare.at(v) = 0;
    Bytes record;
    RecordWriter writer(record, "fix");
    return finished(writer.array("removed", removed), record, std::move(spare));
}

}  // namespace bnbstab
