#include "exact/linear/dual.hpp"

namespace bnbstab {
namespace {

// In a payload, for a scope of fewer than 2^21 vertices.
size_t most_bytes_of(const RoundedRow& row) {
    constexpr size_t head_bytes = 20, position_bytes = 3;
    size_t bytes = head_bytes;
    for (const Vertices& clique : row.cliques)
        bytes += position_bytes * (clique.size() + 1);
    return bytes;
}

}  // namespace

Dual::Dual(const Graph& graph, const Program& program, Work& work) : choices_(program.choices()), unpaid_(graph.n) {
    constexpr Work term_work = 4;
    constexpr Work vertex_work = 8;
    constexpr Scaled max_multiplier = (Scaled(1) << (62 + dual_bits)) - 1;  // as in the format
    const auto scaled_weight = [&](int v) { return Scaled(graph.weights[v]) << dual_bits; };
    const std::vector<Scaled> multipliers = program.multipliers();
    for (int v = 0; v < graph.n; ++v)
        unpaid_[v] = scaled_weight(v);
    size_t payload_bytes = 0;
    for (int row = 0; row < int(multipliers.size()); ++row) {
        // A row without room has no free vertex.
        if (!multipliers[row] || !program.room_in(row))
            continue;
        payload_bytes += most_bytes_of(*program.rows()[row]);
        if (payload_bytes > max_payload)
            break;
        const Scaled multiplier = std::min(multipliers[row], max_multiplier);
        rows_.push_back(program.rows()[row]);
        multipliers_.push_back(multiplier);
        total_ += multiplier * program.room_in(row);
        for (const RowTerm& term : rows_.back()->terms)
            unpaid_[term.index] -= multiplier * term.coefficient;
        work += term_work * Work(rows_.back()->terms.size());
    }
    Scaled free_weight = 0;
    for (int v = 0; v < graph.n; ++v)
        if (choices_[v] == Choice::free) {
            total_ += std::max(unpaid_[v], Scaled(0));
            free_weight += scaled_weight(v);
        }
    if (total_ > free_weight) {
        rows_.clear();
        total_ = free_weight;
        for (int v = 0; v < graph.n; ++v)
            unpaid_[v] = scaled_weight(v);
    }
    total_ += Scaled(program.taken_weight()) << dual_bits;
    work += vertex_work * graph.n;
}

Vertices Dual::useless(Weight target) const {
    Vertices found;
    for (int v = 0; v < int(choices_.size()); ++v)
        if (choices_[v] == Choice::free && (total_ + std::min(unpaid_[v], Scaled(0))) >> dual_bits <= target)
            found.push_back(v);
    return found;
}

// A clique without a free vertex is left out. That keeps the coefficients of the free vertices, and can only lower the
// right side: each taken vertex lowered it by no more than its own cliques do.
Bytes Dual::payload() const {
    const Vertices positions = scope_positions(choices_);
    const auto is_free = [&](int v) { return choices_[v] == Choice::free; };
    const auto has_free = [&](const Vertices& clique) { return std::any_of(clique.begin(), clique.end(), is_free); };
    Bytes payload;
    for (size_t row = 0; row < rows_.size(); ++row) {
        const std::vector<Vertices>& cliques = rows_[row]->cliques;
        put_number(payload, uint64_t(multipliers_[row] >> dual_bits));
        put_number(payload, uint64_t(multipliers_[row] & (dual_denominator - 1)));
        put_number(payload, rows_[row]->divisor);
        put_number(payload, std::count_if(cliques.begin(), cliques.end(), has_free));
        for (const Vertices& clique : cliques) {
            if (!has_free(clique))
                continue;
            put_number(payload, std::count_if(clique.begin(), clique.end(), is_free));
            int next = 0;
            for (int v : clique)
                if (is_free(v)) {
                    put_number(payload, positions[v] - next);
                    next = positions[v] + 1;
                }
        }
    }
    return payload;
}

void Dual::write_linear(Bytes& records) const {
    RecordWriter(records, "linear").integer("denominator", dual_denominator).finish(payload());
}

void Dual::write_fix(Bytes& records, const Vertices& removed) const {
    const Vertices positions = scope_positions(choices_);
    Vertices named;
    for (int v : removed)
        named.push_back(positions[v]);
    RecordWriter(records, "fix").integer("denominator", dual_denominator).array("removed", named).finish(payload());
}

Vertices scope_positions(const std::vector<Choice>& choices) {
    Vertices positions(choices.size());
    int count = 0;
    for (size_t v = 0; v < choices.size(); ++v) {
        positions[v] = count;
        count += choices[v] == Choice::free;
    }
    return positions;
}

}  // namespace bnbstab
