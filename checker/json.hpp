// The parser of one line: a JSON object of integers, strings and flat arrays of integers. It does not recurse.
#pragma once

#include "record.hpp"

namespace checker {

class LineParser {
public:
    static Record parse(std::string_view line) {
        check_limits(line);
        return LineParser(line).object();
    }

private:
    static constexpr size_t max_openers = 128;
    static constexpr size_t max_digits = 61;
    static constexpr size_t digits_that_fit = 18;  // any so many are below 2^62
    static constexpr int end_of_line = -1;
    static constexpr const char* wrong_type = "a value is not an integer, a string or a flat array of integers";

    explicit LineParser(std::string_view line) : line_(line) {}

    static bool is_digit(int character) { return character >= '0' && character <= '9'; }

    static void check_limits(std::string_view line) {
        size_t openers = 0;
        size_t digits = 0;
        for (const char character : line) {
            openers += (character == '[') | (character == '{') | (character == '"');
            digits = (digits + 1) * is_digit(character);
            require(digits <= max_digits, "an integer is too long");
        }
        require(openers <= max_openers, "the line has too many brackets and quotes");
    }

    void expect(bool condition) const { require(condition, "the line is not JSON, at byte ", position_ + 1); }

    int peek() const { return position_ < line_.size() ? static_cast<unsigned char>(line_[position_]) : end_of_line; }

    int take() {
        const int character = peek();
        expect(character != end_of_line);
        ++position_;
        return character;
    }

    int peek_past_space() {
        while (peek() == ' ' || peek() == '\t' || peek() == '\r' || peek() == '\n')
            ++position_;
        return peek();
    }

    bool skip(char token) {
        const bool found = peek_past_space() == token;
        position_ += found;
        return found;
    }

    Record object() {
        require(!skip('['), "the line is not a JSON object");
        expect(skip('{'));
        Record record;
        record.line_bytes = line_.size();
        if (!skip('}')) {
            do {
                Field next = field();
                require(record.find(next.key) == nullptr, "a key is repeated");
                record.fields.push_back(std::move(next));
            } while (skip(','));
            expect(skip('}'));
        }
        expect(peek_past_space() == end_of_line);
        return record;
    }

    Field field() {
        Field result;
        expect(skip('"'));
        result.key = rest_of_string();
        expect(skip(':'));
        if (skip('"')) {
            result.type = Field::Type::string;
            result.string = rest_of_string();
        } else if (skip('[')) {
            result.type = Field::Type::array;
            if (!skip(']')) {
                do {
                    result.entries.push_back(entry(result.wide_entries));
                } while (skip(','));
                expect(skip(']'));
            }
        } else {
            const int64_t value = entry(result.wide_entries);
            result.integer = value == Field::wide ? result.wide_entries[0] : Integer(value);
        }
        return result;
    }

    // The next integer, or `Field::wide` if it went to `wide_entries`.
    int64_t entry(std::vector<Integer>& wide_entries) {
        const int64_t sign = skip('-') ? -1 : 1;
        require(peek() != 'N' && peek() != 'I', "a number is not an integer");
        require(is_digit(peek()), wrong_type);
        const size_t start = position_;
        int64_t value = 0;
        while (is_digit(peek()) && position_ - start < digits_that_fit)
            value = 10 * value + (line_[position_++] - '0');
        expect(line_[start] != '0' || position_ == start + 1);
        value = is_digit(peek()) ? rest_of_long_entry(value, sign, wide_entries) : sign * value;
        require(peek() != '.' && peek() != 'e' && peek() != 'E', "a number is not an integer");
        return value;
    }

    int64_t rest_of_long_entry(Integer magnitude, int64_t sign, std::vector<Integer>& wide_entries) {
        while (is_digit(peek()))
            magnitude = magnitude.times(10) + (take() - '0');
        if (magnitude <= max_entry)
            return sign * int64_t(magnitude.clamped(0, max_entry));
        wide_entries.push_back(magnitude.times(sign));
        return Field::wide;
    }

    // Strings are only compared, so any one spelling of each will do: that of its UTF-16 units, with ASCII as it is.
    std::string rest_of_string() {
        std::string text;
        for (int character = take(); character != '"'; character = take()) {
            expect(character >= ' ');
            const int code = character == '\\' ? escaped() : character < 0x80 ? character : multibyte(character);
            if (code < 0x10000) {
                append_unit(text, code);
            } else {
                append_unit(text, 0xD800 + ((code - 0x10000) >> 10));
                append_unit(text, 0xDC00 + (code & 0x3FF));
            }
        }
        return text;
    }

    static void append_unit(std::string& text, int unit) {
        if (unit < 0x80)
            text += char(unit);
        else
            text += {char(0x80), char(unit >> 8), char(unit)};
    }

    int escaped() {
        const int letter = take();
        if (letter != 'u')
            return "\"\\/\b\f\n\r\t"[index_in("\"\\/bfnrt", letter)];
        int code = 0;
        for (int count = 0; count < 4; ++count) {
            const int digit = take();
            code = 16 * code + index_in("0123456789abcdef", digit >= 'A' && digit <= 'F' ? digit - 'A' + 'a' : digit);
        }
        return code;
    }

    int index_in(std::string_view choices, int character) const {
        const size_t index = choices.find(char(character));
        expect(index != choices.npos);
        return int(index);
    }

    // UTF-8 in its shortest form, without surrogates.
    int multibyte(int lead) {
        constexpr int least_code[] = {0, 0x80, 0x800, 0x10000};
        expect(lead >= 0xC0 && lead < 0xF8);
        const int following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
        int code = lead & (0x3F >> following);
        for (int count = 0; count < following; ++count) {
            const int byte = take();
            expect((byte & 0xC0) == 0x80);
            code = code << 6 | (byte & 0x3F);
        }
        expect(code >= least_code[following] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF));
        return code;
    }

    std::string_view line_;
    size_t position_ = 0;
};

}  // namespace checker
