// The step `sparse-dual`: a sum of squares whose rows come in dense blocks on few columns.
#pragma once

#include <utility>

#include "dual_terms.hpp"

namespace checker::steps {

// There are at most 2^28 rows, with entries up to 2^30 and constants up to 2^50, so only the sum of the squared
// constants needs more than 128 bits.
class SparseSquares {
public:
    explicit SparseSquares(size_t size) : lengths_(size), linear_(size), meetings_(size) {}

    static size_t max_numbers(size_t size) { return std::min((size_t{1} << 20) + (size << 14), size_t{1} << 28); }

    // Returns how many numbers the block had. It rejects before it stores more than `room`.
    size_t add_block(Numbers& numbers, size_t room) {
        std::vector<int64_t> columns;
        numbers.positions(lengths_.size(), columns);
        const size_t width = columns.size();
        const size_t height = numbers.below(width + 1, "the number of rows of a block");
        const int64_t least = int64_t(numbers.below(max_entry_size + 1, "the step of a block"));
        const size_t count = 3 + width + height * (width + 1) - height * (height - 1) / 2;
        require(height > 0, "a block has no rows");
        require(count <= room, "the blocks hold too many numbers");
        std::vector<int64_t> rows(height * width);
        for (size_t row = 0; row < height; ++row) {
            int64_t* const entries = rows.data() + row * width;
            for (size_t column = row; column < width; ++column)
                entries[column] = next_signed(numbers, max_entry_size);
            const int64_t constant = next_signed(numbers, max_constant_size);
            require(least == 0 || (constant - least) % (2 * least) == 0,
                    "a row's constant is no odd multiple of its step");
            constant_ += Int128(constant) * constant - least * least;
            for (size_t column = row; column < width; ++column) {
                const int64_t entry = entries[column];
                require(least == 0 || entry % (2 * least) == 0, "an entry is no even multiple of its step");
                lengths_[columns[column]] += entry * entry;
                require(lengths_[columns[column]] <= max_length, "the squares of a column sum to more than 2^60");
                linear_[columns[column]] += Int128(entry) * (entry + 2 * constant);
            }
        }
        for (size_t column = 0; column < width; ++column)
            meetings_[columns[column]].push_back({Vertex(blocks_.size()), Vertex(column)});
        blocks_.push_back({Vertices(columns.begin(), columns.end()), Columns(rows, width)});
        return count;
    }

    // The numerator of the yield. Column k belongs to the position order[k].
    Integer numerator(const Scope& scope, Entries order, const Integer& p, const Integer& q, Pulse& pulse) const {
        const Vertices column_of = ranks_in(order);
        Integer total = 0;
        Integer gains = 0;
        std::vector<int64_t> sums(order.size());
        std::vector<int64_t> products(order.size());
        Vertices neighbours;
        for (size_t column = 0; column < order.size(); ++column) {
            total += positive_part(q.times(scope.weight(order[column])) + p * linear_[column]);
            for (const auto& [number, place] : meetings_[column]) {
                const Block& block = blocks_[number];
                block.entries.products(place, block.entries, place, products.data(), pulse);
                for (Vertex other = 0; other < place; ++other)
                    sums[block.columns[other]] += products[other];
            }
            scope.list_neighbours(order[column], neighbours);
            for (const Vertex neighbour : neighbours)
                sums[column_of[neighbour]] = 0;
            Int128 gain = 0;
            for (const auto& [number, place] : meetings_[column])
                for (Vertex other = 0; other < place; ++other)
                    gain += 2 * std::max<int64_t>(std::exchange(sums[blocks_[number].columns[other]], 0), 0);
            gains += gain;
        }
        return total + p * (constant_ + gains);
    }

private:
    // By Cauchy and Schwarz, no part of the product of two columns is above the greater of their lengths.
    static constexpr int64_t max_length = int64_t{1} << 60;
    static constexpr int64_t max_entry_size = int64_t{1} << 30;
    static constexpr int64_t max_constant_size = int64_t{1} << 50;

    struct Block {
        Vertices columns;
        Columns entries;
    };

    static int64_t next_signed(Numbers& numbers, int64_t max_size) {
        const auto code = int64_t(numbers.below(2 * max_size + 1, "an entry of a block"));
        return code % 2 == 0 ? code / 2 : -(code + 1) / 2;
    }

    std::vector<Block> blocks_;
    Integer constant_ = 0;
    std::vector<int64_t> lengths_;                                  // of each column: the sum of its squares
    std::vector<Int128> linear_;                                    // likewise: the coefficient of its vertex
    std::vector<std::vector<std::pair<Vertex, Vertex>>> meetings_;  // likewise: its blocks, and its place in each
};

inline Children sparse_dual(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Integer p = record->integer("numerator");
    const Integer q = record->integer("denominator", 1);
    const Entries order = record->indices("order", scope->size(), scope->size());
    ranks_in(order);
    const auto squares = std::make_shared<SparseSquares>(scope->size());
    size_t count = 0;
    for (Integer left = record->integer("records"); left > 0; left -= 1) {
        proof.pipeline.report_if_due();
        const RecordPointer blocks = proof.reader.next();
        require(blocks->string("step") == "blocks", "a record of blocks must come here");
        for (Numbers numbers = blocks->numbers(); !numbers.done();)
            count += squares->add_block(numbers, SparseSquares::max_numbers(scope->size()) - count);
    }
    proof.add_later(8 * count + scope->bytes() + record->bytes(), [=, keeps_order = record](Pulse& pulse) {
        return squares->numerator(*scope, order, p, q, pulse).floor_divided(q);
    });
    return nullptr;
}

}  // namespace checker::steps
