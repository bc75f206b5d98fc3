#include <stdio.h>

#include "m0.c"
#include "m1.c"
#include "m2.c"
#include "m3.c"
#include "m4.c"
#include "m5.c"
#include "m6.c"

#define SHOW_LABELS(m, state) \
    for (size_t count = m##_labels(state, &labels), at = 0; at < count; at++) { \
        const char *name = m##_label_name(labels[at]); \
        printf("%lu=%s,", (unsigned long)labels[at], name ? name : "none"); \
    }

/* The word is fed in two pieces, as a stream would be. */
#define REPORT(m) \
    state = m##_run(m##_start(), word, length / 2); \
    for (size_t at = length / 2; at < length; at++) state = m##_step(state, word[at]); \
    if (m##_accepts(state)) { SHOW_LABELS(m, state) } else printf("-"); \
    if (m##_longest_match(word, length, &matched, &state)) { \
        printf(" | %zu ", matched); \
        SHOW_LABELS(m, state) \
    } else printf(" | -"); \
    printf("\n");

int main(void) {
    char line[256];
    unsigned char word[128];
    const uint32_t *labels;
    uint32_t state;
    while (fgets(line, sizeof line, stdin)) {
        size_t length = 0, matched;
        while (sscanf(line + 2 * length, "%2hhx", &word[length]) == 1) length++;
        REPORT(m0) REPORT(m1) REPORT(m2) REPORT(m3) REPORT(m4) REPORT(m5) REPORT(m6)
    }
    return m4_symbols[1][0] != '"';
}
