#include "exact/linear/program.hpp"

#include <cmath>
#include <utility>

#include "common/random.hpp"

namespace bnbstab {
namespace {

constexpr int max_idle_solves = 3;  // a slack row is kept this long, since it often binds again
constexpr double least_inversion_pivot = 1e-7;
constexpr double max_residual = 1e-7;          // past this the inverse has decayed, and is rebuilt
constexpr int max_refinements = 4;             // each gains ten digits or so, and 26 are needed at most
constexpr double max_correction = 0x1p90;      // keeps the duals of a ruined basis from overflowing
constexpr int pivots_between_inversions = 10;  // for each row, of which an inversion takes one
constexpr int small_program_order = 200;
constexpr int fixed_share_divisor = 4;  // the matrix is rebuilt once a quarter of its columns are fixed
constexpr double inverse_accuracy = 1e-10;
constexpr double negligible_noise = 0.01;
constexpr int pivots_between_polls = 16;

constexpr Work term_work = 2;
constexpr Work exact_term_work = 4;
constexpr Work variable_work = 5;

Scaled rounded(double value) {
    return std::abs(value) < max_correction ? Scaled(std::rint(value)) : 0;
}

}  // namespace

Workspace::Workspace(const Graph& searched, uint64_t seed, size_t dense_rows)
    : graph(searched), jitter(searched.n), most_dense_rows(dense_rows) {
    Random random(seed);
    for (double& share : jitter)
        share = 1 + random.uniform();
}

Program::Program(Workspace& workspace, const Rows& cliques, double noise)
    : space_(&workspace), n_(workspace.graph.n), variables_(n_ + cliques.size()), choices_(n_), noise_(noise) {
    build_matrix(cliques);
    for (const auto& clique : cliques) {
        const Vertices& members = clique->cliques[0];
        const int heaviest =
            *std::max_element(members.begin(), members.end(), [&](int u, int v) { return cost(u) < cost(v); });
        const int place = int(tight_rows_.size());
        variables_[heaviest].place = place;
        variables_[n_ + place].place = place;
        basic_columns_.push_back(heaviest);
        tight_rows_.push_back(place);
    }
    is_sparse_ = cliques.size() > workspace.most_dense_rows;
    if (is_sparse_) {
        start_sparse();
        return;
    }
    inverse_.reserve(int(cliques.size()));
    workspace.work += 2 * dense_work(int64_t(cliques.size() * cliques.size()));
    for (int place = 0; place < int(cliques.size()); ++place) {
        inverse_.grow();
        inverse_[place][place] = 1;
    }
    reprice(noise);
}

Program::Outcome Program::solve(Objective cutoff, int64_t max_pivots) {
    std::optional<Outcome> outcome;
    if (is_sparse_ || tight_rows_.size() > space_->most_dense_rows) {
        is_sparse_ = true;
        inverse_ = {};
        if (has_many_fixed())
            add_rows({});
        outcome = solve_sparse(cutoff, max_pivots);
        if (!outcome) {
            is_sparse_ = false;
            space_->most_dense_rows = SIZE_MAX;
        }
    }
    if (!outcome)
        outcome = solve_dense(cutoff, max_pivots);
    for (int slack = n_; slack < int(variables_.size()); ++slack) {
        uint8_t& idle = variables_[slack].idle;
        idle = is_basic(slack) ? std::min(idle + 1, max_idle_solves) : 0;
    }
    return *outcome;
}

bool Program::has_many_fixed() const {
    return fixed_share_divisor * fixed_since_build_ > int(matrix_->columns.size());
}

Program::Outcome Program::solve_dense(Objective cutoff, int64_t max_pivots) {
    const bool is_stale =
        pivots_since_inversion_ > pivots_between_inversions * std::max(inverse_.order(), small_program_order);
    if (!has_inverse() || is_stale || settle_values() > max_residual)
        load_basis(basic_columns_, Vertices(tight_rows_));
    if (has_many_fixed())
        add_rows({});
    for (int64_t pivots = 0; pivots < max_pivots; ++pivots) {
        const int leaving = choose_leaving();
        if (leaving < 0 || objective_ < cutoff)
            return leaving < 0 ? Outcome::optimal : Outcome::below_cutoff;
        if (pivots % pivots_between_polls == 0)
            space_->stop->check();
        if (!pivot(leaving))
            load_basis(basic_columns_, Vertices(tight_rows_));
    }
    return Outcome::unfinished;
}

Program Program::copy() const {
    space_->work += 2 * dense_work(int64_t(bytes() / sizeof(double)));
    return *this;
}

void Program::drop(int vertex) {
    if (choices_[vertex] != Choice::free)
        return;
    choices_[vertex] = Choice::dropped;
    Variable& variable = variables_[vertex];
    variable.upper = 0;
    variable.freedom = 0;
    if (!is_basic(vertex))
        objective_ -= variable.reduced * std::exchange(variable.value, 0);
    ++fixed_since_build_;
}

// The vertex leaves the program like a dropped one, and its share of each row goes with it.
void Program::take(int vertex) {
    for (int neighbour : space_->graph.neighbours(vertex))
        drop(neighbour);
    drop(vertex);
    choices_[vertex] = Choice::taken;
    taken_weight_ += space_->graph.weights[vertex];
    objective_ += variables_[vertex].reduced - noise_ * space_->jitter[vertex];
    for (const RowTerm& term : matrix_->column(vertex)) {
        Variable& slack = variables_[n_ + term.index];
        slack.upper -= term.coefficient;
        if (slack.freedom < 0)
            objective_ += slack.reduced * (slack.upper - std::exchange(slack.value, slack.upper));
        if (slack.upper == 0)
            slack.freedom = 0;
    }
    space_->work += term_work * space_->graph.degree(vertex);
}

void Program::add_rows(const Rows& rows) {
    if (!is_sparse_)
        release_spent_rows();
    Rows kept;
    for (int row = 0; row < row_count(); ++row) {
        const Variable slack = variables_[n_ + row];
        if (slack.place < 0 && slack.value >= 0 && (slack.upper == 0 || slack.idle == max_idle_solves))
            continue;
        if (slack.place >= 0)
            tight_rows_[slack.place] = int(kept.size());
        variables_[n_ + kept.size()] = slack;
        kept.push_back(matrix_->rows[row]);
    }
    const int first_new = int(kept.size());
    variables_.resize(n_ + first_new);
    for (const auto& row : rows) {
        Variable slack{.upper = double(row->rhs)};
        double activity = 0;
        for (const RowTerm& term : row->terms) {
            slack.upper -= choices_[term.index] == Choice::taken ? term.coefficient : 0;
            activity += term.coefficient * variables_[term.index].value;
        }
        slack.value = slack.upper - activity;
        variables_.push_back(slack);
        kept.push_back(row);
    }
    build_matrix(std::move(kept));
    for (int row = first_new; row < row_count() && !is_sparse_; ++row)
        compute_inverse_row(n_ + row);  // for its norm
}

// A row that taken vertices fill stays tight, with some fixed column in the basis for it. Where that column depends
// on such rows alone, both can go and no other value or dual changes.
void Program::release_spent_rows() {
    for (int column : Vertices(basic_columns_)) {
        if (choices_[column] == Choice::free || std::abs(variables_[column].value) > max_residual)
            continue;
        compute_inverse_row(column);
        const std::vector<int>& places = space_->inverse_row_places;
        if (places.empty() ||
            std::any_of(places.begin(), places.end(), [&](int place) { return room_in(tight_rows_[place]) > 0; }))
            continue;
        const int place = *std::max_element(places.begin(), places.end(), [&](int a, int b) {
            return std::abs(space_->inverse_row[a]) < std::abs(space_->inverse_row[b]);
        });
        const int slack = n_ + tight_rows_[place];
        compute_tableau_column(slack);
        exchange(column, slack);
        variables_[column].value = 0;
    }
}

void Program::build_matrix(Rows rows) {
    auto matrix = std::make_shared<Matrix>();
    std::vector<uint8_t> is_live(n_);
    for (int column = 0; column < n_; ++column) {
        is_live[column] = choices_[column] == Choice::free || is_basic(column);
        if (choices_[column] == Choice::free)
            matrix->columns.push_back(column);
    }
    size_t terms = 0;
    for (const auto& row : rows)
        terms += row->terms.size();
    matrix->by_row.resize(terms + 1);
    matrix->row_starts.reserve(rows.size() + 1);
    matrix->row_starts.push_back(0);
    int live = 0;
    for (const auto& row : rows) {
        for (const RowTerm& term : row->terms) {
            matrix->by_row[live] = term;
            live += is_live[term.index];
        }
        matrix->row_starts.push_back(live);
    }
    matrix->by_row.resize(live);
    std::vector<int>& starts = matrix->column_starts;
    starts.assign(n_ + 1, 0);
    for (const RowTerm& term : matrix->by_row)
        ++starts[term.index];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    matrix->by_column.resize(live);
    for (int row = int(rows.size()) - 1; row >= 0; --row)
        for (const RowTerm& term : matrix->row(row))
            matrix->by_column[--starts[term.index]] = {row, term.coefficient};
    matrix->rows = std::move(rows);
    matrix_ = std::move(matrix);
    fixed_since_build_ = 0;
    space_->work += term_work * Work(terms + 2 * live) + variable_work * Work(variables_.size());
}

// Inverts the basis by pivoting its columns in, the shortest first. A column that depends on the others stays out.
void Program::load_basis(Vertices columns, const Vertices& rows) {
    std::vector<uint8_t> is_wanted(variables_.size());
    for (int row : rows)
        is_wanted[n_ + row] = true;
    for (Variable& variable : variables_) {
        variable.place = -1;
        variable.norm = 1;
    }
    basic_columns_.clear();
    tight_rows_.clear();
    inverse_ = {};
    inverse_.reserve(int(columns.size()));
    std::stable_sort(columns.begin(), columns.end(),
                     [&](int a, int b) { return matrix_->column(a).size() < matrix_->column(b).size(); });
    for (int column : columns) {
        if (space_->stop->reached())
            break;
        compute_tableau_column(column);
        int leaving = -1;
        double largest = least_inversion_pivot;
        for (int variable : space_->changing)
            if (is_wanted[variable] && std::abs(space_->tableau_column[variable]) > largest) {
                largest = std::abs(space_->tableau_column[variable]);
                leaving = variable;
            }
        if (leaving >= 0) {
            compute_inverse_row(leaving);
            exchange(leaving, column);
        }
    }
    pivots_since_inversion_ = 0;
    reprice(noise_);
}

// Corrects the basic variables so that every row holds again, and returns how far the tight rows then are from that.
double Program::settle_values() {
    const auto room_left = [&](int row) {
        double room = variables_[n_ + row].upper;
        for (const RowTerm& term : matrix_->row(row))
            room -= term.coefficient * variables_[term.index].value;
        return room;
    };
    const int order = inverse_.order();
    Inverse::Line& residuals = space_->inverse_row;
    residuals.reset(order);
    for (int place = 0; place < order; ++place)
        residuals[place] = room_left(tight_rows_[place]) - variables_[n_ + tight_rows_[place]].value;
    for (int place = 0; place < order; ++place)
        variables_[basic_columns_[place]].value += inverse_.dot(place, residuals.data());
    double worst = 0;
    for (int row = 0; row < row_count(); ++row) {
        Variable& slack = variables_[n_ + row];
        const double room = room_left(row);
        if (slack.place < 0)
            slack.value = room;
        worst = std::isfinite(room) ? std::max(worst, std::abs(room - slack.value)) : INFINITY;
    }
    space_->work += 2 * term_work * Work(matrix_->by_row.size()) + dense_work(order * order) + term_work * n_;
    return worst;
}

// Iterative refinement: what the basic columns leave unpaid is found in integers, and the inverse corrects for it.
// `unpaid` receives each column's weight less its price.
std::vector<Scaled> Program::exact_duals(std::vector<Scaled>& unpaid) const {
    const int order = inverse_.order();
    std::vector<Scaled> duals(row_count());
    unpaid.resize(n_);
    for (int column = 0; column < n_; ++column)
        unpaid[column] = Scaled(space_->graph.weights[column]) << dual_bits;
    Inverse::Line& corrections = space_->inverse_row;
    for (int round = 0; round < max_refinements; ++round) {
        corrections.reset(order);
        double worst = 0;
        for (int place = 0; place < order; ++place) {
            const int column = basic_columns_[place];
            const double residual = double(unpaid[column]) + noise_ * space_->jitter[column] * dual_denominator;
            worst = std::max(worst, std::abs(residual));
            inverse_.add_row_to(corrections.data(), place, residual);
        }
        for (int place = 0; place < order; ++place) {
            const Scaled correction = rounded(corrections[place]);
            duals[tight_rows_[place]] += correction;
            for (const RowTerm& term : matrix_->row(tight_rows_[place]))
                unpaid[term.index] -= correction * term.coefficient;
        }
        space_->work += exact_term_work * Work(matrix_->by_row.size()) + dense_work(order * order);
        if (worst * inverse_accuracy < negligible_noise * noise_ * dual_denominator)
            break;
    }
    return duals;
}

std::vector<Scaled> Program::multipliers() const {
    std::vector<Scaled> unpaid;
    std::vector<Scaled> duals = is_sparse_ ? std::vector<Scaled>(row_count()) : exact_duals(unpaid);
    if (is_sparse_)
        for (int row : tight_rows_)
            duals[row] = rounded(-variables_[n_ + row].reduced * dual_denominator);
    for (Scaled& dual : duals)
        dual = std::max(dual, Scaled(0));
    return duals;
}

void Program::reprice(double noise) {
    noise_ = noise;
    if (is_sparse_)
        return;  // the next solve passes the new costs on
    std::vector<Scaled> unpaid;
    const std::vector<Scaled> duals = exact_duals(unpaid);
    Scaled total = Scaled(taken_weight_) << dual_bits;
    for (int index = 0; index < int(variables_.size()); ++index) {
        Variable& variable = variables_[index];
        if (!std::isfinite(variable.value))
            variable.value = 0;
        if (is_basic(index)) {
            variable.reduced = 0;
            variable.freedom = 0;
            continue;
        }
        variable.reduced = index < n_ ? double(unpaid[index]) / dual_denominator + noise * space_->jitter[index]
                                      : -double(duals[index - n_]) / dual_denominator;
        // A sign that is wrong by less than the noise is not worth the pivots that a move to the other bound brings.
        const bool at_upper = variable.reduced > (variable.freedom < 0 ? -noise : noise) / 2;
        variable.value = at_upper ? variable.upper : 0;
        variable.freedom = variable.upper == 0 ? 0 : at_upper ? -1 : 1;
        if (index >= n_ && !at_upper)
            total += duals[index - n_] * room_in(index - n_);
        else if (index < n_ && variable.freedom < 0)
            total += unpaid[index] + rounded(noise * space_->jitter[index] * dual_denominator);
    }
    constexpr Scaled largest = Scaled(1) << 61;  // so that the difference of two fits, whatever the duals are
    const Weight whole = Weight(std::clamp(total >> dual_bits, -largest, 2 * largest));
    objective_ = {whole, double(total - (Scaled(whole) << dual_bits)) / dual_denominator};
    settle_values();
}

std::vector<double> Program::point() const {
    std::vector<double> point(n_);
    for (int v = 0; v < n_; ++v)
        point[v] = choices_[v] == Choice::free ? variables_[v].value : choices_[v] == Choice::taken;
    return point;
}

size_t Program::tight_terms() const {
    size_t terms = 0;
    for (int row : tight_rows_)
        terms += matrix_->rows[row]->terms.size();
    return terms;
}

}  // namespace bnbstab
