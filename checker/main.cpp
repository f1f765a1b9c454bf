// The stand-alone checker:  c++ -std=c++20 -O2 -pthread checker/main.cpp -o bnbstab-check
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <fstream>
#include <sstream>

#include "colouring/check.hpp"
#include "question.hpp"

namespace {

using namespace checker;

constexpr const char* usage =
    "usage: bnbstab-check [--complement] [--unweighted] [--include V,V] [--exclude V,V] [--colouring] [--threads N]\n"
    "                     [--progress | --quiet] GRAPH CERTIFICATE\n"
    "GRAPH is a DIMACS text file. The exit status is 0 if the certificate is valid, 1 if it is not, and 2 if it\n"
    "could not be checked.";
constexpr size_t max_threads = 1024;

enum ExitStatus { valid, invalid, unchecked };

struct Options {
    std::vector<std::string> files;
    bool complement = false;
    bool unweighted = false;
    bool colouring = false;
    Restrictions restrictions;
    bool progress = isatty(STDERR_FILENO);
    size_t threads = std::max(1u, std::thread::hardware_concurrency());
};

Options parse_options(std::span<char*> arguments) {
    Options options;
    for (size_t index = 1; index < arguments.size(); ++index) {
        const std::string_view argument = arguments[index];
        if (argument == "--complement" || argument == "--clique") {
            options.complement = true;
        } else if (argument == "--unweighted") {
            options.unweighted = true;
        } else if (argument == "--colouring") {
            options.colouring = true;
        } else if ((argument == "--include" || argument == "--exclude") && ++index < arguments.size()) {
            auto& listed = argument == "--include" ? options.restrictions.included : options.restrictions.excluded;
            std::istringstream numbers(arguments[index]);
            for (int64_t number; numbers >> number; numbers.ignore(1, ','))
                listed.push_back(number < 1 ? -1 : number - 1);
            if (!numbers.eof())
                throw std::runtime_error(usage);
        } else if (argument == "--progress" || argument == "--quiet") {
            options.progress = argument == "--progress";
        } else if (argument == "--threads" && ++index < arguments.size()) {
            char* end = nullptr;
            options.threads = std::strtoul(arguments[index], &end, 10);
            if (*end != '\0' || options.threads < 1 || options.threads > max_threads)
                throw std::runtime_error("--threads takes a whole number from 1 to " + text_of(max_threads));
        } else if (argument.starts_with('-')) {
            throw std::runtime_error(usage);
        } else {
            options.files.emplace_back(argument);
        }
    }
    if (options.files.size() != 2)
        throw std::runtime_error(usage);
    return options;
}

Instance read_instance(const Options& options) {
    std::ifstream input(options.files[0]);
    try {
        require(input.is_open(), std::strerror(errno));
        Instance instance = DimacsReader::read(input, options.complement);
        if (options.unweighted)
            instance.weights.clear();
        return instance;
    } catch (const Rejected& fault) {
        throw std::runtime_error(options.files[0] + ": " + fault.what());
    }
}

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

// The file becomes the standard input, from which the program gzip decompresses it. So no library is needed.
class GzipHost final : public Host {
public:
    GzipHost(File file, const std::string& name, bool progress) : file_(std::move(file)), progress_(progress) {
        struct stat status;
        if (file_ == nullptr || fstat(fileno(file_.get()), &status) != 0 || dup2(fileno(file_.get()), STDIN_FILENO) < 0)
            throw std::runtime_error(name + ": " + std::strerror(errno));
        if (S_ISDIR(status.st_mode))
            throw std::runtime_error(name + ": " + std::strerror(EISDIR));
        file_bytes_ = status.st_size;
        gzip_ = popen("gzip -dc 2>/dev/null", "r");
        if (gzip_ == nullptr)
            throw std::runtime_error("the program gzip cannot be run");
    }

    ~GzipHost() {
        if (gzip_ != nullptr)
            pclose(gzip_);
        if (progress_)
            std::fputs("\n", stderr);
    }

    std::string_view read() override {
        const size_t length = gzip_ == nullptr ? 0 : std::fread(chunk_.data(), 1, chunk_.size(), gzip_);
        if (length == 0 && gzip_ != nullptr) {
            const int status = pclose(gzip_);
            gzip_ = nullptr;
            if (WIFEXITED(status) && WEXITSTATUS(status) == command_not_found)
                throw std::runtime_error("the program gzip cannot be run");
            require(status == 0, "the file is not gzip, or is damaged");
        }
        return {chunk_.data(), length};
    }

    void report(uint64_t records) override {
        if (!progress_)
            return;
        std::string line = "\r" + text_of(records) + " records checked";
        if (file_bytes_ > 0)  // gzip shares this position in the file
            line += ", " + text_of(100 * lseek(fileno(file_.get()), 0, SEEK_CUR) / file_bytes_) + "% of the file read";
        std::fputs(line.c_str(), stderr);
    }

    std::unique_ptr<Host> nested(std::string packed) override {
        File copy(std::tmpfile(), std::fclose);
        if (copy && (std::fwrite(packed.data(), 1, packed.size(), copy.get()) != packed.size() ||
                     std::fflush(copy.get()) != 0 || lseek(fileno(copy.get()), 0, SEEK_SET) != 0))
            throw std::runtime_error(std::string("a temporary file: ") + std::strerror(errno));
        return std::make_unique<GzipHost>(std::move(copy), "a temporary file", false);
    }

private:
    static constexpr int command_not_found = 127;

    File file_;
    bool progress_;
    off_t file_bytes_ = 0;
    std::FILE* gzip_ = nullptr;
    std::array<char, 1 << 16> chunk_;
};

// Reads the header ahead, since that says which checker is to read the file, and under which weights.
class HeaderFirst final : public Host {
public:
    HeaderFirst(Host& host, const Graph& graph) : host_(host) {
        try {
            header = Reader(*this, Limits(graph.size(), graph.edge_count())).next();
        } catch (const Rejected& fault) {
            throw Located(1, fault);
        }
        unread_ = start_;
    }

    std::string_view read() override {
        if (!unread_.empty())
            return std::exchange(unread_, {});
        const std::string_view chunk = host_.read();
        if (header == nullptr)
            start_ += chunk;
        return chunk;
    }

    void report(uint64_t records) override { host_.report(records); }
    std::unique_ptr<Host> nested(std::string packed) override { return host_.nested(std::move(packed)); }

    RecordPointer header;

private:
    Host& host_;
    std::string start_;
    std::string_view unread_;
};

std::string between(const std::string& low, const std::string& high) {
    return low == high ? low : "between " + low + " and " + high;
}

std::string verdict(const Options& options) {
    const Instance instance = read_instance(options);
    GzipHost gzip(File(std::fopen(options.files[1].c_str(), "rb"), std::fclose), options.files[1], options.progress);
    HeaderFirst host(gzip, *instance.graph);
    const Field* format = host.header->find("format");
    if (options.colouring || (format != nullptr && format->string == colouring_format)) {
        const ColouringClaim claim = check_colouring(instance.graph, host, options.threads);
        return "the chromatic number is " + between(text_of(claim.lower_bound), text_of(claim.value));
    }
    const auto [value, bound] = answer(instance, options.restrictions, *host.header, host, options.threads);
    return "the optimum is " + between(value, bound);
}

}  // namespace

int main(int count, char** arguments) {
    try {
        std::printf("valid: %s\n", verdict(parse_options({arguments, size_t(count)})).c_str());
        return valid;
    } catch (const Located& fault) {
        std::printf("invalid: %s\n", fault.what());
        return invalid;
    } catch (const std::bad_alloc&) {
        std::fputs("there is not enough memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
    }
    return unchecked;
}
