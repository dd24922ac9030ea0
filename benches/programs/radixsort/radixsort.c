#include <stdio.h>
#include <stdlib.h>

static int seed = 5;

static void pass(int n, int unit, const int *from, int *to) {
    int place[1000] = {0};
    for (int i = 1; i <= n; i++) place[from[i] / unit % 1000]++;
    for (int d = 1; d < 1000; d++) place[d] += place[d - 1];
    for (int i = n; i >= 1; i--) to[place[from[i] / unit % 1000]--] = from[i];
}

int main(void) {
    int n, rounds, sum = 0;
    if (scanf("%d %d", &n, &rounds) != 2) return 1;
    int *a = malloc(sizeof(int) * (n + 1)), *b = malloc(sizeof(int) * (n + 1));
    while (rounds--) {
        for (int i = 1; i <= n; i++) a[i] = seed = (seed * 1103 + 12345) % 999983;
        pass(n, 1, a, b);
        pass(n, 1000, b, a);
        sum = (sum * 31 + a[n / 3]) % 1000003;
    }
    printf("%d\n", sum);
}
