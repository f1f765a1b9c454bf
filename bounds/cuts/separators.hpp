#pragma once

#include "bounds/cuts/pool.hpp"
#include "bounds/cuts/round.hpp"

namespace bnbstab {

// The pool's inequalities times x_k and 1 − x_k. These imply the inequalities themselves.
Cuts vertex_products(Round& round, Pool& pool, const std::string& family);

// The pool's inequalities times each other.
Cuts pair_products(Round& round, Pool& pool, const std::string& family);

// X_ij + X_ik ≤ x_i + X_jk and x_i + x_j + x_k ≤ 1 + X_ij + X_ik + X_jk.
Cuts triangles(Round& round);

// x(I) ≤ 1 + Σ X_ij on the sets I whose inequality in the pool is x(I) ≤ 2.
Cuts rank_two_splits(Round& round, const Pool& pool, const std::string& family);

// On 5-cycles: the cut above, or Σ X_ij ≤ 2 for colouring matrices when the round is homogeneous.
Cuts pentagons(Round& round);

// These add inequalities to the pool that a conditional point of the round violates.
void find_cliques(Round& round, Pool& pool);
void find_odd_cycles(Round& round, Pool& pool);
void find_odd_antiholes(Round& round, Pool& pool);

// Adds cliques whose product with a clique of the pool is violated.
void find_clique_partners(Round& round, Pool& pool);

}  // namespace bnbstab
