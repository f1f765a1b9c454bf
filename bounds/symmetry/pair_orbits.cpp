#include "bounds/symmetry/pair_orbits.hpp"

#include <cmath>
#include <stdexcept>

#include "common/random.hpp"

namespace bnbstab {
namespace {

// A random element of a stabiliser joins two unfinished cells at least every other time. Cells that stay apart by
// mischance cost speed only: each still lies within a true one.
constexpr size_t fruitless_trials = 32;

class Cells {
public:
    explicit Cells(int size) : parent_(first_vertices(size)) {}

    // The least member of the class.
    int find(int item) {
        while (parent_[item] != item)
            item = parent_[item] = parent_[parent_[item]];
        return item;
    }

    bool join(int a, int b) {
        a = find(a);
        b = find(b);
        parent_[std::max(a, b)] = std::min(a, b);
        return a != b;
    }

private:
    std::vector<int> parent_;
};

void map_points(const Permutation& permutation, std::span<int> points) {
    for (int& point : points)
        point = permutation[point];
}

}  // namespace

// Product replacement, with random subproducts so that even a great many generators are mixed in at once.
class PairOrbits::RandomElements {
public:
    explicit RandomElements(const std::vector<Permutation>& generators) : slots_(generators) {
        slots_.resize(generators.size() + spare_slots, first_vertices(int(generators[0].size())));
    }

    const Permutation& operator[](size_t number) {
        while (drawn_.size() <= number + warm_up)
            draw();
        return drawn_[number + warm_up];
    }

private:
    static constexpr size_t spare_slots = 4, warm_up = 24;

    void draw() {
        const size_t replaced = random_.below(slots_.size());
        for (size_t slot = 0; slot < slots_.size(); ++slot)
            if (slot != replaced && random_.below(2))
                map_points(slots_[slot], slots_[replaced]);
        drawn_.push_back(drawn_.empty() ? slots_[replaced] : drawn_.back());
        map_points(slots_[replaced], drawn_.back());
    }

    std::vector<Permutation> slots_, drawn_;
    Random random_{0};
};

PairOrbits::PairOrbits(int n, const std::vector<int>& generators, const Stop& stop) : order(n + 1) {
    for (size_t first = 0; n > 0 && first + n <= generators.size(); first += n) {
        Permutation image(order), inverse(order);
        for (int v = 0; v < n; ++v) {
            image[v + 1] = generators[first + v] + 1;
            if (image[v + 1] < 1 || image[v + 1] > n || inverse[image[v + 1]])
                throw std::invalid_argument("a generator is not a permutation");
            inverse[image[v + 1]] = v + 1;
        }
        generators_.push_back(std::move(image));
        inverses_.push_back(std::move(inverse));
    }
    if (is_trivial()) {
        orbit_of = first_vertices(order);
        for (int row = 0; row < order; ++row) {
            rows.insert(rows.end(), order - row, row);
            columns.insert(columns.end(), orbit_of.begin() + row, orbit_of.end());
        }
        counts.assign(size(), 1);
        return;
    }
    find_orbits();
    RandomElements random(generators_);
    for (int number = 0; number < int(orbits.size()); ++number) {
        stop.check();
        find_cells(orbits[number], random);
        number_variables(number);
    }
}

// Each orbit gets a breadth-first tree, for short paths. Its members are listed depth first, for short moves.
void PairOrbits::find_orbits() {
    orbit_of.assign(order, -1);
    reached_by_.assign(order, -1);
    depth_.assign(order, 0);
    for (int root = 0; root < order; ++root) {
        if (orbit_of[root] >= 0)
            continue;
        orbit_of[root] = int(orbits.size());
        std::vector<int> queue{root};
        for (size_t next = 0; next < queue.size(); ++next)
            for (int g = 0; g < int(generators_.size()); ++g)
                if (const int image = generators_[g][queue[next]]; orbit_of[image] < 0) {
                    orbit_of[image] = orbit_of[root];
                    reached_by_[image] = g;
                    depth_[image] = depth_[queue[next]] + 1;
                    queue.push_back(image);
                }
        std::vector<int>& members = orbits.emplace_back().members;
        for (std::vector<int> stack{root}; !stack.empty();) {
            members.push_back(stack.back());
            stack.pop_back();
            for (int g = 0; g < int(generators_.size()); ++g)
                if (const int image = generators_[g][members.back()]; reached_by_[image] == g)
                    stack.push_back(image);
        }
    }
}

// Applies the permutation that takes `member` along its tree to the root.
void PairOrbits::pull_back(int member, std::span<int> points) const {
    while (reached_by_[member] >= 0) {
        const Permutation& inverse = inverses_[reached_by_[member]];
        map_points(inverse, points);
        member = inverse[member];
    }
}

// Schreier's lemma gives the stabiliser's generators: all of them if they are few, and otherwise random ones.
void PairOrbits::find_cells(Orbit& orbit, RandomElements& random) const {
    Cells cells(order);
    const auto stabilise_and_join = [&](Permutation element) {
        pull_back(element[orbit.members[0]], element);
        bool joined = false;
        for (int point = 0; point < order; ++point)
            joined |= element[point] != point && cells.join(point, element[point]);
        return joined;
    };
    if (orbit.members.size() == 1) {
        for (int point = 0; point < order; ++point)
            cells.join(point, orbits[orbit_of[point]].members[0]);
    } else if (orbit.members.size() * generators_.size() <= fruitless_trials) {
        for (int member : orbit.members) {
            Permutation back = first_vertices(order), forth(order);
            pull_back(member, back);
            for (int g = 0; g < int(generators_.size()); ++g) {
                if (reached_by_[generators_[g][member]] == g)
                    continue;  // an edge of the tree gives the identity
                for (int point = 0; point < order; ++point)
                    forth[back[point]] = generators_[g][point];
                stabilise_and_join(forth);
            }
        }
    } else {
        for (size_t trial = 0, fruitless = 0; fruitless < fruitless_trials; ++trial)
            fruitless = stabilise_and_join(random[trial]) ? 0 : fruitless + 1;
    }
    orbit.cell.assign(order, -1);
    int count = 0;
    for (const Orbit& other : orbits)
        for (int point : other.members) {
            int& cell = orbit.cell[cells.find(point)];
            if (cell < 0)
                cell = count++;
            orbit.cell[point] = cell;
        }
    orbit.variable.assign(count, -1);
}

int PairOrbits::add_variable(int point, int other) {
    rows.push_back(std::min(point, other));
    columns.push_back(std::max(point, other));
    counts.push_back(0);
    return int(size()) - 1;
}

void PairOrbits::number_variables(int number) {
    Orbit& orbit = orbits[number];
    const int root = orbit.members[0];
    for (int other = number; other < int(orbits.size()); ++other) {
        orbit.first_variable.push_back(int(size()));
        for (int point : orbits[other].members) {
            int& variable = orbit.variable[orbit.cell[point]];
            if (variable < 0 && other == number) {  // the pair the other way round has the same variable
                int mirror[] = {root};
                pull_back(point, mirror);
                variable = orbit.variable[orbit.cell[mirror[0]]];
            }
            if (variable < 0)
                variable = add_variable(root, point);
            const bool met_twice = other == number && point != root;
            counts[variable] += double(orbit.members.size()) / (met_twice ? 2 : 1);
        }
    }
    orbit.first_variable.push_back(int(size()));
}

// Up the tree from one member, and down to the next, which is a child of one of its ancestors.
void PairOrbits::move_row(int from, int to, std::vector<int>& cells, std::vector<int>& spare) const {
    if (from == to)
        return;
    const auto permute = [&](const Permutation& source) {
        for (int point = 0; point < order; ++point)
            spare[point] = cells[source[point]];
        cells.swap(spare);
    };
    while (depth_[from] >= depth_[to]) {
        permute(generators_[reached_by_[from]]);
        from = inverses_[reached_by_[from]][from];
    }
    permute(inverses_[reached_by_[to]]);
}

PairOrbits::Index PairOrbits::index() const {
    if (is_trivial())
        return {order, nullptr};
    std::call_once(table_is_built_, [&] {
        table_.resize(size_t(order) * order);
        for (const Orbit& orbit : orbits)
            for_each_row(orbit, Stop(INFINITY), [&](int member, const std::vector<int>& cells) {
                for (int point = 0; point < order; ++point)
                    if (orbit_of[point] >= orbit_of[member])
                        table_[size_t(member) * order + point] = table_[size_t(point) * order + member] =
                            orbit.variable[cells[point]];
            });
    });
    return {order, table_.data()};
}

size_t PairOrbits::diagonal(int point) const {
    return is_trivial() ? packed_index(order, point, point) : size_t(orbits[orbit_of[point]].first_variable[0]);
}

size_t PairOrbits::border(int point) const {
    return size_t(orbit_of[point]);
}

size_t PairOrbits::bytes() const {
    const size_t table = is_trivial() ? 0 : size_t(order) * (order + 2 * orbits.size());
    return size() * (2 * sizeof(int) + sizeof(double)) + table * sizeof(int);
}

std::vector<Permutation> PairOrbits::elements(size_t limit) const {
    std::vector<Permutation> found{first_vertices(order)};
    for (size_t next = 0; next < found.size() && found.size() <= limit; ++next)
        for (size_t g = 0; g < generators_.size() && found.size() <= limit; ++g) {
            Permutation product = found[next];
            map_points(generators_[g], product);
            if (std::find(found.begin(), found.end(), product) == found.end())
                found.push_back(std::move(product));
        }
    if (found.size() > limit) {
        RandomElements random(generators_);
        found.resize(limit);
        for (size_t number = 1; number < limit; ++number)
            found[number] = random[number];
    }
    return found;
}

}  // namespace bnbstab
