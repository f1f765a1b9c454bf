#include "bounds/symmetry/block_map.hpp"

#include <limits>
#include <stdexcept>

#include "common/random.hpp"

namespace bnbstab {
namespace {

constexpr Work tile_work = 6, entry_work = 1, coefficients_a_work = 3;

}  // namespace

// The columns that live on one orbit, block by block.
struct BlockMap::OrbitColumns {
    std::vector<int> block, place;  // of each column; `place` is within the block
    std::vector<double> values;     // a row for each member

    size_t width() const { return block.size(); }
};

BlockMap::BlockMap(std::shared_ptr<const PairOrbits> given, const Basis& basis, const Stop& stop)
    : pairs(std::move(given)), copies_(basis.copies) {
    const std::vector<OrbitColumns> columns = sort_columns(basis);
    size_t longest_sum = 0;
    double largest_square = 0;
    for (int number = 0; number < int(columns.size()); ++number) {
        strips_.push_back(make_strip(number, columns, stop));
        const size_t members = pairs->orbits[number].members.size(), width = columns[number].width();
        for (const Tile& tile : strips_.back().tiles)
            longest_sum = std::max(longest_sum, members + tile.entries);
        for (size_t column = 0; column < width; ++column) {
            double square = 0;
            for (size_t member = 0; member < members; ++member)
                square += std::pow(columns[number].values[member * width + column], 2);
            largest_square = std::max(largest_square, square);
        }
    }
    // A term passes through sums over two orbits and over a tile's entries, and a few products. By Cauchy and Schwarz,
    // the absolute terms of one block entry make a matrix of norm at most twice the product of its columns' norms.
    constexpr size_t products = 16;
    error_factor_ = 4 * double(2 * longest_sum + products) * std::numeric_limits<double>::epsilon() * largest_square;
}

std::vector<BlockMap::OrbitColumns> BlockMap::sort_columns(const Basis& basis) {
    const auto& orbits = pairs->orbits;
    const int count = int(basis.block.size());
    std::vector<size_t> first_value{0};
    std::vector<int> place;
    orders.assign(copies_.size(), 0);
    for (int column = 0; column < count; ++column) {
        first_value.push_back(first_value.back() + orbits.at(basis.orbit.at(column)).members.size());
        place.push_back(orders.at(basis.block[column])++);
    }
    starts = {0};
    for (int order : orders)
        starts.push_back(starts.back() + packed_size(order));
    const bool positive = std::ranges::all_of(copies_, [](double copies) { return copies > 0; });
    if (first_value.back() != basis.values.size() || !positive || std::ranges::count(orders, 0) || starts.back() >> 32)
        throw std::invalid_argument("the basis does not fit the orbits");

    std::vector<int> by_block = first_vertices(count);
    std::stable_sort(by_block.begin(), by_block.end(), [&](int a, int b) { return basis.block[a] < basis.block[b]; });
    std::vector<std::vector<int>> on_orbit(orbits.size());
    for (int column : by_block)
        on_orbit[basis.orbit[column]].push_back(column);
    std::vector<OrbitColumns> sorted(orbits.size());
    for (size_t number = 0; number < orbits.size(); ++number) {
        for (int column : on_orbit[number]) {
            sorted[number].block.push_back(basis.block[column]);
            sorted[number].place.push_back(place[column]);
        }
        for (size_t member = 0; member < orbits[number].members.size(); ++member)
            for (int column : on_orbit[number])
                sorted[number].values.push_back(basis.values[first_value[column] + member]);
    }
    return sorted;
}

// Every coefficient is a plain sum over all pairs of its orbit, so that nothing is assumed about the columns.
BlockMap::Strip BlockMap::make_strip(int number, const std::vector<OrbitColumns>& columns, const Stop& stop) const {
    const PairOrbits::Orbit& orbit = pairs->orbits[number];
    const OrbitColumns& own = columns[number];
    Strip strip{orbit.first_variable[0], {}, {}, {}};
    std::vector<std::pair<int, int>> factors;  // of each entry: a column here and one on the other orbit
    size_t size = 0;
    for (size_t other = number; other < columns.size(); ++other) {
        const OrbitColumns& theirs = columns[other];
        const size_t before = factors.size();
        for (size_t i = 0, first = 0; i < own.width(); ++i) {
            const int block = own.block[i];
            while (first < theirs.width() && theirs.block[first] < block)
                ++first;
            for (size_t j = &theirs == &own ? i : first; j < theirs.width() && theirs.block[j] == block; ++j) {
                const auto [row, column] = std::minmax(own.place[i], theirs.place[j]);
                strip.entries.push_back(uint32_t(starts[block] + packed_index(orders[block], row, column)));
                factors.emplace_back(int(i), int(j));
            }
        }
        const int variables = orbit.first_variable[other - number + 1] - orbit.first_variable[other - number];
        strip.tiles.push_back({variables, int(factors.size() - before)});
        size += variables * (factors.size() - before);
    }
    strip.coefficients.resize(size);

    std::vector<double> sums;  // of the other orbit's columns, over the points that have each variable with the member
    const double* mine = own.values.data();
    pairs->for_each_row(orbit, stop, [&](int, const std::vector<int>& cells) {
        double* coefficient = strip.coefficients.data();
        const std::pair<int, int>* factor = factors.data();
        for (size_t t = 0; t < strip.tiles.size(); ++t) {
            const size_t width = columns[number + t].width();
            const double* values = columns[number + t].values.data();
            sums.assign(strip.tiles[t].variables * width, 0);
            for (int point : pairs->orbits[number + t].members) {
                double* sum = sums.data() + (orbit.variable[cells[point]] - orbit.first_variable[t]) * width;
                for (size_t j = 0; j < width; ++j)
                    sum[j] += values[j];
                values += width;
            }
            for (int variable = 0; variable < strip.tiles[t].variables; ++variable)
                for (int entry = 0; entry < strip.tiles[t].entries; ++entry)
                    *coefficient++ += mine[factor[entry].first] * sums[variable * width + factor[entry].second];
            factor += strip.tiles[t].entries;
        }
        mine += own.width();
    });

    double* coefficient = strip.coefficients.data();
    const double* count = pairs->counts.data() + strip.first_variable;
    for (const Tile& tile : strip.tiles)
        for (int variable = 0; variable < tile.variables; ++variable) {
            const double scale = 1 / std::sqrt(*count++);
            for (int entry = 0; entry < tile.entries; ++entry)
                *coefficient++ *= scale;
        }
    return strip;
}

void BlockMap::to_blocks(std::span<const double> matrix, std::span<double> blocks, Crew& crew) const {
    crew.for_each(strips_.size(), [&](size_t number) {
        const Strip& strip = strips_[number];
        const double *values = matrix.data() + strip.first_variable, *coefficients = strip.coefficients.data();
        const uint32_t* entries = strip.entries.data();
        for (const auto [variables, count] : strip.tiles) {
            for (int entry = 0; entry < count; ++entry) {
                double sum = 0;
                for (int variable = 0; variable < variables; ++variable)
                    sum += coefficients[variable * count + entry] * values[variable];
                blocks[*entries++] = sum;
            }
            values += variables;
            coefficients += variables * count;
        }
    });
}

// An entry off the diagonal stands for two in a trace product, both in the blocks and in the matrix.
void BlockMap::from_blocks(std::span<double> blocks, std::span<double> matrix, Crew& crew) const {
    crew.for_each(orders.size(), [&](size_t block) {
        for (size_t p = starts[block]; copies_[block] != 1 && p < starts[block + 1]; ++p)
            blocks[p] *= copies_[block];
        for (int i = 0; i < orders[block]; ++i)
            blocks[starts[block] + packed_index(orders[block], i, i)] /= 2;
    });
    crew.for_each(strips_.size(), [&](size_t number) {
        const Strip& strip = strips_[number];
        const double* coefficient = strip.coefficients.data();
        const uint32_t* entries = strip.entries.data();
        double* value = matrix.data() + strip.first_variable;
        for (const auto [variables, count] : strip.tiles) {
            for (int variable = 0; variable < variables; ++variable) {
                double sum = 0;
                for (int entry = 0; entry < count; ++entry)
                    sum += *coefficient++ * blocks[entries[entry]];
                *value++ = sum;
            }
            entries += count;
        }
        matrix[strip.first_variable] *= 2;  // the orbit's diagonal
    });
}

double BlockMap::rounding(std::span<const double> blocks) const {
    double magnitude = 0;
    for (size_t block = 0; block < orders.size(); ++block)
        for (size_t p = starts[block]; p < starts[block + 1]; ++p)
            magnitude += copies_[block] * std::abs(blocks[p]);
    return error_factor_ * magnitude;
}

double BlockMap::defect() const {
    Random random(0);
    Crew alone;
    std::vector<double> matrix(pairs->size()), image(matrix.size()), blocks(starts.back());
    for (double& value : matrix)
        value = 2 * random.uniform() - 1;
    to_blocks(matrix, blocks, alone);
    from_blocks(blocks, image, alone);
    double error = 0, norm = 0;
    for (size_t p = 0; p < matrix.size(); ++p) {
        error += (image[p] - matrix[p]) * (image[p] - matrix[p]);
        norm += matrix[p] * matrix[p];
    }
    return std::sqrt(error / norm);
}

BlockMap::Triplets BlockMap::triplets() const {
    Triplets found;
    for (const Strip& strip : strips_) {
        found.coefficients.insert(found.coefficients.end(), strip.coefficients.begin(), strip.coefficients.end());
        const uint32_t* entries = strip.entries.data();
        int variable = strip.first_variable;
        for (const auto [variables, count] : strip.tiles) {
            for (const int end = variable + variables; variable < end; ++variable) {
                found.entries.insert(found.entries.end(), entries, entries + count);
                found.variables.insert(found.variables.end(), count, variable);
            }
            entries += count;
        }
    }
    return found;
}

Work BlockMap::work() const {
    Work work = 0;
    for (const Strip& strip : strips_)
        work += tile_work * Work(strip.tiles.size()) + entry_work * Work(strip.entries.size()) +
                Work(strip.coefficients.size()) / coefficients_a_work;
    return work;
}

}  // namespace bnbstab
