#include "common/cells.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdlib>
#include <numeric>
#include <span>
#include <string>
#include <utility>

namespace bnbstab {
namespace {

constexpr size_t most_digits = 18;  // every such number fits 64 bits
constexpr size_t dense_range = 4;   // times the number of values; up to here a table is quicker than hashing
constexpr size_t keys_per_batch = 64;

bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

// Numbers keys in the order in which they come, by open addressing.
template <class Key>
class KeyNumbers {
public:
    explicit KeyNumbers(std::vector<Key>& keys) : keys_(keys), slots_(1024) {}

    // Each step is made for a whole batch, so that its misses of the cache overlap.
    void number(std::span<const Key> batch, int* numbers) {
        while (2 * (keys_.size() + batch.size()) > slots_.size())
            grow();
        uint32_t hashes[keys_per_batch];
        for (size_t at = 0; at < batch.size(); ++at) {
            // An integer hashes to itself.
            hashes[at] = uint32_t((uint64_t(std::hash<Key>()(batch[at])) * 0x9E3779B97F4A7C15) >> 32);
            __builtin_prefetch(&slots_[hashes[at] & (slots_.size() - 1)]);
        }
        if constexpr (!std::is_integral_v<Key>) {
            for (size_t at = 0; at < batch.size(); ++at)
                __builtin_prefetch(slots_[hashes[at] & (slots_.size() - 1)].key.data());
        }
        for (size_t at = 0; at < batch.size(); ++at) {
            Slot& slot = slot_of(batch[at], hashes[at]);
            if (slot.number < 0) {
                slot = {batch[at], hashes[at], int(keys_.size())};
                keys_.push_back(batch[at]);
            }
            numbers[at] = slot.number;
        }
    }

private:
    struct Slot {
        Key key{};
        uint32_t hash = 0;
        int number = -1;
    };

    Slot& slot_of(Key key, uint32_t hash) {
        size_t at = hash;
        while (slots_[at &= slots_.size() - 1].number >= 0 && (slots_[at].hash != hash || slots_[at].key != key))
            ++at;
        return slots_[at];
    }

    void grow() {
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size())))
            if (slot.number >= 0)
                slot_of(slot.key, slot.hash) = slot;
    }

    std::vector<Key>& keys_;
    std::vector<Slot> slots_;
};

bool parse_float(std::string_view text, double& value) {
#ifdef __cpp_lib_to_chars
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size();
#else  // Apple's library cannot yet read floats
    const std::string copy(text);
    char* end = nullptr;
    value = std::strtod(copy.c_str(), &end);
    return !copy.empty() && *end == '\0' && copy.find_first_of("xX,") == copy.npos;
#endif
}

}  // namespace

Cells::Cells(std::string_view text, size_t first_line, char delimiter, size_t width, bool has_quotes)
    : text_(text), delimiter_(delimiter), width_(std::max<size_t>(width, 1)), has_quotes_(has_quotes) {
    is_end_[size_t('\n')] = is_end_[static_cast<unsigned char>(delimiter)] = true;
    is_end_[size_t('\t')] |= delimiter == ' ';
    if (text.empty() || text.back() != '\n' || text.size() > UINT32_MAX)
        return;
    size_t at = 0;
    for (size_t line = 1; line < first_line && at < text.size(); ++line)
        at = text.find('\n', at) + 1;
    starts_.reserve(std::min(width_ * std::count(text.begin() + at, text.end(), '\n'), text.size()));
    while (at < text.size()) {
        if (!read_row(at)) {
            starts_ = {};
            return;
        }
    }
}

bool Cells::read_row(size_t& at) {
    const char* const text = text_.data();
    const size_t before = starts_.size();
    const bool is_spaced = delimiter_ == ' ';
    bool is_filled = false;
    for (;; ++at) {
        while (text[at] == ' ' || (is_spaced && text[at] == '\t'))
            ++at;
        const char first = text[at];
        const bool is_first = starts_.size() == before;
        if (is_spaced && (first == '#' || first == '%') && (is_first || ends_cell(text[at + 1]))) {  // a comment
            if (first == '#' && (text[at + 1] & 0x80 || std::isalpha(text[at + 1])))  // or perhaps a hashtag
                return false;
            at = text_.find('\n', at);
        } else if (first == '{' && !is_first && (text[at + 1] == '}' || text[at + 1] == '\'')) {
            const size_t end = text_.find('\n', at);  // NetworkX's attributes of an edge
            if (text[end - 1] != '}' || (end > at + 2 && text_.substr(at, end - at).find("':") == text_.npos))
                return false;
            at = end;
        } else if (!(is_spaced && first == '\n')) {
            const size_t start = at;
            if (has_quotes_ && first == '"') {
                at = text_.find_first_of("\"\n", at + 1);
                if (text[at] == '\n' || !ends_cell(text[++at]))
                    return false;
            }
            while (!ends_cell(text[at]))
                ++at;
            starts_.push_back(uint32_t(start));
            is_filled = is_filled || !cell(0, starts_.size() - 1).empty();
        }
        if (text[at] == '\n')
            break;
    }
    ++at;
    if (!is_filled)
        starts_.resize(before);
    return !is_filled || starts_.size() == before + width_;
}

std::string_view Cells::cell(size_t row, size_t column) const {
    const char* begin = text_.data() + starts_[row * width_ + column];
    const char* end = begin;
    if (has_quotes_ && *begin == '"') {
        end = std::find(++begin, text_.data() + text_.size(), '"');
    } else {
        while (!ends_cell(*end))
            ++end;
    }
    while (begin < end && is_blank(*begin))
        ++begin;
    while (begin < end && is_blank(end[-1]))
        --end;
    return {begin, size_t(end - begin)};
}

std::vector<double> Cells::floats(const std::vector<int>& columns) const {
    std::vector<double> values;
    values.reserve(rows() * columns.size());
    for (size_t row = 0, count = rows(); row < count; ++row)
        for (int column : columns)
            if (!parse_float(cell(row, column), values.emplace_back()))
                return {};
    return values;
}

std::vector<int64_t> Cells::naturals(const std::vector<int>& columns) const {
    std::vector<int64_t> values;
    values.reserve(rows() * columns.size());
    for (size_t row = 0, count = rows(); row < count; ++row) {
        for (int column : columns) {
            const char* begin = text_.data() + starts_[row * width_ + column];
            const char* end = begin;
            uint64_t value = 0;
            for (; *end >= '0' && *end <= '9'; ++end)
                value = 10 * value + uint64_t(*end - '0');
            const size_t digits = size_t(end - begin);
            if (!ends_cell(*end) || digits == 0 || digits > most_digits || (*begin == '0' && digits > 1))
                return {};
            values.push_back(int64_t(value));
        }
    }
    return values;
}

std::vector<int> Cells::codes(const std::vector<int>& columns, std::vector<std::string_view>& distinct) const {
    KeyNumbers numbers(distinct);
    std::vector<int> codes(rows() * columns.size());
    std::string_view batch[keys_per_batch];
    for (size_t start = 0, row = 0, column = 0; start < codes.size(); start += keys_per_batch) {
        const size_t size = std::min(keys_per_batch, codes.size() - start);
        for (size_t at = 0; at < size; ++at) {
            batch[at] = cell(row, columns[column]);
            if (++column == columns.size())
                column = 0, ++row;
        }
        numbers.number({batch, size}, &codes[start]);
    }
    return codes;
}

std::vector<int> ranks(const std::vector<int64_t>& values, std::vector<int64_t>& distinct) {
    std::vector<int> codes(values.size()), rank;
    const size_t top = values.empty() ? 0 : size_t(*std::ranges::max_element(values));
    if (top < std::min<size_t>(dense_range * values.size(), INT32_MAX)) {
        rank.resize(top + 1);
        for (size_t at = 0; at < values.size(); ++at)
            rank[codes[at] = int(values[at])] = 1;
        for (size_t value = 0; value <= top; ++value) {
            if (rank[value]) {
                rank[value] = int(distinct.size());
                distinct.push_back(int64_t(value));
            }
        }
    } else {
        std::vector<int64_t> keys;
        KeyNumbers numbers(keys);
        for (size_t at = 0; at < values.size(); at += keys_per_batch)
            numbers.number({&values[at], std::min(keys_per_batch, values.size() - at)}, &codes[at]);
        std::ranges::sort(distinct = keys);
        for (int64_t key : keys)
            rank.push_back(int(std::ranges::lower_bound(distinct, key) - distinct.begin()));
    }
    for (int& code : codes)
        code = rank[code];
    return codes;
}

}  // namespace bnbstab
