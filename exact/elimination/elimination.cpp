#include "exact/elimination/elimination.hpp"

#include <utility>

#include "exact/elimination/subsets.hpp"

namespace bnbstab {
namespace {

// Entries that are not set to anything, since the first pass over a table writes them all.
struct Buffer {
    std::unique_ptr<Weight[]> entries;
    size_t capacity = 0;
};

struct Table {
    Subsets subsets;
    Buffer buffer;
};

// Packs flags of 0 or 1, eight to a byte. Their number must be a multiple of eight.
std::vector<uint8_t> packed(const std::vector<uint8_t>& flags) {
    std::vector<uint8_t> bits(flags.size() / 8);
    for (size_t byte = 0; byte < bits.size(); ++byte) {
        uint64_t eight = 0;
        for (int place = 0; place < 8; ++place)
            eight |= uint64_t(flags[8 * byte + place]) << 8 * place;
        bits[byte] = uint8_t(eight * 0x0102040810204080ULL >> 56);  // moves bit 8i to bit 56 + i
    }
    return bits;
}

}  // namespace

class Elimination::Tables {
public:
    Status status = Status::unfinished;
    Work work = 0;

    Tables(const Graph& graph, const Vertices& order, size_t memory)
        : order_(order),
          bags_(Bags::along(graph, order, work)),
          memory_(memory),
          tables_(graph.n),
          choices_(graph.n),
          chosen_(graph.n),
          undecided_(graph.n) {
        for (int v : order)
            weights_.push_back(graph.weights[v]);
        if (!bags_)
            status = Status::too_large;
    }

    void step() {
        if (next_turn_ < int(order_.size()))
            take_turn(next_turn_++);
        else if (undecided_)
            decide(--undecided_);
        else
            status = Status::solved;
    }

    size_t bytes() const { return bytes_; }

    Vertices best() const {
        Vertices members;
        for (size_t turn = 0; turn < order_.size(); ++turn)
            if (chosen_[turn])
                members.push_back(order_[turn]);
        std::sort(members.begin(), members.end());
        return members;
    }

private:
    void take_turn(int turn) {
        const int parent = bags_->parent(turn);
        const bool is_leaf = !tables_[turn];
        const bool is_first_child = parent >= 0 && !tables_[parent];
        if ((is_leaf && !open_table(turn)) || (is_first_child && !open_table(parent))) {
            status = Status::too_large;
            return;
        }
        Table& table = *tables_[turn];
        if (is_leaf)
            std::fill_n(table.buffer.entries.get(), table.subsets.count(), 0);
        choose(turn, table);
        if (parent >= 0)
            pass_up(table, *tables_[parent], is_first_child);
        close_table(turn);
        work += turn_work;
    }

    // For each subset of the separator that leaves room for the vertex, keeps the better of taking and leaving it.
    void choose(int turn, Table& table) {
        const Subsets::Node& root = table.subsets[table.subsets.root()];
        Weight* leaving = table.buffer.entries.get();
        const Weight* taking = leaving + table.subsets[root.without].count;
        const Weight weight = weights_[turn];
        const size_t count = table.subsets[root.with].count;
        is_taken_.assign((count + 7) / 8 * 8, 0);
        uint8_t* is_taken = is_taken_.data();
        Projection projection(table.subsets, table.subsets);
        projection.for_each_run(root.with, root.without, [=](size_t first, size_t base, auto offsets) {
            for (size_t i = 0; i < offsets.size(); ++i) {
                Weight& entry = leaving[base + offsets[i]];
                const Weight left = entry;
                const Weight taken = taking[first + i] + weight;
                entry = std::max(left, taken);
                is_taken[first + i] = taken > left;
            }
        });
        choices_[turn] = packed(is_taken_);
        bytes_ += choices_[turn].size();
        count_pass(2 * count, projection);
    }

    void pass_up(const Table& child, Table& parent, bool overwrite) {
        const Weight* source = child.buffer.entries.get();
        Weight* target = parent.buffer.entries.get();
        Projection projection(parent.subsets, child.subsets);
        const int separator = child.subsets[child.subsets.root()].without;
        projection.for_each_run(parent.subsets.root(), separator, [=](size_t first, size_t base, auto offsets) {
            if (overwrite)
                for (size_t i = 0; i < offsets.size(); ++i)
                    target[first + i] = source[base + offsets[i]];
            else
                for (size_t i = 0; i < offsets.size(); ++i)
                    target[first + i] += source[base + offsets[i]];
        });
        count_pass(parent.subsets.count(), projection);
    }

    // The separator is decided by now, so the choice that was recorded for it applies.
    void decide(int turn) {
        const auto around = bags_->later_neighbours(turn);
        if (std::any_of(around.begin(), around.end(), [&](int neighbour) { return chosen_[neighbour]; }))
            return;
        const BagGraph& bag = bags_->graph_of(turn, work);
        const BagMask compatible = (bag.all() ^ 1) & ~bag.later_neighbours[0];
        const Subsets subsets = *Subsets::of(bag, compatible, max_table_entries, SIZE_MAX);
        const size_t number = subsets.number_of(chosen_);
        chosen_[turn] = choices_[turn][number / 8] >> number % 8 & 1;
        work += diagram_node_work * Work(subsets.nodes());
    }

    bool open_table(int turn) {
        const BagGraph& bag = bags_->graph_of(turn, work);
        const size_t max_count = std::min(max_table_entries, max_live_entries - live_entries_);
        auto subsets =
            Subsets::of(bag, bag.all(), max_count, (memory_ - std::min(bytes_, memory_)) / Subsets::node_bytes);
        if (!subsets)
            return false;
        const size_t count = subsets->count();
        work += diagram_node_work * Work(subsets->nodes());
        live_entries_ += count;
        bytes_ += subsets->nodes() * sizeof(Subsets::Node);
        Buffer buffer = buffer_for(count);
        if (!buffer.entries)
            return false;
        tables_[turn] = std::make_unique<Table>(Table{std::move(*subsets), std::move(buffer)});
        return true;
    }

    void close_table(int turn) {
        Table& table = *tables_[turn];
        live_entries_ -= table.subsets.count();
        bytes_ -= table.subsets.nodes() * sizeof(Subsets::Node);
        if (table.buffer.capacity >= reusable_entries)
            spares_.push_back(std::move(table.buffer));
        else
            bytes_ -= table.buffer.capacity * sizeof(Weight);
        tables_[turn].reset();
    }

    // Touching fresh memory costs more than a pass does, so large buffers are used again. Empty if memory is short.
    Buffer buffer_for(size_t count) {
        if (count >= reusable_entries) {
            std::sort(spares_.begin(), spares_.end(), [](auto& a, auto& b) { return a.capacity > b.capacity; });
            for (size_t spare = spares_.size(); spare--;)
                if (spares_[spare].capacity >= count) {
                    Buffer buffer = std::move(spares_[spare]);
                    spares_.erase(spares_.begin() + spare);
                    return buffer;
                }
            for (const Buffer& spare : spares_)
                bytes_ -= spare.capacity * sizeof(Weight);
            spares_.clear();
            count = std::min(count + count / 2, max_table_entries);  // tables tend to grow along the order
        }
        bytes_ += count * sizeof(Weight);
        if (bytes_ > memory_)
            return {};
        return {std::unique_ptr<Weight[]>(new Weight[count]), count};
    }

    void count_pass(size_t entries, const Projection& projection) {
        work += Work(entry_work * double(entries)) + offset_work * Work(projection.offsets_worked_out());
    }

    static constexpr size_t reusable_entries = 1 << 13;  // the allocator keeps smaller blocks by itself

    Vertices order_;
    std::optional<Bags> bags_;
    size_t memory_;
    std::vector<Weight> weights_;
    std::vector<std::unique_ptr<Table>> tables_;
    std::vector<Buffer> spares_;
    std::vector<std::vector<uint8_t>> choices_;
    std::vector<uint8_t> is_taken_;
    std::vector<uint8_t> chosen_;
    size_t bytes_ = 0;
    size_t live_entries_ = 0;
    int next_turn_ = 0;
    int undecided_;
};

Elimination::Elimination(const Graph& graph, const Vertices& order, size_t memory)
    : tables_(std::make_unique<Tables>(graph, order, memory)) {}

Elimination::~Elimination() = default;

Work Elimination::advance(Work budget, const Stop& stop) {
    while (tables_->status == Status::unfinished && tables_->work < budget && !stop.reached())
        tables_->step();
    return std::exchange(tables_->work, 0);
}

Elimination::Status Elimination::status() const {
    return tables_->status;
}

size_t Elimination::bytes() const {
    return tables_->bytes();
}

Vertices Elimination::best() const {
    return tables_->best();
}

}  // namespace bnbstab
