#include "exact/clique_lp/program.hpp"

#include <cmath>

namespace bnbstab {
namespace {

constexpr int shortest_round = 30;
constexpr int longest_round = 20'000;
constexpr double round_share = 0.15;  // of the iterations so far
constexpr double widest_balance_step = 4;
constexpr double least_balance = 1e-6, most_balance = 1e20;  // weights are from 1 to 2^62
constexpr double most_unsorted_share = 0.03;
constexpr int polishes = 2;
constexpr uint8_t most_patience = 100;
constexpr Work pass_work_a_term = 3;
constexpr Work pass_work_an_entry = 40;

Vertices by_first_appearance(int n, const CliqueTable& cliques) {
    Vertices order;
    std::vector<bool> is_placed(n);
    const auto place = [&](int v) {
        if (!is_placed[v])
            order.push_back(v);
        is_placed[v] = true;
    };
    for (const int v : cliques.members)
        place(v);
    for (int v = 0; v < n; ++v)
        place(v);
    return order;
}

}  // namespace

CliqueProgram::CliqueProgram(const std::vector<Weight>& weights, CliqueTable cliques)
    : given_names_(by_first_appearance(int(weights.size()), cliques)),
      own_names_(weights.size()),
      x_(weights.size()),
      vertex_entries_(weights.size()),
      feasible_(weights.size()),
      best_({}, {}, {}) {
    for (const int name : given_names_) {
        own_names_[name] = int(weights_.size());
        weights_.push_back(weights[name]);
    }
    best_ = CliqueDual(weights_, {}, {});
    balance_ = std::max(best_.value(), 1.0) / double(std::max<size_t>(weights.size(), 1));
    add(std::move(cliques));
}

void CliqueProgram::add(CliqueTable cliques) {
    cliques.rename(own_names_);
    work_ += pass_work_a_term * cliques.terms();
    for (int row = 0; row < cliques.size(); ++row)
        if (const double sum = cliques.sum(row, feasible_); sum > 1)
            for (const int v : cliques[row]) {
                point_weight_ -= feasible_[v] * (1 - 1 / sum) * double(weights_[v]);
                feasible_[v] /= sum;
            }
    if (cliques_.size() == 0)
        cliques_ = std::move(cliques);
    else
        for (int row = 0; row < cliques.size(); ++row)
            cliques_.add(cliques[row]);
    y_.resize(cliques_.size());
    clique_entries_.resize(cliques_.size());
}

bool CliqueProgram::advance(Work budget, const Stop& stop) {
    const Work start = work_;
    if (!round_length_)
        begin_round();
    while (iteration_.iterations() < round_length_) {
        if (stop.reached())
            return false;
        iteration_.iterate();
        work_ += iteration_.iteration_work();
        if (work_ - start >= budget && iteration_.iterations() < round_length_)
            return false;
    }
    end_round();
    return true;
}

// By their first members, so that cliques from different rounds lie beside those that share their vertices.
void CliqueProgram::sort_cliques() {
    CliqueTable firsts;
    for (int row = 0; row < cliques_.size(); ++row)
        firsts.add(cliques_[row].first(!cliques_[row].empty()));
    CliqueTable sorted;
    sorted.members.reserve(cliques_.terms());
    std::vector<double> y;
    std::vector<Entry> entries;
    for (const int row : firsts.transposed(int(weights_.size())).members) {
        sorted.add(cliques_[row]);
        y.push_back(y_[row]);
        entries.push_back(clique_entries_[row]);
    }
    cliques_ = std::move(sorted);
    y_ = std::move(y);
    clique_entries_ = std::move(entries);
    sorted_count_ = cliques_.size();
    work_ += pass_work_an_entry * sorted_count_ + cliques_.terms();
}

void CliqueProgram::begin_round() {
    if (cliques_.size() - sorted_count_ > most_unsorted_share * sorted_count_)
        sort_cliques();
    const int n = int(weights_.size());
    std::vector<double> weights, x, y;
    Vertices place(n, -1);
    working_vertices_.clear();
    for (int v = 0; v < n; ++v)
        if (vertex_entries_[v].is_working()) {
            place[v] = int(working_vertices_.size());
            working_vertices_.push_back(v);
            weights.push_back(double(weights_[v]));
            x.push_back(x_[v]);
        }
    working_rows_.clear();
    for (int row = 0; row < cliques_.size(); ++row)
        if (clique_entries_[row].is_working())
            working_rows_.push_back(row);
    CliqueTable rows;
    rows.members.resize(cliques_.terms());
    rows.starts.reserve(working_rows_.size() + 1);
    y.reserve(working_rows_.size());
    for (const int row : working_rows_) {
        int64_t end = rows.starts.back();
        for (const int v : cliques_[row]) {
            rows.members[end] = place[v];
            end += place[v] >= 0;
        }
        rows.starts.push_back(end);
        y.push_back(y_[row]);
        work_ += pass_work_an_entry + 2 * pass_work_a_term * Work(cliques_[row].size());
    }
    rows.members.resize(rows.starts.back());
    iteration_ = HybridGradient(std::move(rows), std::move(weights), std::move(x), std::move(y), balance_);
    round_length_ = int(std::clamp<double>(round_share * double(iterations_), shortest_round, longest_round));
}

void CliqueProgram::end_round() {
    for (size_t i = 0; i < working_vertices_.size(); ++i)
        x_[working_vertices_[i]] = iteration_.x()[i];
    for (size_t i = 0; i < working_rows_.size(); ++i)
        y_[working_rows_[i]] = iteration_.y()[i];
    const double step = std::sqrt(iteration_.seen_balance() / balance_);
    balance_ *= std::clamp(step, 1 / widest_balance_step, widest_balance_step);
    balance_ = std::clamp(balance_, least_balance, most_balance);
    iterations_ += round_length_;
    round_length_ = 0;
    iteration_ = {};
    review_cliques();
    review_vertices();

    CliqueDual dual(weights_, cliques_, y_);
    for (int pass = 0; pass < polishes; ++pass)
        dual.polish();
    work_ += pass_work_a_term * (cliques_.terms() + (polishes + 1) * dual.terms());
    work_ += pass_work_an_entry * Work(weights_.size() + y_.size());
    if (dual.is_below(best_))
        best_ = std::move(dual);
}

// An entry matters if one more change as large as its latest could make it gain.
void CliqueProgram::Entry::review(double new_gain) {
    const bool matters = new_gain + std::abs(new_gain - gain) >= 0;
    if (matters && !stay && patience < most_patience)
        ++patience;
    stay = matters ? patience : stay - (stay > 0);
    gain = new_gain;
}

void CliqueProgram::review_cliques() {
    std::vector<double> fullest(x_.size(), 1.0);
    for (int row = 0; row < cliques_.size(); ++row) {
        const double sum = cliques_.sum(row, x_);
        Entry& entry = clique_entries_[row];
        entry.review(sum - 1);
        if (y_[row] > 0)
            entry.stay = entry.patience;
        if (sum > 1)
            for (const int v : cliques_[row])
                fullest[v] = std::max(fullest[v], sum);
    }
    point_weight_ = 0;
    for (size_t v = 0; v < x_.size(); ++v) {
        feasible_[v] = x_[v] / fullest[v];
        point_weight_ += feasible_[v] * double(weights_[v]);
    }
}

void CliqueProgram::review_vertices() {
    std::vector<double> unpaid(weights_.begin(), weights_.end());
    for (int row = 0; row < cliques_.size(); ++row)
        if (y_[row] > 0)
            for (const int v : cliques_[row])
                unpaid[v] -= y_[row];
    for (size_t v = 0; v < x_.size(); ++v) {
        Entry& entry = vertex_entries_[v];
        entry.review(unpaid[v]);
        if (x_[v] > 0)
            entry.stay = entry.patience;
    }
}

CliqueDual CliqueProgram::dual() const {
    CliqueDual dual = best_;
    dual.rename(given_names_);
    return dual;
}

std::vector<double> CliqueProgram::reduced_costs() const {
    std::vector<double> costs;
    costs.reserve(own_names_.size());
    for (const int v : own_names_)
        costs.push_back(vertex_entries_[v].gain);
    return costs;
}

std::vector<double> CliqueProgram::in_given_order(const std::vector<double>& values) const {
    std::vector<double> ordered;
    ordered.reserve(values.size());
    for (const int v : own_names_)
        ordered.push_back(values[v]);
    return ordered;
}

size_t CliqueProgram::bytes() const {
    constexpr size_t bytes_a_vertex = 52, bytes_a_clique = 28;
    return cliques_.bytes() + best_.bytes() + iteration_.bytes() + bytes_a_vertex * x_.size() +
           bytes_a_clique * y_.size();
}

}  // namespace bnbstab
