// The libFuzzer target of the compiled checker; scripts/fuzz_checker builds and runs it. Besides what the sanitizers
// find, it aborts if a proof yields less than the optimum of a small graph, or more than its chromatic number.
//
// An input is a byte of flags, and then, if a flag says so, DIMACS text, a zero byte and a decompressed certificate.
// Otherwise the rest is a byte n, n weights in LEB128, one bit for each pair of vertices, and such a certificate.
// The certificates within that of a colouring are decompressed too. corpus.py writes and reads this layout.
#include <cstdlib>
#include <cstring>
#include <random>
#include <sstream>

#include "../../checker/colouring/check.hpp"
#include "../../checker/question.hpp"

extern "C" size_t LLVMFuzzerMutate(std::uint8_t* data, size_t size, size_t max_size);

namespace {

using namespace checker;

enum Flags { complement_flag = 1, threads_flag = 2, dimacs_flag = 4, colouring_flag = 8 };

constexpr size_t max_brute_force_vertices = 32;
constexpr size_t max_coloured_vertices = 14;
constexpr size_t max_dimacs_vertices = 200;

struct TookTooLong {};  // the format does not cap time

class MemoryHost final : public Host {
public:
    explicit MemoryHost(std::string content) : whole_(std::move(content)), content_(whole_) {}

    // Each chunk is an allocation of its own, so that the sanitizer sees a read past it or after it.
    std::string_view read() override {
        const std::string_view next = content_.substr(0, chunk_bytes);
        content_.remove_prefix(next.size());
        chunk_ = std::vector<char>(next.begin(), next.end());
        return {chunk_.data(), chunk_.size()};
    }

    void report(uint64_t) override {
        if (++reports_ > max_reports)
            throw TookTooLong();
    }

    std::unique_ptr<Host> nested(std::string packed) override { return std::make_unique<MemoryHost>(packed); }

private:
    static constexpr size_t chunk_bytes = 251;
    static constexpr int max_reports = 3;

    std::string whole_;
    std::string_view content_;
    std::vector<char> chunk_;
    int reports_ = 0;
};

struct Weighted {
    GraphPointer graph;
    Weights weights;
};

// Takes the graph off the front of the input.
Weighted take_graph(std::string_view& input, bool complement) {
    require(!input.empty(), "no graph");
    const size_t n = static_cast<unsigned char>(input[0]);
    input.remove_prefix(1);
    Weights weights;
    Int128 total = 0;
    while (weights.size() < n) {
        weights.push_back(Numbers(input).next());
        total += weights.back();
        while (input[0] & 0x80)
            input.remove_prefix(1);
        input.remove_prefix(1);
    }
    const size_t pair_bytes = (n * (n - 1) / 2 + 7) / 8;
    require(total <= max_entry && pair_bytes <= input.size(), "no graph");
    std::vector<size_t> starts{0};
    Vertices heads;
    for (size_t tail = 0; tail < n; ++tail) {
        for (size_t head = 0; head < n; ++head) {
            const size_t pair = std::max(tail, head) * (std::max(tail, head) - 1) / 2 + std::min(tail, head);
            if (head != tail && input[pair / 8] >> pair % 8 & 1)
                heads.push_back(Vertex(head));
        }
        starts.push_back(heads.size());
    }
    input.remove_prefix(pair_bytes);
    return {std::make_shared<Graph>(std::move(starts), std::move(heads), complement), std::move(weights)};
}

// Whether some stable set of the free vertices weighs more than the bound.
bool exceeds(const Weighted& instance, uint64_t free, int64_t bound) {
    int64_t total = 0;
    for (uint64_t rest = free; rest != 0; rest &= rest - 1)
        total += instance.weights[std::countr_zero(rest)];
    if (bound < 0 || total <= bound)
        return bound < 0;
    const int vertex = std::countr_zero(free);
    free &= free - 1;
    uint64_t compatible = 0;
    for (uint64_t rest = free; rest != 0; rest &= rest - 1)
        compatible |= instance.graph->adjacent(vertex, std::countr_zero(rest)) ? 0 : rest & -rest;
    return exceeds(instance, compatible, bound - instance.weights[vertex]) ||
           (compatible != free && exceeds(instance, free, bound));
}

// Whether the colours so far, of which `used` differ, extend to the whole graph within k.
bool has_colouring(const Graph& graph, std::vector<int> colours, int used, int64_t k) {
    if (colours.size() == graph.size())
        return true;
    const size_t vertex = colours.size();
    colours.push_back(0);
    for (int colour = 0; colour <= used && colour < k; ++colour) {
        bool fits = true;
        for (size_t other = 0; other < vertex; ++other)
            fits = fits && !(colours[other] == colour && graph.adjacent(vertex, other));
        colours.back() = colour;
        if (fits && has_colouring(graph, colours, std::max(used, colour + 1), k))
            return true;
    }
    return false;
}

void run(int flags, std::string_view input) {
    if (flags & dimacs_flag) {
        const size_t end = std::min(input.find('\0'), input.size());
        std::istringstream text{std::string(input.substr(0, end))};
        const Instance instance = DimacsReader::read(text, flags & complement_flag, max_dimacs_vertices);
        const std::string certificate(input.substr(std::min(end + 1, input.size())));
        MemoryHost first(certificate), host(certificate);
        answer(instance, {}, *Reader(first, Limits(instance.graph->size(), 0)).next(), host, 1);
        return;
    }
    const Weighted instance = take_graph(input, flags & complement_flag);
    MemoryHost host{std::string(input)};
    if (flags & colouring_flag) {
        const int64_t needed = check_colouring(instance.graph, host, 1).yielded;
        const size_t order = instance.graph->size();
        if (needed > 0 && order <= max_coloured_vertices && has_colouring(*instance.graph, {}, 0, needed - 1))
            std::abort();
        return;
    }
    const Claim claim = check(instance.graph, instance.weights, host, flags & threads_flag ? 2 : 1);
    const size_t n = instance.weights.size();
    if (n <= max_brute_force_vertices &&
        exceeds(instance, (uint64_t{1} << n) - 1, claim.yielded.clamped(-1, max_entry)))
        std::abort();
}

// Mutates one payload and corrects its stated length, which plain mutation would hardly ever do.
bool mutate_payload(std::string& input, std::minstd_rand& random) {
    constexpr std::string_view key = "\"payload\":";
    constexpr size_t growth = 16;
    const size_t found = input.find(key, random() % (input.size() + 1));
    const size_t newline = input.find('\n', found);
    if (newline == input.npos)
        return false;
    const size_t digits = found + key.size();
    size_t length = 0;
    const size_t digit_count = std::from_chars(&input[digits], &input[newline], length).ptr - &input[digits];
    std::string payload = input.substr(newline + 1, length);
    length = payload.size();
    payload.resize(length + growth);
    payload.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(payload.data()), length, payload.size()));
    input.replace(newline + 1, length, payload);
    input.replace(digits, digit_count, std::to_string(payload.size()));
    return true;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
    try {
        if (size > 0)
            run(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
    } catch (const Located&) {
    } catch (const Rejected&) {  // of the graph
    } catch (const TookTooLong&) {
    }
    return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(std::uint8_t* data, size_t size, size_t max_size, unsigned seed) {
    std::minstd_rand random(seed);
    std::string input(reinterpret_cast<const char*>(data), size);
    if (random() % 2 == 0 || !mutate_payload(input, random) || input.size() > max_size)
        return LLVMFuzzerMutate(data, size, max_size);
    std::memcpy(data, input.data(), input.size());
    return input.size();
}
