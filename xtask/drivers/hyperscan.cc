// The driver for Hyperscan or Vectorscan in `cargo xtask bench scan`.
//
// `hyperscan RULES TEXT` prints what xtask/src/bench/suites/scan/drivers.rs describes. RULES has a
// pattern on each line. Without arguments, it prints the library's version.

#include <hs/hs.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;

constexpr unsigned FLAGS = HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY;

struct Found {
    size_t line = 0;
    std::vector<std::pair<size_t, unsigned>> matches;
};

std::vector<std::string> read_lines(const char* path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<std::string> lines;
    for (std::string line; std::getline(file, line);) {
        lines.push_back(line);
    }
    return lines;
}

double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

int note_match(unsigned rule, unsigned long long, unsigned long long, unsigned, void* context) {
    auto* found = static_cast<Found*>(context);
    found->matches.emplace_back(found->line, rule);
    return 0;
}

bool is_understood(const std::string& rule) {
    hs_expr_info_t* info = nullptr;
    hs_compile_error_t* error = nullptr;
    const bool understood = hs_expression_info(rule.c_str(), FLAGS, &info, &error) == HS_SUCCESS;
    std::free(info);
    hs_free_compile_error(error);
    return understood;
}

// Drops the rules that turn out to be too large. Only the attempt that succeeds is timed.
hs_database_t* compile(const std::vector<std::string>& rules, std::vector<unsigned>& kept,
                       double& seconds) {
    for (;;) {
        std::vector<const char*> patterns;
        for (unsigned rule : kept) {
            patterns.push_back(rules[rule].c_str());
        }
        const std::vector<unsigned> flags(kept.size(), FLAGS);
        hs_database_t* database = nullptr;
        hs_compile_error_t* error = nullptr;
        const Clock::time_point started = Clock::now();
        hs_compile_multi(patterns.data(), flags.data(), kept.data(), kept.size(), HS_MODE_BLOCK,
                         nullptr, &database, &error);
        seconds = seconds_since(started);
        if (database != nullptr) {
            return database;
        }
        if (error->expression < 0) {
            std::cerr << error->message << "\n";
            return nullptr;
        }
        kept.erase(kept.begin() + error->expression);
        hs_free_compile_error(error);
    }
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::cout << hs_version() << "\n";
        return 0;
    }
    const std::vector<std::string> rules = read_lines(argv[1]);
    const std::vector<std::string> lines = read_lines(argv[2]);
    std::vector<unsigned> kept;
    for (unsigned rule = 0; rule < rules.size(); ++rule) {
        if (is_understood(rules[rule])) {
            kept.push_back(rule);
        }
    }
    double compile_seconds = 0;
    hs_database_t* database = compile(rules, kept, compile_seconds);
    hs_scratch_t* scratch = nullptr;
    if (database == nullptr || hs_alloc_scratch(database, &scratch) != HS_SUCCESS) {
        return 1;
    }

    const Clock::time_point started = Clock::now();
    Found found;
    size_t bytes = 0;
    for (const std::string& line : lines) {
        found.line += 1;
        bytes += line.size() + 1;
        if (hs_scan(database, line.data(), line.size(), 0, scratch, note_match, &found) != 0) {
            return 1;
        }
    }
    const double scan_seconds = seconds_since(started);

    std::cout << "{\"compile_seconds\":" << compile_seconds << ",\"scan_seconds\":" << scan_seconds
              << ",\"bytes\":" << bytes << ",\"lines\":" << found.line << ",\"rules\":[";
    const char* comma = "";
    for (unsigned rule : kept) {
        std::cout << std::exchange(comma, ",") << rule;
    }
    std::cout << "],\"matches\":[";
    comma = "";
    for (const auto& [line, rule] : found.matches) {
        std::cout << std::exchange(comma, ",") << "[" << line << "," << rule << "]";
    }
    std::cout << "]}\n";
}
