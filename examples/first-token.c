#include <stdio.h>
#include <string.h>

#include "lexer.c"

int main(int count, char **words) {
    size_t length;
    dfa_state end;
    const uint32_t *labels;
    if (count < 2 || !dfa_longest_match(words[1], strlen(words[1]), &length, &end)) return 1;
    dfa_labels(end, &labels);
    printf("%zu bytes match %s\n", length, dfa_label_name(labels[0]));
}
