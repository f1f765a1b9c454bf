#pragma once

// The linear program of one node, with a dual simplex method that is made for small programs and quick copies.
//
// Every variable, slacks included, lies in a box, so any basis can be made dual feasible. Only the tight rows and the
// basic columns enter the basis matrix, whose inverse is kept whole. A child is a copy of its parent, and starts warm.
// Once there are too many tight rows for that, it and its copies are solved by a sparse solver from outside.
// Nothing here is safe: `multipliers` only proposes a dual, and dual.hpp works out what it proves.

#include "common/platform.hpp"
#include "common/stop.hpp"
#include "exact/linear/inverse.hpp"
#include "exact/linear/objective.hpp"
#include "exact/linear/rows.hpp"
#include "exact/linear/sparse.hpp"

namespace bnbstab {

// Multipliers and bounds are whole multiples of 1 / dual_denominator.
using Scaled = platform::Int128;
constexpr int dual_bits = 24;
constexpr int64_t dual_denominator = int64_t(1) << dual_bits;

enum class Choice : uint8_t { free, dropped, taken };

// What all the programs of one search share.
struct Workspace {
    Workspace(const Graph& graph, uint64_t seed, size_t most_dense_rows);

    Graph graph;
    std::vector<double> jitter;  // from 1 to 2 for each vertex; times the noise, it breaks ties between weights
    const Stop* stop = nullptr;
    Work work = 0;
    size_t most_dense_rows;
    SparseSolver sparse_solver;

    // The pivot's row of the inverse, and its row and column of the tableau, with their nonzero places.
    Inverse::Line inverse_row;
    std::vector<int> inverse_row_places;
    std::vector<double> tableau_row;
    std::vector<double> tableau_column;
    std::vector<int> changing;
    std::vector<double> products;  // of the rows of the inverse with `inverse_row`
    std::vector<uint8_t> product_needed;
    std::vector<int> candidates;
    std::vector<RowTerm> entering_terms;
};

class Program {
public:
    enum class Outcome { optimal, below_cutoff, unfinished };

    // The rows must be disjoint cliques. Their heaviest members are the first basis.
    Program(Workspace& workspace, const Rows& cliques, double noise);

    // Ends early once the objective, which only falls, is below `cutoff`.
    Outcome solve(Objective cutoff, int64_t max_pivots);

    // Also drops the rows that have long been slack.
    void add_rows(const Rows& rows);

    // Counts its work, which a plain copy does not.
    Program copy() const;

    void drop(int vertex);
    void take(int vertex);

    // Works out the reduced costs afresh, to far more digits than the weights have, under ties broken by `noise`.
    void reprice(double noise);

    // The dual of the present basis, for each of `rows()`. None is negative.
    std::vector<Scaled> multipliers() const;

    void move_to(Workspace& workspace) { space_ = &workspace; }

    // Frees the inverse, which the next `solve` rebuilds.
    void shed_inverse() { inverse_ = {}; }
    bool has_multipliers() const { return is_sparse_ || has_inverse(); }
    bool is_sparse() const { return is_sparse_; }

    const Rows& rows() const { return matrix_->rows; }
    int room_in(int row) const { return int(variables_[n_ + row].upper); }  // the right side, less the taken vertices
    const std::vector<Choice>& choices() const { return choices_; }
    Weight taken_weight() const { return taken_weight_; }
    Objective objective() const { return objective_; }  // with the taken vertices
    double noise() const { return noise_; }
    double reduced_cost(int vertex) const { return variables_[vertex].reduced; }
    std::vector<double> point() const;  // 1 for a taken vertex
    size_t tight_terms() const;
    size_t bytes() const { return inverse_.bytes() + variables_.size() * sizeof(Variable); }

private:
    // Columns come first, and then the slack of each row.
    struct Variable {
        double value = 0;
        double upper = 1;
        double reduced = 0;
        double norm = 1;     // of its row in the inverse of the whole basis, squared, while it is basic
        int place = -1;      // of a basic column among the inverse's rows, or of a tight row among its columns
        int8_t freedom = 0;  // 1 at the lower bound, −1 at the upper, and 0 if it is basic or fixed
        uint8_t idle = 0;    // solves since a row was last tight
    };

    // The rows without the columns that are fixed and not basic. Copies of a program share it.
    struct Matrix {
        Rows rows;
        Vertices columns;
        std::vector<RowTerm> by_row;
        std::vector<RowTerm> by_column;
        std::vector<int> row_starts;
        std::vector<int> column_starts;

        std::span<const RowTerm> row(int i) const {
            return {by_row.data() + row_starts[i], by_row.data() + row_starts[i + 1]};
        }
        std::span<const RowTerm> column(int j) const {
            return {by_column.data() + column_starts[j], by_column.data() + column_starts[j + 1]};
        }
    };

    bool has_inverse() const { return inverse_.order() == int(basic_columns_.size()); }
    int row_count() const { return int(variables_.size()) - n_; }
    bool is_basic(int variable) const { return (variables_[variable].place >= 0) == (variable < n_); }
    double cost(int vertex) const { return double(space_->graph.weights[vertex]) + noise_ * space_->jitter[vertex]; }

    // Of a pass over so many entries of the inverse, which is slower once that has outgrown the cache.
    Work dense_work(int64_t entries) const {
        return Work((inverse_.bytes() > cache_bytes ? 0.6 : 0.2) * double(entries));
    }
    Work scattered_work(int64_t entries) const { return (inverse_.bytes() > cache_bytes ? 10 : 2) * entries; }
    static constexpr size_t cache_bytes = 1 << 20;

    // program.cpp
    bool has_many_fixed() const;
    Outcome solve_dense(Objective cutoff, int64_t max_pivots);
    void build_matrix(Rows rows);
    void release_spent_rows();
    void load_basis(Vertices columns, const Vertices& rows);
    double settle_values();
    std::vector<Scaled> exact_duals(std::vector<Scaled>& unpaid) const;

    // pivots.cpp
    int choose_leaving() const;
    void compute_inverse_row(int leaving);
    void compute_tableau_row(int leaving);
    int choose_entering(double sign);
    void compute_tableau_column(int entering);
    void move_along_edge(int leaving, int entering);
    void update_inverse(int leaving, int entering);
    void exchange(int leaving, int entering);
    bool pivot(int leaving);

    // sparse.cpp
    std::optional<Outcome> solve_sparse(Objective cutoff, int64_t max_pivots);
    SparseQuestion sparse_question(Objective cutoff, int64_t max_pivots) const;
    void start_sparse();
    bool adopt(const SparseAnswer& answer);

    Workspace* space_;
    int n_;
    std::shared_ptr<const Matrix> matrix_;
    std::vector<Variable> variables_;
    std::vector<Choice> choices_;
    Vertices basic_columns_;
    Vertices tight_rows_;
    Inverse inverse_;
    Weight taken_weight_ = 0;
    Objective objective_;  // follows the reduced costs, which are small where it matters, and not the weights
    double noise_;
    int pivots_since_inversion_ = 0;
    int fixed_since_build_ = 0;
    bool is_sparse_ = false;  // it has no inverse, and the reduced costs of its slacks are its dual
};

}  // namespace bnbstab
