// The entry point for colourings: the header and the steps of docs/certificate-format/colouring.md.
#pragma once

#include "../check.hpp"
#include "formula.hpp"
#include "heavy_sets.hpp"

namespace checker {

constexpr std::string_view colouring_format = "bnbstab-colouring";

struct ColouringClaim {
    int64_t value = 0;
    int64_t lower_bound = 0;
    int64_t yielded = 0;  // by the proof, which is no less than `lower_bound`
};

class ColouringWalk {
public:
    ColouringWalk(GraphPointer graph, Host& host, size_t threads)
        : graph_(std::move(graph)),
          host_(host),
          threads_(threads),
          reader_(host, Limits(graph_->size(), graph_->edge_count())),
          pipeline_(host, reader_, 1) {}

    ColouringClaim run() {
        try {
            return read_all();
        } catch (const Rejected& fault) {
            throw Located(reader_.number(), fault);
        }
    }

private:
    static constexpr int latest_version = 2;
    static constexpr size_t max_splits_above = 1 << 16;
    static constexpr size_t refutation_bytes_a_beat = 1 << 12;

    // The subgraph on these vertices needs so many colours.
    struct Need {
        std::vector<int64_t> vertices;
        int64_t colours = 0;

        Need(Entries listed, int64_t count) : vertices(listed.begin(), listed.end()), colours(count) {}
    };

    struct Split {
        Vertex u, v;
        bool is_merged = true;  // in its first child
    };

    ColouringClaim read_all() {
        const RecordPointer header = reader_.next();
        require(header->string("format") == colouring_format, "the format is not \"bnbstab-colouring\"");
        const Integer version = header->integer("version");
        require(version >= 1 && version <= latest_version, "this checker does not know version ", version);
        const size_t n = graph_->size();
        require(header->integer("n") == n, "the certificate is for ", header->integer("n"),
                " vertices, and the graph has ", n);
        const int64_t value = header->small_integer("value", 0, n);
        require_proper(header->indices("colours", value, n));
        const Integer claimed = header->integer("lower_bound");

        reader_.allow_payloads();
        Need need({}, 0);
        for (RecordPointer record; (record = reader_.next())->string("step") != "end";)
            need = step(*record, need, version >= 2);
        require(claimed <= need.colours, "the proof yields ", need.colours, ", below the header's bound ", claimed);
        reader_.require_end();
        return {value, int64_t(claimed.clamped(0, need.colours)), need.colours};
    }

    void require_proper(Entries colours) const {
        const ScopePointer whole = Scope::whole(graph_, {});
        Vertices around;
        for (size_t u = 0; u < colours.size(); ++u) {
            whole->list_neighbours(u, around);
            for (const Vertex v : around)
                require(colours[u] != colours[v], "the vertices ", u, " and ", v,
                        ", counted from 0, are adjacent and have the same colour");
        }
    }

    Need step(const Record& record, const Need& earlier, bool is_version_2) {
        pipeline_.report_if_due();
        const std::string& name = record.string("step");
        if (name == "mycielski")
            return mycielski(record, earlier);
        if (name == "refutation")
            return refutation(record);
        if (name == "heavy-sets" && is_version_2)
            return heavy_sets(record);
        if (name == "zykov" && is_version_2)
            return zykov(record);
        return leaf(graph_, record);
    }

    Need leaf(const GraphPointer& graph, const Record& record) {
        const std::string& name = record.string("step");
        if (name == "fractional")
            return fractional(graph, record);
        require(name == "clique", "the step ", quoted(name), " cannot come here");
        const Entries vertices = record.indices("vertices", graph->size());
        require_clique(graph, vertices);
        return {vertices, int64_t(vertices.size())};
    }

    Need mycielski(const Record& record, const Need& earlier) const {
        const std::vector<int64_t>& inner = earlier.vertices;
        const int64_t apex = record.small_integer("apex", 0, int64_t(graph_->size()) - 1);
        const Entries shadows = record.indices("shadows", graph_->size(), inner.size());
        for (const int64_t shadow : shadows)
            require(graph_->adjacent(apex, shadow), "a shadow is not adjacent to the apex");
        for (const auto& [u, v] : edges_among(graph_, inner))
            require(graph_->adjacent(shadows[u], inner[v]) && graph_->adjacent(shadows[v], inner[u]),
                    "a shadow lacks a neighbour");
        std::vector<int64_t> all = inner;
        all.insert(all.end(), shadows.begin(), shadows.end());
        all.push_back(apex);
        std::sort(all.begin(), all.end());
        all.erase(std::unique(all.begin(), all.end()), all.end());
        return {all, earlier.colours + 1};
    }

    Need fractional(const GraphPointer& graph, const Record& record) {
        const Entries vertices = increasing_vertices(graph, record);
        const Entries weights = record.array("weights", 0, max_entry, vertices.size());
        const Integer total = total_of(weights);
        std::string packed;
        for (Integer left = record.integer("pieces"); left > 0; left -= 1)
            packed += next_piece()->payload;
        try {
            const auto nested = host_.nested(std::move(packed));
            const GraphPointer subgraph = graph_of(vertices.size(), edges_among(graph, vertices));
            const Integer heaviest = check(subgraph, {weights.begin(), weights.end()}, *nested, threads_).upper_bound;
            return {vertices, int64_t((total + heaviest - 1).floor_divided(heaviest).clamped(0, max_entry))};
        } catch (const Located& fault) {
            reject(fault.what());
        }
    }

    Need refutation(const Record& record) {
        const Entries vertices = record.indices("vertices", graph_->size());
        const int64_t k = record.small_integer("colours", 1, vertices.size());
        const int64_t q = record.small_integer("clique", 0, k);
        require_clique(graph_, vertices.first(q));
        const Edges edges = edges_among(graph_, vertices);
        Refutation refutation = Formula(vertices.size(), edges, q, k).assumed();
        for (Integer left = record.integer("pieces"); left > 0; left -= 1) {
            const RecordPointer piece = next_piece();
            for (size_t first = 0; first < piece->payload.size(); first += refutation_bytes_a_beat) {
                require(refutation.follow(std::string_view(piece->payload).substr(first, refutation_bytes_a_beat)),
                        "a clause is malformed or does not follow");
                pipeline_.report_if_due();
            }
        }
        require(refutation.is_refuted(), "the clauses do not end in a contradiction");
        return {vertices, k + 1};
    }

    Need heavy_sets(const Record& record) {
        const Entries vertices = increasing_vertices(graph_, record);
        require(vertices.size() <= HeavySets::max_vertices, "there are over ", HeavySets::max_vertices, " vertices");
        const Entries weights = record.array("weights", 0, max_entry, vertices.size());
        total_of(weights);
        const int64_t k = record.small_integer("colours", 1, vertices.size());
        HeavySets(edges_among(graph_, vertices), weights, pipeline_.walker_pulse())
            .refute(k, record.small_integer("heaviest", 1, max_entry));
        return {vertices, k + 1};
    }

    Need zykov(const Record& record) {
        const Entries vertices = increasing_vertices(graph_, record);
        const Edges edges = edges_among(graph_, vertices);
        std::vector<Split> path;
        int64_t least = max_entry;
        do {
            pipeline_.report_if_due();
            const RecordPointer node = reader_.next();
            const GraphPointer graph = graph_below(vertices.size(), edges, path);
            if (node->string("step") == "split") {
                const Entries pair = node->indices("pair", graph->size(), 2);
                require(pair[0] != pair[1] && !graph->adjacent(pair[0], pair[1]), "the pair is equal or adjacent");
                require(path.size() < max_splits_above, "the tree is too deep");
                path.push_back({Vertex(pair[0]), Vertex(pair[1])});
                continue;
            }
            least = std::min(least, leaf(graph, *node).colours);
            while (!path.empty() && !path.back().is_merged)
                path.pop_back();
            if (!path.empty())
                path.back().is_merged = false;
        } while (!path.empty());
        return {vertices, least};
    }

    // From the last split back, `image` says where the splits so far take a vertex.
    static GraphPointer graph_below(size_t n, const Edges& edges, const std::vector<Split>& path) {
        Vertices image(n);
        std::iota(image.begin(), image.end(), 0);
        Edges moved;
        for (auto split = path.rbegin(); split != path.rend(); ++split) {
            if (split->is_merged)
                image[split->v] = image[split->u];
            else
                moved.emplace_back(image[split->u], image[split->v]);
        }
        for (const auto& [u, v] : edges)
            moved.emplace_back(image[u], image[v]);
        return graph_of(n, moved);
    }

    static Entries increasing_vertices(const GraphPointer& graph, const Record& record) {
        const Entries vertices = record.indices("vertices", graph->size());
        require(strictly_increases(vertices), "the vertices do not increase");
        return vertices;
    }

    static Int128 total_of(Entries weights) {
        const Int128 total = std::accumulate(weights.begin(), weights.end(), Int128{0});
        require(total > 0 && total <= max_entry, "the weights sum to 0, or to 2^62 or more");
        return total;
    }

    RecordPointer next_piece() {
        RecordPointer piece = reader_.next();
        piece->integer("payload");
        return piece;
    }

    GraphPointer graph_;
    Host& host_;
    size_t threads_;
    Reader reader_;
    Pipeline pipeline_;  // only to report progress
};

// Checks the certificate of a colouring that the host reads, or throws Located.
inline ColouringClaim check_colouring(GraphPointer graph, Host& host, size_t threads) {
    return ColouringWalk(std::move(graph), host, threads).run();
}

}  // namespace checker
