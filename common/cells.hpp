#pragma once

// The hot loops of reading a long table: finding its cells, and turning columns into numbers or codes.

#include <cstdint>
#include <string_view>
#include <vector>

namespace bnbstab {

class Cells {
public:
    // The delimiter ' ' stands for any run of spaces and tabs. The text ends in a line feed, is shorter than 4 GiB,
    // and must outlive the object.
    Cells(std::string_view text, size_t first_line, char delimiter, size_t width, bool has_quotes);

    // 0 unless every row has `width` cells and plain quoting. Anything else is left to Python's csv module.
    size_t rows() const { return starts_.size() / width_; }
    size_t width() const { return width_; }
    std::string_view cell(size_t row, size_t column) const;

    // Row by row. They are empty unless every cell is a float, or a natural number without a leading zero.
    std::vector<double> floats(const std::vector<int>& columns) const;
    std::vector<int64_t> naturals(const std::vector<int>& columns) const;

    // Each cell's place in `distinct`, which lists the cells in the order in which they first occur.
    std::vector<int> codes(const std::vector<int>& columns, std::vector<std::string_view>& distinct) const;

private:
    bool read_row(size_t& at);
    bool ends_cell(char character) const { return is_end_[static_cast<unsigned char>(character)]; }

    std::string_view text_;
    char delimiter_;
    size_t width_;
    bool has_quotes_;
    bool is_end_[256] = {};
    std::vector<uint32_t> starts_;
};

// Each value's place in `distinct`, which increases.
std::vector<int> ranks(const std::vector<int64_t>& values, std::vector<int64_t>& distinct);

}  // namespace bnbstab
