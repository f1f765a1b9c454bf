#pragma once

// Writing the records of a certificate, as docs/certificate-format/ defines them.

#include <cstdint>
#include <string>
#include <string_view>

namespace bnbstab {

// A payload, or whole uncompressed records. Python carries the latter in a `Proof` without parsing them.
using Bytes = std::string;

// No certificate has a lower limit on one payload.
constexpr size_t max_payload = size_t(64) << 20;

// Appends a number below 2^62 to a payload.
inline void put_number(Bytes& payload, uint64_t number) {
    for (; number >= 128; number >>= 7)
        payload.push_back(char(number | 128));
    payload.push_back(char(number));
}

// Appends one record: RecordWriter(records, "search").integer("bound", 3).finish();
class RecordWriter {
public:
    RecordWriter(Bytes& records, std::string_view step) : records_(records) {
        records_.append("{\"step\":\"").append(step).append("\"");
    }

    RecordWriter& integer(std::string_view key, int64_t value) {
        put_key(key);
        records_ += std::to_string(value);
        return *this;
    }

    template <class Integers>
    RecordWriter& array(std::string_view key, const Integers& values) {
        put_key(key);
        records_ += '[';
        for (const auto value : values) {
            if (records_.back() != '[')
                records_ += ',';
            records_ += std::to_string(value);
        }
        records_ += ']';
        return *this;
    }

    void finish() { records_ += "}\n"; }

    void finish(std::string_view payload) {
        integer("payload", int64_t(payload.size())).finish();
        records_ += payload;
    }

private:
    void put_key(std::string_view key) { records_.append(",\"").append(key).append("\":"); }

    Bytes& records_;
};

}  // namespace bnbstab
