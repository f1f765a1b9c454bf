#include "bounds/cuts/cut.hpp"

#include <algorithm>
#include <cmath>

namespace bnbstab {

Inequality Inequality::rank(std::vector<int> vertices, double rhs) {
    std::sort(vertices.begin(), vertices.end());
    Inequality inequality{{}, rhs};
    inequality.terms.reserve(vertices.size());
    for (int v : vertices)
        inequality.terms.push_back({v, 1});
    return inequality;
}

double Inequality::norm() const {
    double squares = rhs * rhs;
    for (const Term& term : terms)
        squares += term.coefficient * term.coefficient;
    return std::sqrt(squares);
}

Cut Cut::product(std::string family, Inequality left, Inequality right) {
    return {Kind::product, std::move(family), std::move(left), std::move(right), {}};
}

Cut Cut::split(std::string family, Inequality form) {
    return {Kind::split, std::move(family), std::move(form), {}, {}};
}

Cut Cut::local(std::string family, Row row) {
    return {Kind::local, std::move(family), {}, {}, std::move(row)};
}

Row Cut::linearised() const {
    if (kind == Kind::local || kind == Kind::equation)
        return row;
    const std::vector<Term>& other = kind == Kind::split ? left.terms : right.terms;
    const double other_rhs = kind == Kind::split ? left.rhs + 1 : right.rhs;
    Row out{{}, left.rhs * other_rhs};
    out.entries.reserve((left.terms.size() + 1) * (other.size() + 1));
    if (other_rhs != 0)
        for (const Term& a : left.terms)
            out.entries.push_back({a.vertex, a.vertex, other_rhs * a.coefficient});
    for (const Term& b : other) {
        if (left.rhs != 0)
            out.entries.push_back({b.vertex, b.vertex, left.rhs * b.coefficient});
        for (const Term& a : left.terms)
            out.entries.push_back(
                {std::min(a.vertex, b.vertex), std::max(a.vertex, b.vertex), -a.coefficient * b.coefficient});
    }
    return out;
}

Cut Cut::renumbered(const std::vector<int>& position) const {
    Cut cut = *this;
    for (Inequality* factor : {&cut.left, &cut.right}) {
        for (Term& term : factor->terms)
            term.vertex = position[term.vertex];
        std::erase_if(factor->terms, [](const Term& term) { return term.vertex < 0; });
        std::ranges::sort(factor->terms, {}, &Term::vertex);
    }
    for (Entry& entry : cut.row.entries) {
        const auto [row, column] = std::minmax(position[entry.row], position[entry.column]);
        entry = {row, column, entry.coefficient};
    }
    std::erase_if(cut.row.entries, [](const Entry& entry) { return entry.row < 0 || entry.column < 0; });
    return cut;
}

}  // namespace bnbstab
