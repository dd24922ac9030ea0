#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int seed = 1;

static char *random_text(int n) {
    char *text = calloc(n + 1, 1);
    for (int i = 0; i < n; i++) {
        seed = seed * 171 % 30269;
        text[i] = 'a' + seed % 4;
    }
    return text;
}

static char *common(const char *a, const char *b) {
    int n = strlen(a), m = strlen(b), (*d)[m + 1] = malloc(sizeof(int[n + 1][m + 1]));
    for (int i = 0; i <= n; i++) d[i][0] = 0;
    for (int j = 0; j <= m; j++) d[0][j] = 0;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= m; j++)
            if (a[i - 1] == b[j - 1]) d[i][j] = d[i - 1][j - 1] + 1;
            else d[i][j] = d[i - 1][j] > d[i][j - 1] ? d[i - 1][j] : d[i][j - 1];
    int length = d[n][m];
    char *text = calloc(length + 1, 1);
    for (int i = n, j = m; i > 0 && j > 0;)
        if (a[i - 1] == b[j - 1]) { text[--length] = a[--i]; j--; }
        else if (d[i - 1][j] >= d[i][j - 1]) i--;
        else j--;
    free(d);
    return text;
}

int main(void) {
    int n, pairs;
    if (scanf("%d %d", &n, &pairs) != 2) return 1;
    while (pairs--) {
        char *a = random_text(n), *b = random_text(n), *answer = common(a, b);
        printf("%zu %.20s\n", strlen(answer), answer);
        free(a); free(b); free(answer);
    }
}
