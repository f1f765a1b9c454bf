// Binary branching with arc consistency. A variable's values are the bits of one lane, so the values that a vertex
// rules out are removed from many variables at once.

#include <bit>
#include <limits>
#include <utility>

#include "common/isa.hpp"
#include "common/random.hpp"
#include "exact/constraint/transversal.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

// Counted work, fitted to measured times.
constexpr Work setup_work_an_arc = 4;
constexpr Work work_a_pass = 60;  // over all variables, beside the rows that it reads
constexpr int lanes_read_a_unit = 8;
constexpr Work choosing_work_a_variable = 8;

// More values than this seldom have a common neighbour, so such a variable removes nothing from the others.
constexpr int most_values_to_revise = 4;

// A variable with many more values than another is not worth scoring.
constexpr int most_values_over_fewest = 2;

// Deeper down nearly every choice fails, and the order of the values makes no difference.
constexpr int depth_of_careful_values = 6;

#include "exact/constraint/partition.inc"
#include "exact/constraint/repair.inc"
#include "exact/constraint/walk.inc"

template <class Lane>
class Search {
public:
    TransversalResult result;

    Search(const Graph& graph, const std::vector<Vertices>& cliques, const SearchLimits& limits, const Stop& stop,
           TreeLog* log)
        : cliques_(cliques),
          count_(int(cliques.size())),
          blocks_((count_ + per_block - 1) / per_block),
          width_(blocks_ * per_block),
          limits_(limits),
          stop_(stop),
          log_(log),
          first_row_(count_ + 1),
          rows_(size_t(graph.n) * width_),
          tightness_(size_t(count_) * width_),
          urgency_(width_),
          queued_(count_) {
        load(graph);
    }

    void run() {
        levels_.resize(count_ + 1);
        Level& root = levels_[0];
        root.values.resize(width_);
        root.is_met.resize(count_);
        for (int i = 0; i < count_; ++i) {
            root.values[i] = ~Lane(0) >> (8 * sizeof(Lane) - cliques_[i].size());
            note_change(i, root.values[i]);
        }
        explore(0, 1);
    }

private:
    static constexpr int block_bytes = BNBSTAB_VECTOR_BYTES < 32 ? 16 : 32;
    static constexpr int per_block = block_bytes / sizeof(Lane);
    typedef Lane Block __attribute__((vector_size(block_bytes), aligned(sizeof(Lane)), may_alias));

    // This is also the state of a checker that has read the log so far.
    struct Level {
        std::vector<Lane> values;     // that each variable has left
        std::vector<uint8_t> is_met;  // it has one value, whose neighbours are removed
    };

    void load(const Graph& graph) {
        std::vector<int> variable_of(graph.n);
        std::vector<int> value_of(graph.n);
        for (int i = 0; i < count_; ++i) {
            first_row_[i + 1] = first_row_[i] + int(cliques_[i].size());
            for (size_t value = 0; value < cliques_[i].size(); ++value) {
                variable_of[cliques_[i][value]] = i;
                value_of[cliques_[i][value]] = int(value);
            }
        }
        for (int v = 0; v < graph.n; ++v)
            for (int u : graph.neighbours(v))
                if (const int i = variable_of[v], j = variable_of[u]; i != j) {
                    row(i, value_of[v])[j] |= Lane(1) << value_of[u];
                    tightness_[i * width_ + j] += 1.0f / float(cliques_[i].size() * cliques_[j].size());
                }
        for (int size = 2; size <= max_values; ++size)
            urgency_of_size_[size] = 1.0f / float(size);
        result.work += setup_work_an_arc * graph.arcs() + int64_t(graph.n) * count_ / lanes_read_a_unit;
    }

    // The values of all variables that this value rules out.
    Lane* row(int variable, int value) { return &rows_[size_t(first_row_[variable] + value) * width_]; }

    static Block& block(Lane* lanes, int b) { return reinterpret_cast<Block*>(lanes)[b]; }

    // One bit for each lane that is not 0.
    static unsigned occupied(const Block& lanes) {
#if BNBSTAB_VECTOR_BYTES >= 32
        if constexpr (sizeof(Lane) == 4)
            return _mm256_movemask_ps(__m256(lanes != 0));
        else
            return _mm256_movemask_pd(__m256d(lanes != 0));
#else
        unsigned bits = 0;
        for (int i = 0; i < per_block; ++i)
            bits |= unsigned(lanes[i] != 0) << i;
        return bits;
#endif
    }

    // Refutes the level, unless the search ends first. Each turn of the loop refutes one value and removes it.
    // `share` is a guess at the part of the whole tree that lies here.
    void explore(int depth, double share) {
        Level& level = levels_[depth];
        while (propagate(level)) {
            const int variable = choose_variable(level);
            if (variable < 0)
                return report_solution(level);
            if (result.nodes && is_spent(depth) && (depth > 0 || --pieces_left_ <= 0))
                return leave_open(level, share);
            ++result.nodes;
            const int value = choose_value(level, variable, depth);
            if (log_)
                log_try(variable, level.values[variable], value);
            const double inner_share = share / std::popcount(level.values[variable]);
            share -= inner_share;
            Level& inner = levels_[depth + 1] = level;
            if (take(inner, variable, value))
                explore(depth + 1, inner_share);
            if (result.improved)
                return;
            forget_changes();
            if (!keep_only(level, variable, level.values[variable] ^ Lane(1) << value))
                return;
        }
    }

    bool is_spent(int depth) {
        if (result.work >= next_poll_) {
            next_poll_ = result.work + work_between_polls;
            if (stop_.reached() || (log_ && log_->is_full()))
                limits_.budget = 0;
        }
        return limits_.is_spent(result.work, depth) || result.nodes >= limits_.max_nodes || !result.open.empty();
    }

    // Few values, and tight constraints with variables that have few values too. −1 if all are met.
    int choose_variable(const Level& level) {
        int fewest = max_values;
        for (int i = 0; i < count_; ++i) {
            const int size = std::popcount(level.values[i]);
            urgency_[i] = urgency_of_size_[size];
            fewest = std::min(fewest, size > 1 ? size : max_values);
        }
        int chosen = -1;
        float best = -1;
        for (int i = 0; i < count_; ++i) {
            const int size = std::popcount(level.values[i]);
            if (size == 1 || size > most_values_over_fewest * fewest)
                continue;
            const float* tightness = &tightness_[i * width_];
            float pressure = 0;
#pragma omp simd reduction(+ : pressure)
            for (int j = 0; j < width_; ++j)
                pressure += tightness[j] * urgency_[j];
            if (pressure / size > best) {
                best = pressure / size;
                chosen = i;
            }
        }
        result.work += choosing_work_a_variable * count_;
        return chosen;
    }

    // The value that leaves the most combinations of the others (Geelen's promise).
    int choose_value(const Level& level, int variable, int depth) {
        int chosen = std::countr_zero(level.values[variable]);
        if (depth >= depth_of_careful_values)
            return chosen;
        double best = 0;
        for (Lane values = level.values[variable]; values; values &= values - 1) {
            const Lane* ruled_out = row(variable, std::countr_zero(values));
            double share = 1;
            for (int j = 0; j < count_; ++j)
                share *= double(std::popcount(level.values[j] & ~ruled_out[j])) / std::popcount(level.values[j]);
            if (share > best) {
                best = share;
                chosen = std::countr_zero(values);
            }
            result.work += choosing_work_a_variable * count_;
        }
        return chosen;
    }

    // False if a variable is left without values, as for the three functions below.
    bool propagate(Level& level) {
        for (size_t next = 0; !forced_.empty() || next < queue_.size();) {
            if (!forced_.empty()) {
                const int variable = forced_.back();
                forced_.pop_back();
                if (level.is_met[variable])
                    continue;
                if (log_)
                    log_->name(variable);
                if (!take(level, variable, std::countr_zero(level.values[variable])))
                    return false;
            } else {
                const int variable = queue_[next++];
                queued_[variable] = false;
                if (!level.is_met[variable] && !revise_others(level, variable))
                    return false;
            }
        }
        queue_.clear();
        return true;
    }

    bool take(Level& level, int variable, int value) {
        Lane* values = level.values.data();
        Lane* ruled_out = row(variable, value);
        values[variable] = Lane(1) << value;
        level.is_met[variable] = true;
        result.work += work_a_pass + count_ / lanes_read_a_unit;
        for (int b = 0; b < blocks_; ++b) {
            unsigned changed = occupied(block(values, b) & block(ruled_out, b));
            block(values, b) &= ~block(ruled_out, b);
            for (; changed; changed &= changed - 1) {
                const int other = b * per_block + std::countr_zero(changed);
                if (!values[other]) {
                    if (log_)
                        log_->name(other);
                    return false;
                }
                note_change(other, values[other]);
            }
        }
        return true;
    }

    // Removes the values that all of this variable's values rule out.
    bool revise_others(Level& level, int variable) {
        Lane* values = level.values.data();
        Lane* rows[max_values];
        int size = 0;
        for (Lane left = values[variable]; left; left &= left - 1)
            rows[size++] = row(variable, std::countr_zero(left));
        result.work += work_a_pass + size * count_ / lanes_read_a_unit;
        for (int b = 0; b < blocks_; ++b) {
            Block lost = block(values, b);
            for (int i = 0; i < size; ++i)
                lost &= block(rows[i], b);
            for (unsigned changed = occupied(lost); changed; changed &= changed - 1) {
                const int other = b * per_block + std::countr_zero(changed);
                const Lane kept = values[other] & ~lost[other % per_block];
                if (kept == values[other])  // a value that was forced meanwhile has removed them
                    continue;
                if (log_)
                    log_removal(other, values[other], kept, variable);
                if (!kept || !keep_only(level, other, kept))
                    return false;
            }
        }
        return true;
    }

    // After the log has refuted the other values. A checker takes the last one of two at once, so this does too.
    bool keep_only(Level& level, int variable, Lane kept) {
        if (std::has_single_bit(kept))
            return take(level, variable, std::countr_zero(kept));
        level.values[variable] = kept;
        note_change(variable, kept);
        return true;
    }

    void note_change(int variable, Lane values) {
        const int size = std::popcount(values);
        if (size == 1) {
            forced_.push_back(variable);
        } else if (size <= most_values_to_revise && !queued_[variable]) {
            queued_[variable] = true;
            queue_.push_back(variable);
        }
    }

    void forget_changes() {
        for (int variable : queue_)
            queued_[variable] = false;
        queue_.clear();
        forced_.clear();
    }

    void log_try(int variable, Lane values, int value) {
        log_->name(variable);
        log_->pick(std::popcount(Lane(values & ((Lane(1) << value) - 1))));
    }

    // Each value that goes would leave `cause` with none. The highest go first, which keeps the ranks of the others.
    void log_removal(int variable, Lane values, Lane kept, int cause) {
        if (std::has_single_bit(values))
            log_->name(variable);
        while (values != kept && !std::has_single_bit(values)) {
            const int value = std::countr_zero(Lane(values ^ kept));
            log_try(variable, values, value);
            log_->name(cause);
            values ^= Lane(1) << value;
        }
        if (!kept)
            log_->name(cause);
    }

    Vertices vertices_of(const Level& level) const {
        Vertices vertices;
        for (int i = 0; i < count_; ++i)
            for (Lane values = level.values[i]; values; values &= values - 1)
                vertices.push_back(cliques_[i][std::countr_zero(values)]);
        std::sort(vertices.begin(), vertices.end());
        return vertices;
    }

    void report_solution(const Level& level) {
        result.improved = true;
        result.best = vertices_of(level);
        result.open.clear();
    }

    void leave_open(const Level& level, double share) {
        result.open_share += share;
        if (log_)
            log_->leave_case_open();
        result.open.push_back({{}, vertices_of(level)});
    }

    const std::vector<Vertices>& cliques_;
    const int count_;  // of variables
    const int blocks_;
    const int width_;  // lanes of a row
    SearchLimits limits_;
    int pieces_left_ = limits_.pieces;
    Work next_poll_ = 0;
    const Stop& stop_;
    TreeLog* const log_;

    std::vector<int> first_row_;
    std::vector<Lane> rows_;
    std::vector<float> tightness_;  // for two variables, the share of their pairs of values that are adjacent
    float urgency_of_size_[max_values + 1] = {};

    std::vector<Level> levels_;
    std::vector<float> urgency_;
    std::vector<int> forced_;  // variables with one value, perhaps not yet met
    std::vector<int> queue_;   // variables that may now remove values from others
    std::vector<uint8_t> queued_;
};

template <class Lane>
TransversalResult search_with(const Graph& graph, const std::vector<Vertices>& cliques, const SearchLimits& limits,
                              const Stop& stop, TreeLog* log) {
    Search<Lane> search(graph, cliques, limits, stop, log);
    search.run();
    return std::move(search.result);
}

}  // namespace

CliquePartition partition_by_common_neighbours(const Graph& graph, const Stop& stop, int most_parts) {
    Partitioner partitioner(graph);
    if (most_parts < graph.n && double(partitioner.probe()) * most_parts < least_probed_share * graph.n)
        return {{}, partitioner.result.work};
    if (!partitioner.run(most_parts < graph.n ? most_partition_work_an_arc * graph.arcs() : INT64_MAX, stop))
        return {{}, partitioner.result.work};
    if (graph.n && std::ranges::max(partitioner.result.part) < max_variables)
        Repair(graph, partitioner.result).run(stop);
    return std::move(partitioner.result);
}

Vertices walk_to_transversal(const Graph& graph, const std::vector<Vertices>& cliques, Work budget, uint64_t seed,
                             const Stop& stop) {
    if (cliques.size() <= UINT8_MAX)
        return Walk<uint8_t>(graph, cliques, seed).run(budget, stop);
    return Walk<uint16_t>(graph, cliques, seed).run(budget, stop);
}

TransversalResult search_transversal(const Graph& graph, const std::vector<Vertices>& cliques,
                                     const SearchLimits& limits, const Stop& stop, TreeLog* log) {
    const bool is_narrow = std::ranges::all_of(cliques, [](const Vertices& clique) { return clique.size() <= 32; });
    return (is_narrow ? search_with<uint32_t> : search_with<uint64_t>)(graph, cliques, limits, stop, log);
}

BNBSTAB_KERNEL_END
