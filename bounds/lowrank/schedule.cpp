#include "bounds/lowrank/schedule.hpp"

namespace bnbstab {
namespace {

constexpr int64_t least_job = 1024, largest_job = 16384;  // entries of the pattern
constexpr int64_t jobs_wanted = 128;
constexpr size_t least_jobs_a_phase = 5;
constexpr int unassigned = -1;

using Regions = std::vector<Vertices>;

// Each grows breadth first, from a seed that borders the earlier ones where there is one.
Regions grow_regions(const Pattern& pattern, int64_t size, Vertices& region_of) {
    region_of.assign(pattern.order(), unassigned);
    Regions regions;
    Vertices seeds;
    for (int next_seed = 0, root = 0; root < pattern.order();) {
        const int seed = next_seed < int(seeds.size()) ? seeds[next_seed++] : root++;
        if (region_of[seed] != unassigned)
            continue;
        Vertices& members = regions.emplace_back();
        int64_t filled = 0;
        const auto claim = [&](int v) {
            region_of[v] = int(regions.size()) - 1;
            members.push_back(v);
            filled += pattern.length(v) + 1;
        };
        claim(seed);
        for (size_t next = 0; next < members.size(); ++next)
            for (const int other : pattern.row(members[next]))
                if (region_of[other] == unassigned)
                    filled < size ? claim(other) : seeds.push_back(other);
    }
    return regions;
}

// The regions of each colour, by a greedy colouring in which neighbouring regions differ.
std::vector<Vertices> colour_classes(const Pattern& pattern, const Regions& regions, const Vertices& region_of) {
    const int count = int(regions.size());
    Vertices colour(count, count), last_barred_for(count + 1, unassigned);
    std::vector<Vertices> classes;
    for (int region = 0; region < count; ++region) {
        for (const int v : regions[region])
            for (const int other : pattern.row(v))
                last_barred_for[colour[region_of[other]]] = region;
        for (colour[region] = 0; last_barred_for[colour[region]] == region;)
            ++colour[region];
        classes.resize(std::max<size_t>(classes.size(), colour[region] + 1));
        classes[colour[region]].push_back(region);
    }
    return classes;
}

}  // namespace

Schedule::Schedule(const Pattern& pattern) {
    const auto entries = int64_t(pattern.columns.size());
    const int64_t job_size = std::clamp(entries / jobs_wanted, least_job, largest_job);
    Vertices region_of;
    Regions regions = grow_regions(pattern, job_size, region_of);
    std::vector<Vertices> classes = colour_classes(pattern, regions, region_of);
    if (classes.size() * least_jobs_a_phase > size_t(entries / job_size)) {  // most regions touch each other
        regions = grow_regions(pattern, 0, region_of);
        classes = colour_classes(pattern, regions, region_of);
    }
    for (const Vertices& members : classes) {
        int64_t size = 0;
        for (const int region : members) {
            for (const int v : regions[region]) {
                vertices.push_back(v);
                size += pattern.length(v) + 1;
            }
            if (size < job_size && region != members.back())
                continue;
            // Loops of equal length in a row spare the processor most of its wrong guesses.
            std::stable_sort(vertices.begin() + ptrdiff_t(job_starts.back()), vertices.end(),
                             [&](int a, int b) { return pattern.length(a) < pattern.length(b); });
            job_starts.push_back(vertices.size());
            size = 0;
        }
        phase_starts.push_back(job_starts.size() - 1);
    }
}

}  // namespace bnbstab
