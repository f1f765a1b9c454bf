// A strict reader of DIMACS text, for the stand-alone program. It refuses whatever it could misread.
#pragma once

#include <charconv>
#include <istream>
#include <map>

#include "graph.hpp"

namespace checker {

// The number is `digits` times ten to the `exponent`.
struct Decimal {
    std::string digits = "1";
    int exponent = 0;
    bool is_negative = false;
};

struct Instance {
    GraphPointer graph;
    std::map<Vertex, Decimal> weights;  // those that the file gives
};

class DimacsReader {
public:
    static constexpr int max_digits = 600;  // of a weight, on either side of its point

    // Throws Rejected, with the line where there is one.
    static Instance read(std::istream& input, bool complement, size_t max_vertices = 50'000'000) {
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
        const GraphPointer graph = Graph::of_lists(std::move(reader.lists_), complement);
        // Some published files count each edge twice.
        require(reader.stated_edges_ <= reader.edge_lines_ || reader.stated_edges_ == graph->listed_arcs(),
                "the file states ", reader.stated_edges_, " edges and has ", reader.edge_lines_,
                ", so it may be cut off");
        return {graph, std::move(reader.weights_)};
    }

private:
    static constexpr size_t max_edges = 200'000'000;

    void read_line(std::string_view line, size_t max_vertices) {
        rest_ = line;
        const std::string_view kind = word();
        if (kind.empty() || kind[0] == 'c')
            return;
        if (kind == "p" && !has_header_) {
            const std::string_view name = word();
            require(name == "edge" || name == "edges" || name == "col" || name == "clq", "this is not \"p edge n m\"");
            lists_.resize(whole_number(word(), 0, max_vertices));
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
            const Vertex weighed = vertex();
            require(weights_.emplace(weighed, decimal(word())).second, "this vertex has a weight already");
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

    static Decimal decimal(std::string_view text) {
        Decimal number{"", 0, text.starts_with('-')};
        const size_t mark = std::min(text.find_first_of("eE"), text.size());
        number.digits = text.substr(number.is_negative, mark - number.is_negative);
        if (const size_t point = number.digits.find('.'); point != text.npos) {
            number.digits.erase(point, 1);
            number.exponent = -int(std::min<size_t>(number.digits.size() - point, 2 * max_digits + 1));
        }
        require(!number.digits.empty() && number.digits.find_first_not_of("0123456789") == text.npos, quoted(text),
                " is not a decimal");
        if (mark < text.size()) {
            std::string_view power = text.substr(mark + 1);
            const int sign = power.starts_with('-') ? -1 : 1;
            power.remove_prefix(sign < 0 || power.starts_with('+'));
            number.exponent += sign * int(whole_number(power, 0, max_digits));
        }
        require(number.exponent >= -max_digits && int64_t(number.digits.size()) + number.exponent <= max_digits,
                quoted(text), " has more than ", max_digits, " digits on one side of its point");
        return number;
    }

    std::string_view rest_;
    bool has_header_ = false;
    size_t stated_edges_ = 0;
    size_t edge_lines_ = 0;
    std::vector<Vertices> lists_;
    std::map<Vertex, Decimal> weights_;
};

}  // namespace checker
