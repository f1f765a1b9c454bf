// Inequality tables, and their validity on stable sets.
#pragma once

#include "proof.hpp"
#include "small_search.hpp"

namespace checker {

// The inequality coefficients · x[vertices] <= rhs.
struct Row {
    Entries vertices;
    Entries coefficients;
    int64_t rhs;
};

// The rows of a table, well formed but not known to be valid.
class Rows {
public:
    Rows(RecordPointer record, size_t scope_size) : record_(std::move(record)) {
        vertices_ = record_->indices("vertices", scope_size);
        coefficients_ = record_->signed_array("coefficients", vertices_.size());
        starts_ = run_starts(record_->array("sizes", 0, max_entry), vertices_.size());
        rhs_ = record_->signed_array("rhs", size());
        for (size_t index = 0; index < size(); ++index)
            require(strictly_increases((*this)[index].vertices), "the vertices of an inequality must increase");
    }

    size_t size() const { return starts_.size() - 1; }

    Row operator[](size_t index) const {
        const size_t length = starts_[index + 1] - starts_[index];
        return {vertices_.subspan(starts_[index], length), coefficients_.subspan(starts_[index], length), rhs_[index]};
    }

private:
    RecordPointer record_;
    Entries vertices_;
    Entries coefficients_;
    Entries rhs_;
    std::vector<size_t> starts_;
};

template <class AnyGraph>
bool is_clique(const AnyGraph& graph, Entries positions, Pulse& pulse) {
    for (size_t first = 0; first < positions.size(); ++first) {
        pulse.count(first + 1);
        for (size_t second = 0; second < first; ++second)
            if (!graph.adjacent(positions[first], positions[second]))
                return false;
    }
    return true;
}

// Its inequalities are valid once `check` has passed and each `lemma` has been proved.
class Table : public Rows {
public:
    Table(const RecordPointer& record, ScopePointer scope, uint64_t record_number)
        : Rows(record, scope->size()), scope_(std::move(scope)), record_number_(record_number) {
        nested_ = record->indices("nested", size());
        require(strictly_increases(nested_), "\"nested\" must increase");
    }

    void check(Pulse& pulse) const {
        std::vector<int64_t> positive;
        Weights weights;
        for (size_t index = 0; index < size(); ++index) {
            const Row row = (*this)[index];
            require(row.rhs >= 0, "inequality ", index, " fails on the empty set");
            if (std::binary_search(nested_.begin(), nested_.end(), int64_t(index)))
                continue;
            positive.clear();
            weights.clear();
            for (size_t term = 0; term < row.vertices.size(); ++term) {
                if (row.coefficients[term] > 0) {
                    positive.push_back(row.vertices[term]);
                    weights.push_back(row.coefficients[term]);
                }
            }
            if (std::accumulate(weights.begin(), weights.end(), Int128{0}) <= row.rhs)
                continue;
            if (*std::max_element(weights.begin(), weights.end()) <= row.rhs && is_clique(*scope_, positive, pulse))
                continue;
            require(positive.size() <= SmallSearch::max_vertices, "inequality ", index,
                    " is no clique, is too large to search and has no nested proof");
            require(SmallSearch(*scope_, positive, weights, pulse).none_heavier_than(row.rhs), "inequality ", index,
                    " fails on a stable set");
        }
    }

    size_t lemma_count() const { return nested_.size(); }

    Child lemma(size_t number) const {
        const Row row = (*this)[nested_[number]];
        Weights weights;
        for (const int64_t coefficient : row.coefficients)
            weights.push_back(std::max<int64_t>(coefficient, 0));
        return {scope_->reweighted(row.vertices, std::move(weights)), Child::Role::lemma, row.rhs,
                "inequality " + text_of(nested_[number]) + " of record " + text_of(record_number_)};
    }

private:
    ScopePointer scope_;
    uint64_t record_number_;
    Entries nested_;
};

}  // namespace checker
