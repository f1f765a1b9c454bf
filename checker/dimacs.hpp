// A strict reader of DIMACS text, for the stand-alone program. It refuses whatever it could misread.
#pragma once

#include <charconv>
#include <istream>

#include "graph.hpp"

namespace checker {

struct Instance {
    GraphPointer graph;
    Weights weights;          // the exact weights times their least common denominator
    int64_t denominator = 1;  // which divides 10^18
};

class DimacsReader {
public:
    static constexpr int64_t decimal_scale = 1'000'000'000'000'000'000;

    // Throws Rejected, with the line where there is one.
    static Instance read(std::istream& input, bool complement, bool unweighted, size_t max_vertices = 50'000'000) {
        DimacsReader reader;
        std::string line;
        for (size_t number = 1; std::getline(input, line); ++number) {
            try {
                reader.read_line(line, max_vertices);
            } catch (const Rejected& fault) {
                reject("line ", number, ": ", fault.what());
            }
        }
        require(!input.bad(), "the file cannot be read");
        require(reader.has_header_, "there is no line \"p edge n m\"");
        Instance instance;
        instance.graph = reader.graph(complement);
        if (unweighted)
            instance.weights.assign(reader.lists_.size(), 1);
        else
            reader.scale_weights(instance);
        return instance;
    }

private:
    static constexpr size_t max_edges = 200'000'000;
    static constexpr Int128 unset = -1;

    void read_line(std::string_view line, size_t max_vertices) {
        rest_ = line;
        const std::string_view kind = word();
        if (kind.empty() || kind[0] == 'c')
            return;
        if (kind == "p" && !has_header_) {
            const std::string_view name = word();
            require(name == "edge" || name == "edges" || name == "col" || name == "clq", "this is not \"p edge n m\"");
            lists_.resize(whole_number(word(), 0, max_vertices));
            weights_.resize(lists_.size(), unset);
            stated_edges_ = whole_number(word(), 0, 2 * max_edges);
            has_header_ = true;
        } else if (kind == "e" && has_header_) {
            const Vertex first = vertex();
            const Vertex second = vertex();
            require(++edge_lines_ <= max_edges, "there are more than ", max_edges, " edges");
            if (first != second) {
                lists_[first].push_back(second);
                lists_[second].push_back(first);
            }
        } else {
            require(kind == "n" && has_header_, "a line that starts with ", quoted(kind), " cannot come here");
            Int128& weight = weights_[vertex()];
            require(weight == unset, "this vertex has a weight already");
            weight = scaled_decimal(word());
        }
        require(word().empty(), "the line has too many fields");
    }

    std::string_view word() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r"), rest_.size()));
        const std::string_view found = rest_.substr(0, rest_.find_first_of(" \t\r"));
        rest_.remove_prefix(found.size());
        return found;
    }

    static uint64_t whole_number(std::string_view text, uint64_t low, uint64_t high) {
        uint64_t value = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        require(error == std::errc() && end == text.data() + text.size() && value >= low && value <= high, quoted(text),
                " is not a whole number from ", low, " to ", high);
        return value;
    }

    Vertex vertex() { return Vertex(whole_number(word(), 1, lists_.size()) - 1); }

    // The number times 10^18, or 0 if it is negative.
    static Int128 scaled_decimal(std::string_view text) {
        const bool negative = text.starts_with('-');
        text.remove_prefix(negative);
        const size_t point = std::min(text.find('.'), text.size());
        Int128 value = Int128(whole_number(text.substr(0, point), 0, max_entry)) * decimal_scale;
        int64_t place = decimal_scale;
        for (const char digit : text.substr(std::min(point + 1, text.size()))) {
            place /= 10;
            require(digit >= '0' && digit <= '9' && place > 0, quoted(text), " is not a decimal of at most 18 places");
            value += (digit - '0') * place;
        }
        return negative ? 0 : value;
    }

    GraphPointer graph(bool complement) {
        size_t arcs = 0;
        for (Vertices& list : lists_) {
            std::sort(list.begin(), list.end());
            list.erase(std::unique(list.begin(), list.end()), list.end());
            arcs += list.size();
        }
        // Some published files count each edge twice.
        require(stated_edges_ <= edge_lines_ || stated_edges_ == arcs, "the file states ", stated_edges_,
                " edges and has ", edge_lines_, ", so it may be cut off");
        std::vector<size_t> starts{0};
        Vertices heads;
        heads.reserve(arcs);
        for (const Vertices& list : lists_) {
            heads.insert(heads.end(), list.begin(), list.end());
            starts.push_back(heads.size());
        }
        return std::make_shared<Graph>(std::move(starts), std::move(heads), complement);
    }

    void scale_weights(Instance& instance) {
        std::replace(weights_.begin(), weights_.end(), unset, Int128{decimal_scale});
        int64_t common = decimal_scale;
        for (const Int128 weight : weights_)
            common = std::gcd(common, int64_t(weight % decimal_scale));
        instance.denominator = decimal_scale / common;
        Int128 total = 0;
        for (const Int128 weight : weights_) {
            total += weight / common;
            require(total <= max_entry, "the weights, as exact integers, sum to 2^62 or more");
            instance.weights.push_back(int64_t(weight / common));
        }
    }

    std::string_view rest_;
    bool has_header_ = false;
    size_t stated_edges_ = 0;
    size_t edge_lines_ = 0;
    std::vector<Vertices> lists_;
    std::vector<Int128> weights_;  // times 10^18
};

}  // namespace checker
