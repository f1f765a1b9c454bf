#pragma once

#include <cmath>
#include <span>

#include "common/graph.hpp"
#include "common/records.hpp"

namespace bnbstab {

// The records that follow a `sparse-dual` step, as docs/certificate-format/sparse-dual.md defines them.
class BlockWriter {
public:
    // Its rows follow, each from its own column on and with the constant last.
    void begin_block(std::span<const int> columns, int rows, int64_t least) {
        if (payload_.size() > record_bytes)
            end_record();
        put_number(payload_, columns.size());
        for (int next = 0; const int column : columns) {
            put_number(payload_, column - next);
            next = column + 1;
        }
        put_number(payload_, rows);
        put_number(payload_, least);
    }

    void entry(double value) {
        const auto size = uint64_t(std::abs(value) + 0.5);
        put_number(payload_, 2 * size - (value < 0 && size > 0));
    }

    std::vector<Bytes> finish() {
        end_record();
        return std::move(records_);
    }

private:
    static constexpr size_t record_bytes = 8 << 20;  // after which a new record begins

    void end_record() {
        RecordWriter(records_.emplace_back(), "blocks").finish(payload_);
        payload_.clear();
    }

    std::vector<Bytes> records_;
    Bytes payload_;
};

}  // namespace bnbstab
