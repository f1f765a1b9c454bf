// Cuts the decompressed stream into records, holding one at a time.
#pragma once

#include <memory>

#include "json.hpp"
#include "limits.hpp"

namespace checker {

// What the program around the checker provides. Only the thread that called `check` calls it.
class Host {
public:
    // The next decompressed bytes, valid until the next call; none at the end. Throws Rejected if the file is damaged.
    virtual std::string_view read() = 0;
    // Called about ten times a second. An exception ends the check.
    virtual void report(uint64_t records) = 0;
    // A host that reads this gzip data, which lies within the file.
    virtual std::unique_ptr<Host> nested(std::string packed) = 0;

    virtual ~Host() = default;
};

using RecordPointer = std::shared_ptr<const Record>;

class Reader {
public:
    Reader(Host& host, const Limits& limits) : host_(host), limits_(limits) {}

    void allow_payloads() { payloads_ = true; }

    // The number of the record that was read last, or is being read, from 1.
    uint64_t number() const { return number_; }

    // A payload that is skipped takes no memory while its record is kept.
    RecordPointer next(bool skip_payload = false) {
        ++number_;
        line_.clear();
        while (!line_.ends_with('\n') && refill()) {
            const size_t newline = unread_.find('\n');
            const size_t length = newline == unread_.npos ? unread_.size() : newline + 1;
            require(line_.size() + length <= limits_.line(), "the line is longer than ", limits_.line(), " bytes");
            move_unread(length, line_);
        }
        require(!line_.empty(), "the file ends early");
        const auto record = std::make_shared<Record>(LineParser::parse(line_));
        if (payloads_ && record->find("payload") != nullptr) {
            const size_t length = record->small_integer("payload", 0, limits_.payload());
            while (record->payload.size() < length) {
                require(refill(), "the file ends inside a payload");
                move_unread(std::min(unread_.size(), length - record->payload.size()), record->payload);
            }
            if (skip_payload)
                std::string().swap(record->payload);
        }
        return record;
    }

    void require_end() {
        ++number_;
        require(!refill(), "data follows the end");
    }

private:
    bool refill() {
        if (unread_.empty())
            unread_ = host_.read();
        return !unread_.empty();
    }

    void move_unread(size_t length, std::string& target) {
        target += unread_.substr(0, length);
        unread_.remove_prefix(length);
    }

    Host& host_;
    const Limits limits_;
    bool payloads_ = false;
    std::string_view unread_;
    std::string line_;
    uint64_t number_ = 0;
};

}  // namespace checker
