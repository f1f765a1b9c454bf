#pragma once

#include "common/records.hpp"
#include "exact/reduce/undo.hpp"

namespace bnbstab {

// What reductions did to a graph: the weight that they gained, how to lift a set, and the moves of a `reduce` step
// (docs/certificate-format/reduce.md). Several graphs may write to one journal, each under its vertices' names.
struct Journal {
    enum Move { charge = 0, exclude = 1, replace = 2 };

    struct Mark {
        Weight gain;
        int names;
        size_t undo, moves, cuts;
    };

    static constexpr size_t record_bytes = 1 << 20;  // far below the format's limit, and enough to share among threads

    bool certify = false;
    Weight gain = 0;
    int names = 0;  // how many are in use
    Undo undo;
    Bytes moves;
    std::vector<size_t> cuts;  // where `moves` goes on in another record

    void start(int order, bool certifying) {
        rewind({0, order, 0, 0, 0});
        certify = certifying;
    }

    Mark mark() const { return {gain, names, undo.size(), moves.size(), cuts.size()}; }

    void rewind(const Mark& mark) {
        gain = mark.gain;
        names = mark.names;
        undo.resize(mark.undo);
        moves.resize(mark.moves);
        cuts.resize(mark.cuts);
    }

    void on_lift(int vertex, int witness, Action action) {
        undo.push_back(vertex);
        undo.push_back(witness);
        undo.push_back(action);
    }

    void begin(Move move) {
        if (moves.size() >= (cuts.empty() ? 0 : cuts.back()) + record_bytes)
            cuts.push_back(moves.size());
        write(move);
    }

    void write(uint64_t number) { put_number(moves, number); }

    // Appends the `reduce` step, unless there were no moves.
    void write_step(Bytes& records) const {
        size_t start = 0;
        for (size_t k = 0; start < moves.size(); ++k) {
            const size_t end = k < cuts.size() ? cuts[k] : moves.size();
            const std::string_view payload(moves.data() + start, end - start);
            RecordWriter(records, "reduce").integer("more", end < moves.size()).finish(payload);
            start = end;
        }
    }
};

}  // namespace bnbstab
