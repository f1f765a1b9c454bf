#pragma once

// A dense square matrix that gains and loses rows and columns.

#include <cstddef>
#include <vector>

namespace bnbstab {

class Inverse {
public:
    // Lines are padded with zeros to whole blocks, so that vector loops need no remainder.
    static constexpr int block = 8;
    struct alignas(block * sizeof(double)) Block {
        double entries[block];
    };

    // One padded line, outside the matrix.
    class Line {
    public:
        void reset(int length) { blocks_.assign(length / block + 1, Block{}); }
        double* data() { return blocks_.data()->entries; }
        double& operator[](int index) { return data()[index]; }

    private:
        std::vector<Block> blocks_;
    };

    int order() const { return order_; }
    size_t bytes() const { return blocks_.size() * sizeof(Block); }
    double* operator[](int row) { return blocks_[size_t(row) * stride_].entries; }
    const double* operator[](int row) const { return blocks_[size_t(row) * stride_].entries; }

    // Makes room for this order, and a little more.
    void reserve(int order);

    // Appends a row and a column of zeros.
    void grow();

    // Moves the last row and column into the places of these.
    void shrink(int row, int column);

    double dot(int row, const double* line) const;
    void add_row_to(double* line, int row, double factor) const;

    // Subtracts factor · line from the row, and returns their product as it was before.
    double dot_and_subtract(int row, const double* line, double factor);

private:
    int used_blocks() const { return (order_ + block - 1) / block; }

    int order_ = 0;
    int stride_ = 0;  // in blocks
    std::vector<Block> blocks_;
};

}  // namespace bnbstab
