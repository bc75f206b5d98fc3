// Times one operation of MONA's library, from the imported operands to the minimal DFA.
//
// Usage: mona project FILE VARIABLE [OUT], or mona intersect|unite FILE FILE [OUT]
// Prints the figures as powerset does. The DFA is complete, and its transitions are not counted.

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

extern "C" {
#include <mona/dfa.h>
}

static DFA *import(char *path, char ***variables) {
  DFA *dfa = dfaImport(path, variables, nullptr);
  if (!dfa) {
    std::fprintf(stderr, "cannot import %s\n", path);
    std::exit(2);
  }
  return dfa;
}

int main(int argc, char **argv) {
  if (argc != 4 && argc != 5) return 2;
  char **variables, **others;
  DFA *left = import(argv[2], &variables), *right = nullptr;
  unsigned erased = 0;
  if (std::strcmp(argv[1], "project") != 0) {
    right = import(argv[3], &others);
  } else {
    while (variables[erased] && std::strcmp(variables[erased], argv[3]) != 0) erased++;
    if (!variables[erased]) return 2;
  }

  const dfaProductType mode = std::strcmp(argv[1], "unite") == 0 ? dfaOR : dfaAND;
  const auto start = std::chrono::steady_clock::now();
  DFA *minimal = dfaMinimize(right ? dfaProduct(left, right, mode) : dfaProject(left, erased));
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("{\"dfa_states\":%d,\"dfa_transitions\":0,\"convert_seconds\":%f}\n", minimal->ns,
              seconds.count());
  if (argc == 4) return 0;
  int count = 0;
  while (variables[count]) count++;
  std::vector<char> orders(count, 2);
  return dfaExport(minimal, argv[4], count, variables, orders.data()) ? 0 : 2;
}
