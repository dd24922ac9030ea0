#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool deranged(int n, const int *p) {
    int i = 1;
    while (i <= n && p[i] != i) i++;
    return i > n;
}

static bool next(int n, int *p) {
    int i = n - 1, j = n, t;
    while (i >= 1 && p[i] > p[i + 1]) i--;
    if (i < 1) return false;
    while (p[j] < p[i]) j--;
    t = p[i]; p[i] = p[j]; p[j] = t;
    for (i++, j = n; i < j; i++, j--) { t = p[i]; p[i] = p[j]; p[j] = t; }
    return true;
}

int main(void) {
    int n, count = 0;
    if (scanf("%d", &n) != 1) return 1;
    int *p = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= n; i++) p[i] = i;
    do count += deranged(n, p);
    while (next(n, p));
    printf("%d\n", count);
}
