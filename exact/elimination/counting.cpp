#include "exact/elimination/counting.hpp"

#include "exact/elimination/elimination.hpp"

namespace bnbstab {
namespace {

constexpr Work series_work = 15;  // beside one unit for each limb

}  // namespace

CountingElimination::CountingElimination(const Graph& graph, const Vertices& order, Limbs weights, size_t levels,
                                         size_t memory)
    : order_(order),
      bags_(Bags::along(graph, order, work_)),
      weights_(std::move(weights)),
      weight_limbs_(weights_.size() / std::max(graph.n, 1)),
      levels_(levels),
      memory_(memory),
      tables_(graph.n),
      one_(SeriesList::power(Limbs(weight_limbs_))),
      total_(one_),
      is_too_large_(!bags_) {}

void CountingElimination::advance(Work budget, const Stop& stop) {
    try {
        for (const Work end = work_ + budget; !is_finished() && !is_too_large_ && work_ < end; ++next_turn_)
            take_turn(next_turn_, stop);
    } catch (const TooLarge&) {
        is_too_large_ = true;
    } catch (const Stopped&) {
        is_too_large_ = true;  // a table is half written
    }
}

std::pair<Limbs, size_t> CountingElimination::terms() const {
    const SeriesList::View total = total_[0];
    return {Limbs(total.first, total.term(total.terms)), total.stride};
}

void CountingElimination::take_turn(int turn, const Stop& stop) {
    std::unique_ptr<Table> table = std::move(tables_[turn]);
    if (!table) {
        Subsets subsets = subsets_of(turn);
        SeriesList ones = new_list(1, subsets.count(), subsets.count());
        for (size_t entry = 0; entry < subsets.count(); ++entry)
            spend(ones.append(one_[0]), ones, stop);
        bytes_ += ones.bytes();
        table = std::make_unique<Table>(Table{std::move(subsets), std::move(ones)});
    }
    const SeriesList entries = without_vertex(turn, *table, stop);
    bytes_ = bytes_ + entries.bytes() - table->entries.bytes();
    table->entries = one_;
    if (const int parent = bags_->parent(turn); parent >= 0) {
        pass_up(table->subsets, entries, parent, stop);
    } else {
        SeriesList product = new_list(total_.used_limbs() + entries.used_limbs() + 1, 1, 1);
        spend(product.append({}, total_[0], entries[0]), product, stop);
        total_ = std::move(product);
    }
    bytes_ -= entries.bytes();
    work_ += turn_work;
}

Subsets CountingElimination::subsets_of(int turn) {
    const BagGraph& bag = bags_->graph_of(turn, work_);
    const size_t max_nodes = (memory_ - std::min(bytes_, memory_)) / Subsets::node_bytes;
    auto subsets = Subsets::of(bag, bag.all(), max_table_entries, max_nodes);
    if (!subsets)
        throw TooLarge();
    work_ += diagram_node_work * Work(subsets->nodes());
    return std::move(*subsets);
}

// For each subset of the separator, the sum of leaving the vertex and, where there is room for it, of taking it.
SeriesList CountingElimination::without_vertex(int turn, const Table& table, const Stop& stop) {
    const Subsets::Node& root = table.subsets[table.subsets.root()];
    const size_t count = table.subsets[root.without].count;
    std::vector<uint32_t> with_vertex(count);  // the number of that subset, or 0 if it is not stable
    Projection(table.subsets, table.subsets)
        .for_each_run(root.with, root.without, [&](size_t first, size_t base, auto offsets) {
            for (size_t i = 0; i < offsets.size(); ++i)
                with_vertex[base + offsets[i]] = uint32_t(count + first + i);
        });
    const SeriesList vertex = SeriesList::power({&weights_[order_[turn] * weight_limbs_], weight_limbs_});
    const SeriesList& known = table.entries;
    SeriesList sums = new_list(known.used_limbs() + 1, count, known.terms());
    for (size_t entry = 0; entry < count; ++entry) {
        const size_t other = with_vertex[entry];
        spend(other ? sums.append(known[entry], known[other], vertex[0]) : sums.append(known[entry]), sums, stop);
    }
    return sums;
}

// Multiplies the parent's table by `entries`, which are for the separator of a child with these subsets.
void CountingElimination::pass_up(const Subsets& subsets, const SeriesList& entries, int parent, const Stop& stop) {
    const bool is_first = !tables_[parent];
    if (is_first)
        tables_[parent] = std::make_unique<Table>(Table{subsets_of(parent), one_});
    Table& table = *tables_[parent];
    const size_t count = table.subsets.count();
    const size_t count_limbs = entries.used_limbs() + (is_first ? 0 : table.entries.used_limbs() + 1);
    SeriesList products = new_list(count_limbs, count, count * entries[0].terms);
    const int separator = subsets[subsets.root()].without;
    // The runs come in the order of the parent's subsets.
    Projection(table.subsets, subsets)
        .for_each_run(table.subsets.root(), separator, [&](size_t first, size_t base, auto offsets) {
            for (size_t i = 0; i < offsets.size(); ++i) {
                const SeriesList::View factor = entries[base + offsets[i]];
                spend(is_first ? products.append(factor) : products.append({}, table.entries[first + i], factor),
                      products, stop);
            }
        });
    bytes_ = bytes_ + products.bytes() - (is_first ? 0 : table.entries.bytes());
    table.entries = std::move(products);
}

// `terms` is a guess, which saves copying as the list grows.
SeriesList CountingElimination::new_list(size_t count_limbs, size_t series, size_t terms) const {
    SeriesList list(weight_limbs_, count_limbs, levels_);
    if (bytes_ + series * (sizeof(size_t) + list.stride() * sizeof(Limb)) > memory_)
        throw TooLarge();
    list.reserve(series, std::min(terms, (memory_ - bytes_) / (list.stride() * sizeof(Limb))));
    return list;
}

void CountingElimination::spend(size_t limbs, const SeriesList& growing, const Stop& stop) {
    work_ += series_work + Work(limbs);
    if (bytes_ + growing.bytes() > memory_)
        throw TooLarge();
    if (work_ >= next_poll_) {
        stop.check();
        next_poll_ = work_ + work_between_polls;
    }
}

}  // namespace bnbstab
