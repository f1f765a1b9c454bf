// One step of the dual simplex method, with steepest-edge weights after Forrest and Goldfarb.

#include <cmath>
#include <utility>

#include "exact/linear/program.hpp"

namespace bnbstab {
namespace {

constexpr double feasibility_tolerance = 1e-7;
constexpr double least_pivot = 1e-7;
constexpr double negligible = 1e-11;       // what rounding leaves of a zero
constexpr double noise_a_tolerance = 100;  // the ratio test may bend reduced costs by far less than the noise does
constexpr double least_norm = 1e-4;
constexpr int dense_entries_a_sparse_one = 8;  // what vector instructions make up for

constexpr Work line_work = 10;  // the call and the final sum
constexpr Work pivot_variable_work = 3;

}  // namespace

int Program::choose_leaving() const {
    int leaving = -1;
    double steepest = 0;
    const auto consider = [&](int variable, double excess) {
        // The sign stays in the product, so that this test seldom passes and is easy to predict.
        if (excess * std::abs(excess) > steepest * variables_[variable].norm && excess > feasibility_tolerance) {
            steepest = excess * excess / variables_[variable].norm;
            leaving = variable;
        }
    };
    for (int column : basic_columns_)
        consider(column, std::max(-variables_[column].value, variables_[column].value - variables_[column].upper));
    for (int slack = n_; slack < int(variables_.size()); ++slack)
        consider(slack, -variables_[slack].value);
    return leaving;
}

// A slack's row has a further entry 1, for the column that its own row is about to add to the inverse.
void Program::compute_inverse_row(int leaving) {
    const int order = inverse_.order();
    Inverse::Line& line = space_->inverse_row;
    line.reset(order + 1);
    if (leaving < n_) {
        std::copy_n(inverse_[variables_[leaving].place], order, line.data());
    } else {
        for (const RowTerm& term : matrix_->row(leaving - n_))
            if (const int place = variables_[term.index].place; place >= 0) {
                inverse_.add_row_to(line.data(), place, -term.coefficient);
                space_->work += line_work + dense_work(order);
            }
    }
    std::vector<int>& places = space_->inverse_row_places;
    places.clear();
    double norm = leaving >= n_;
    for (int place = 0; place < order; ++place) {
        if (std::abs(line[place]) > negligible)
            places.push_back(place);
        else
            line[place] = 0;
        norm += line[place] * line[place];
    }
    variables_[leaving].norm = norm;
    space_->work += pivot_variable_work * order;
}

// The leaving variable falls by tableau_row[j] for each unit that the variable j gains.
void Program::compute_tableau_row(int leaving) {
    std::vector<double>& entries = space_->tableau_row;
    entries.assign(variables_.size(), 0);
    const auto add_row = [&](int row, double factor) {
        const auto terms = matrix_->row(row);
        for (const RowTerm& term : terms)
            entries[term.index] += factor * term.coefficient;
        entries[n_ + row] = factor;
        space_->work += line_work + Work(terms.size());
    };
    for (int place : space_->inverse_row_places)
        add_row(tight_rows_[place], space_->inverse_row[place]);
    if (leaving >= n_)
        add_row(leaving - n_, 1);
}

// Harris's ratio test: the largest pivot among those whose ratio is nearly least. `sign` is 1 if the leaving variable
// must fall.
int Program::choose_entering(double sign) {
    const std::vector<double>& entries = space_->tableau_row;
    std::vector<int>& candidates = space_->candidates;
    candidates.resize(variables_.size());
    size_t count = 0;
    const auto consider = [&](int variable) {
        candidates[count] = variable;
        count += sign * variables_[variable].freedom * entries[variable] > least_pivot;
    };
    for (int column : matrix_->columns)
        consider(column);
    for (int place : space_->inverse_row_places)
        consider(n_ + tight_rows_[place]);
    candidates.resize(count);
    const auto margin = [&](int variable) {
        return std::max(0.0, -variables_[variable].freedom * variables_[variable].reduced);
    };
    const double tolerance = noise_ / noise_a_tolerance;
    double longest_step = INFINITY;
    size_t kept = 0;
    for (int variable : candidates) {
        const double size = std::abs(entries[variable]);
        if (margin(variable) <= longest_step * size) {  // few pass, so few need a division
            longest_step = std::min(longest_step, (margin(variable) + tolerance) / size);
            candidates[kept++] = variable;
        }
    }
    int entering = -1;
    double largest = 0;
    for (int variable : std::span(candidates).first(kept))
        if (const double size = std::abs(entries[variable]);
            margin(variable) / size <= longest_step && size > largest) {
            largest = size;
            entering = variable;
        }
    space_->work += pivot_variable_work * Work(matrix_->columns.size() + 2 * count);
    return entering;
}

// A basic variable t falls by tableau_column[t] for each unit that the entering one gains. `changing` lists them.
void Program::compute_tableau_column(int entering) {
    std::vector<RowTerm>& terms = space_->entering_terms;
    terms.clear();
    if (entering >= n_)
        terms.push_back({variables_[entering].place, 1});
    else
        for (const RowTerm& term : matrix_->column(entering))
            if (const int place = variables_[n_ + term.index].place; place >= 0)
                terms.push_back({place, term.coefficient});
    std::vector<double>& entries = space_->tableau_column;
    std::vector<int>& changing = space_->changing;
    entries.assign(variables_.size(), 0);
    changing.clear();
    for (int place = 0; place < inverse_.order(); ++place) {
        const double* line = inverse_[place];
        double fall = 0;
        for (const RowTerm& term : terms)
            fall += line[term.index] * term.coefficient;
        if (std::abs(fall) > negligible) {
            entries[basic_columns_[place]] = fall;
            changing.push_back(basic_columns_[place]);
        }
    }
    if (entering < n_)
        entries[entering] = -1;
    // Few rows are slack, so going through them costs less than going down the columns.
    for (int slack = n_; slack < int(variables_.size()); ++slack) {
        if (variables_[slack].place >= 0)
            continue;
        const auto row = matrix_->row(slack - n_);
        double fall = 0;
        for (const RowTerm& term : row)
            fall -= entries[term.index] * term.coefficient;
        entries[slack] = fall;
        if (std::abs(fall) > negligible)
            changing.push_back(slack);
        space_->work += line_work + Work(row.size());
    }
    space_->work += scattered_work(inverse_.order() * Work(terms.size() + 1)) + pivot_variable_work * row_count();
}

void Program::move_along_edge(int leaving, int entering) {
    Variable& left = variables_[leaving];
    Variable& entered = variables_[entering];
    const std::vector<double>& row = space_->tableau_row;
    const bool to_upper = left.value > 0;
    const double gain = entered.freedom * entered.reduced < 0 ? entered.reduced : 0;
    const double dual_step = gain / row[entering];
    for (int column : matrix_->columns)
        variables_[column].reduced -= dual_step * row[column];
    for (int place : space_->inverse_row_places)
        variables_[n_ + tight_rows_[place]].reduced -= dual_step * space_->inverse_row[place];
    left.reduced = -dual_step;
    entered.reduced = 0;

    const double bound = to_upper ? left.upper : 0;
    const double step = (left.value - bound) / row[entering];
    for (int variable : space_->changing)
        variables_[variable].value -= step * space_->tableau_column[variable];
    entered.value += step;
    left.value = bound;
    left.freedom = left.upper == 0 ? 0 : to_upper ? -1 : 1;
    objective_ += gain * step;
}

// Subtracts multiples of the pivot's row from the others, and brings their norms up to date.
void Program::update_inverse(int leaving, int entering) {
    Workspace& space = *space_;
    const std::vector<double>& column = space.tableau_column;
    const std::vector<int>& places = space.inverse_row_places;
    const int order = inverse_.order();
    const bool is_sparse = int(places.size()) * dense_entries_a_sparse_one < order;
    const double* line = space.inverse_row.data();
    space.products.assign(variables_.size(), 0);
    space.product_needed.assign(n_, true);
    const auto update = [&](int basic, double factor) {
        const int place = variables_[basic].place;
        double product = 0;
        if (is_sparse)
            for (int at : places) {
                product += inverse_[place][at] * line[at];
                inverse_[place][at] -= factor * line[at];
            }
        else
            product = factor ? inverse_.dot_and_subtract(place, line, factor) : inverse_.dot(place, line);
        space.products[basic] = product;
        space.product_needed[basic] = false;
        space.work += line_work + (is_sparse ? scattered_work(Work(places.size())) : dense_work(order));
    };
    const double scale = 1 / column[leaving];
    const double leaving_norm = variables_[leaving].norm;
    for (int variable : space.changing) {  // the columns come first, and the slacks need their products
        const double factor = column[variable] * scale;
        if (variable < n_) {
            update(variable, factor);
        } else {
            const auto terms = matrix_->row(variable - n_);
            for (const RowTerm& term : terms) {
                if (space.product_needed[term.index] && is_basic(term.index))
                    update(term.index, 0);
                space.products[variable] -= term.coefficient * space.products[term.index];
            }
            space.work += line_work + 2 * Work(terms.size());
        }
        double& norm = variables_[variable].norm;
        norm = std::max(least_norm, norm + factor * (factor * leaving_norm - 2 * space.products[variable]));
    }
    variables_[entering].norm = std::max(least_norm, leaving_norm * scale * scale);
}

// Needs the leaving variable's row of the inverse, and the entering one's column of the tableau.
void Program::exchange(int leaving, int entering) {
    update_inverse(leaving, entering);
    const std::vector<double>& column = space_->tableau_column;
    const double scale = 1 / column[leaving];
    Inverse::Line& line = space_->inverse_row;
    int row = std::exchange(variables_[leaving].place, -1);
    if (leaving >= n_) {
        row = inverse_.order();
        inverse_.grow();
        line[row] = 1;
        for (int variable : space_->changing)
            if (variable < n_)
                inverse_[variables_[variable].place][row] = -column[variable] * scale;
        variables_[leaving].place = row;
        tight_rows_.push_back(leaving - n_);
        basic_columns_.push_back(-1);
    }
    variables_[entering].freedom = 0;
    if (entering < n_) {
        for (int place = 0; place < inverse_.order(); ++place)
            inverse_[row][place] = line[place] * scale;
        basic_columns_[row] = entering;
        variables_[entering].place = row;
    } else {
        const int place = variables_[entering].place;
        inverse_.shrink(row, place);
        basic_columns_[row] = basic_columns_.back();
        basic_columns_.pop_back();
        if (row < inverse_.order())
            variables_[basic_columns_[row]].place = row;
        tight_rows_[place] = tight_rows_.back();
        variables_[n_ + tight_rows_[place]].place = place;
        tight_rows_.pop_back();
        variables_[entering].place = -1;
    }
    ++pivots_since_inversion_;
    space_->work += scattered_work(2 * inverse_.order()) + Work(variables_.size());
}

// False if no variable can enter. The empty set is always feasible, so only rounding errors cause that.
bool Program::pivot(int leaving) {
    compute_inverse_row(leaving);
    compute_tableau_row(leaving);
    const int entering = choose_entering(variables_[leaving].value > 0 ? 1 : -1);
    if (entering < 0)
        return false;
    compute_tableau_column(entering);
    if (std::abs(space_->tableau_column[leaving]) < least_pivot / 2)
        return false;
    move_along_edge(leaving, entering);
    exchange(leaving, entering);
    return true;
}

}  // namespace bnbstab
