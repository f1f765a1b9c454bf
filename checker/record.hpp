// A record, whose values are handed out only with their type and range checked.
#pragma once

#include <span>
#include <vector>

#include "integer.hpp"

namespace checker {

constexpr int64_t max_entry = (int64_t{1} << 62) - 1;  // of an array, in absolute value
constexpr size_t max_integer_bits = 200;               // an integer outside an array is at most 2^200

using Entries = std::span<const int64_t>;

struct Field {
    enum class Type { integer, string, array };

    static constexpr int64_t wide = INT64_MAX;  // in `entries`, stands for the next of `wide_entries`

    std::string key;
    Type type = Type::integer;
    Integer integer;
    std::string string;
    std::vector<int64_t> entries;
    std::vector<Integer> wide_entries;  // those above `max_entry` in absolute value
};

// The numbers of a payload, in unsigned LEB128.
class Numbers {
public:
    explicit Numbers(std::string_view payload) : payload_(payload) {}

    bool done() const { return position_ == payload_.size(); }

    int64_t next() {
        if (!done() && static_cast<unsigned char>(payload_[position_]) < 0x80) [[likely]]
            return payload_[position_++];
        return next_long();
    }

    size_t below(size_t limit, const char* what) {
        const size_t value = next();
        require(value < limit, what, " is out of range");
        return value;
    }

    // A count, and then the gaps between that many increasing positions below `limit`.
    void positions(size_t limit, std::vector<int64_t>& found) {
        found.clear();
        size_t least = 0;
        for (int64_t count = next(); count > 0; --count) {
            found.push_back(int64_t(least + below(limit - least, "a position")));
            least = found.back() + 1;
        }
    }

private:
    static constexpr size_t max_bytes = 9;

    int64_t next_long() {
        uint64_t value = 0;
        for (size_t shift = 0; shift < 7 * max_bytes; shift += 7) {
            require(!done(), "the payload ends early");
            const auto byte = static_cast<unsigned char>(payload_[position_++]);
            value |= uint64_t(byte & 0x7F) << shift;
            if (byte < 0x80) {
                require(value <= max_entry, "a number of the payload is 2^62 or more");
                return int64_t(value);
            }
        }
        reject("a number of the payload has more than ", max_bytes, " bytes");
    }

    std::string_view payload_;
    size_t position_ = 0;
};

struct Record {
    static constexpr size_t any_length = SIZE_MAX;

    std::vector<Field> fields;
    size_t line_bytes = 0;  // with the newline
    std::string payload;

    // About the memory that it takes.
    size_t bytes() const { return 4 * line_bytes + payload.size(); }

    const Field* find(std::string_view key) const {
        for (const Field& field : fields)
            if (field.key == key)
                return &field;
        return nullptr;
    }

    Numbers numbers() const {
        integer("payload");
        return Numbers(payload);
    }

    const std::string& string(const char* key) const { return field(key, Field::Type::string, "a string").string; }

    const Integer& integer(const char* key, int64_t low = 0) const {
        const Integer& value = field(key, Field::Type::integer, "an integer").integer;
        require(value >= low && value <= Integer::power_of_two(max_integer_bits), "\"", key, "\" is outside ", low,
                " to 2^200");
        return value;
    }

    int64_t small_integer(const char* key, int64_t low, int64_t high) const {
        const Integer& value = field(key, Field::Type::integer, "an integer").integer;
        require(value >= low && value <= high, "\"", key, "\" is outside ", low, " to ", high);
        return int64_t(value.clamped(low, high));
    }

    Entries array(const char* key, int64_t low, int64_t high, size_t length = any_length) const {
        const Field& found = array_field(key, length);
        for (const int64_t entry : found.entries)
            require(entry >= low && entry <= high, "\"", key, "\" has an entry outside ", low, " to ", high);
        return found.entries;
    }

    // Entries of either sign.
    Entries signed_array(const char* key, size_t length = any_length) const {
        return array(key, -max_entry, max_entry, length);
    }

    // Whole rows of a positive width, of either sign.
    Entries matrix(const char* key, size_t width) const {
        const Entries entries = signed_array(key);
        require(entries.size() % width == 0, "\"", key, "\" does not make rows of ", width);
        return entries;
    }

    // Entries from 0 to `count` - 1, such as positions in a scope.
    Entries indices(const char* key, size_t count, size_t length = any_length) const {
        return array(key, 0, int64_t(count) - 1, length);
    }

    // Entries from 0 to 2^200.
    std::vector<Integer> wide_array(const char* key, size_t length) const {
        const Field& found = array_field(key, length);
        const Integer highest = Integer::power_of_two(max_integer_bits);
        std::vector<Integer> values;
        values.reserve(length);
        size_t next_wide = 0;
        for (const int64_t entry : found.entries) {
            const Integer value = entry == Field::wide ? found.wide_entries[next_wide++] : Integer(entry);
            require(!value.negative() && value <= highest, "\"", key, "\" has an entry outside 0 to 2^200");
            values.push_back(value);
        }
        return values;
    }

private:
    const Field& field(const char* key, Field::Type type, const char* type_name) const {
        const Field* found = find(key);
        require(found != nullptr, "\"", key, "\" is missing");
        require(found->type == type, "\"", key, "\" is not ", type_name);
        return *found;
    }

    const Field& array_field(const char* key, size_t length) const {
        const Field& found = field(key, Field::Type::array, "an array");
        const size_t size = found.entries.size();
        require(length == any_length || size == length, "\"", key, "\" has ", size, " entries, not ", length);
        return found;
    }
};

// Where each of the consecutive runs with these sizes starts, and where the last one ends, which must be `total`.
inline std::vector<size_t> run_starts(Entries sizes, size_t total) {
    std::vector<size_t> starts{0};
    for (const int64_t size : sizes) {
        require(uint64_t(size) <= total - starts.back(), "the sizes do not add up to the number of entries");
        starts.push_back(starts.back() + size);
    }
    require(starts.back() == total, "the sizes do not add up to the number of entries");
    return starts;
}

inline bool strictly_increases(Entries entries) {
    for (size_t index = 1; index < entries.size(); ++index)
        if (entries[index - 1] >= entries[index])
            return false;
    return true;
}

}  // namespace checker
