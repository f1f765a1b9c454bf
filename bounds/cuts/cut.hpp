#pragma once

// Cuts are kept as descriptions, from which both the solver's rows and a certificate's terms are derived.

#include <bit>
#include <cstdint>
#include <string>
#include <vector>

namespace bnbstab {

struct Term {
    int vertex;
    double coefficient;
};

// Σ coefficient·x ≤ rhs, with the vertices increasing.
struct Inequality {
    std::vector<Term> terms;
    double rhs = 0;

    static Inequality rank(std::vector<int> vertices, double rhs);
    static Inequality at_least_zero(int vertex) { return {{{vertex, -1}}, 0}; }
    static Inequality at_most_one(int vertex) { return {{{vertex, 1}}, 1}; }
    static Inequality one() { return {{}, 1}; }  // multiplying by it leaves the other factor alone

    double norm() const;
};

// The coefficient of X[row][column], row <= column, where X[i][i] is x_i.
struct Entry {
    int row, column;
    double coefficient;
};

// Σ entries ≤ rhs
struct Row {
    std::vector<Entry> entries;
    double rhs = 0;
};

struct Cut {
    enum class Kind {
        product,   // (left.rhs − left·x)(right.rhs − right·x) ≥ 0, of two valid inequalities
        split,     // (left.rhs − left·x)(left.rhs + 1 − left·x) ≥ 0, for integers
        local,     // `row` as it stands
        equation,  // `row` with equality; part of a model, and never dropped
    };

    Kind kind;
    std::string family;
    Inequality left, right;
    Row row;

    static Cut product(std::string family, Inequality left, Inequality right);
    static Cut split(std::string family, Inequality form);
    static Cut local(std::string family, Row row);

    // Entries may repeat.
    Row linearised() const;

    // The cut with x = 0 on the vertices whose `position` is −1, and the others renumbered.
    Cut renumbered(const std::vector<int>& position) const;
};

// A distinct type, so that Python holds it as one object and never converts it.
struct Cuts {
    std::vector<Cut> items;
};

inline uint64_t mix_hash(uint64_t hash, uint64_t index, double value) {
    hash = (hash ^ index) * 0x9E3779B97F4A7C15ULL;
    hash = (std::rotl(hash, 29) ^ std::bit_cast<uint64_t>(value + 0.0)) * 0xBF58476D1CE4E5B9ULL;
    return hash ^ hash >> 32;
}

}  // namespace bnbstab
