#include <cmath>

#include "exact/linear/program.hpp"

namespace bnbstab {
namespace {

constexpr int64_t pivots_a_question = 300;  // the solver is not interrupted, so this is how often the stop is seen

constexpr Work question_work_a_variable = 1000;
constexpr Work question_work_a_term = 40;
constexpr Work pivot_work_a_row = 20;

double finite_or_zero(double value) {
    return std::isfinite(value) ? value : 0;
}

}  // namespace

std::optional<Program::Outcome> Program::solve_sparse(Objective cutoff, int64_t max_pivots) {
    for (int64_t left = max_pivots; left > 0; left -= pivots_a_question) {
        space_->stop->check();
        const auto answer = space_->sparse_solver(sparse_question(cutoff, std::min(left, pivots_a_question)));
        if (!answer)
            return std::nullopt;
        const Work terms = Work(matrix_->by_row.size());
        space_->work += question_work_a_variable * Work(variables_.size()) + question_work_a_term * terms;
        space_->work += answer->pivots * (pivot_work_a_row * row_count() + terms);
        if (!adopt(*answer))
            break;
        if (answer->is_optimal || answer->is_below_cutoff)
            return answer->is_optimal ? Outcome::optimal : Outcome::below_cutoff;
    }
    return Outcome::unfinished;
}

SparseQuestion Program::sparse_question(Objective cutoff, int64_t max_pivots) const {
    SparseQuestion question{};
    question.starts = matrix_->column_starts;
    for (const RowTerm& term : matrix_->by_column) {
        question.rows.push_back(term.index);
        question.coefficients.push_back(term.coefficient);
    }
    for (int index = 0; index < int(variables_.size()); ++index) {
        const Variable& variable = variables_[index];
        if (index < n_)
            question.costs.push_back(cost(index));
        (index < n_ ? question.uppers : question.rooms).push_back(variable.upper);
        question.basis.push_back(is_basic(index)                       ? SparseQuestion::basic
                                 : index >= n_ || variable.freedom < 0 ? SparseQuestion::at_upper
                                                                       : SparseQuestion::at_lower);
    }
    question.noise = noise_;
    question.cutoff = cutoff - Objective{taken_weight_};
    question.max_pivots = max_pivots;
    return question;
}

// The basis of the constructor, in which each row's one basic column is 1 and pays for the row.
void Program::start_sparse() {
    SparseAnswer first{std::vector<double>(n_), {}, sparse_question(no_cutoff, 0).basis, 0, true, false};
    for (const int column : basic_columns_) {
        first.values[column] = 1;
        first.duals.push_back(cost(column));
    }
    adopt(first);
}

bool Program::adopt(const SparseAnswer& answer) {
    if (int(answer.values.size()) != n_ || int(answer.duals.size()) != row_count() ||
        answer.basis.size() != variables_.size() ||
        std::count(answer.basis.begin(), answer.basis.end(), SparseQuestion::basic) != row_count())
        return false;
    basic_columns_.clear();
    tight_rows_.clear();
    objective_ = {taken_weight_};
    for (int row = 0; row < row_count(); ++row) {
        Variable& slack = variables_[n_ + row];
        const bool is_tight = answer.basis[n_ + row] != SparseQuestion::basic;
        slack.place = is_tight ? int(tight_rows_.size()) : -1;
        slack.freedom = is_tight && slack.upper > 0;
        slack.reduced = is_tight ? -finite_or_zero(answer.duals[row]) : 0;
        slack.value = is_tight ? 0 : slack.upper;
        if (is_tight)
            tight_rows_.push_back(row);
    }
    for (int column = 0; column < n_; ++column) {
        Variable& variable = variables_[column];
        const bool is_in_basis = answer.basis[column] == SparseQuestion::basic;
        variable.place = is_in_basis ? int(basic_columns_.size()) : -1;
        variable.value = finite_or_zero(answer.values[column]);
        variable.freedom = is_in_basis || variable.upper == 0 ? 0 : variable.value > 0.5 ? -1 : 1;
        variable.reduced = cost(column);
        for (const RowTerm& term : matrix_->column(column)) {
            Variable& slack = variables_[n_ + term.index];
            variable.reduced += slack.reduced * term.coefficient;
            slack.value -= slack.place < 0 ? variable.value * term.coefficient : 0;
        }
        objective_ += cost(column) * variable.value;
        if (is_in_basis)
            basic_columns_.push_back(column);
    }
    return true;
}

}  // namespace bnbstab
