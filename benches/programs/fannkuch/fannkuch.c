#include <stdio.h>

static int n, most, total, p[21], stack[21];

static int flips(void) {
    int count = 0;
    for (int i = 1; i <= n; i++) stack[i] = p[i];
    while (stack[1] != 1) {
        for (int i = 1, j = stack[1]; i < j; i++, j--) { int t = stack[i]; stack[i] = stack[j]; stack[j] = t; }
        count++;
    }
    return count;
}

static void permute(int k) {
    int t;
    if (k == n) {
        t = flips();
        total += t;
        if (t > most) most = t;
    } else
        for (int i = k; i <= n; i++) {
            t = p[k]; p[k] = p[i]; p[i] = t;
            permute(k + 1);
            t = p[k]; p[k] = p[i]; p[i] = t;
        }
}

int main(void) {
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++) p[i] = i;
    permute(1);
    printf("%d %d\n", most, total);
}
