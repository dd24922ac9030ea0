#include <stdio.h>

static int path_length(int x) {
    int steps = 0;
    for (; x != 1; steps++)
        if (x % 2 == 0) x /= 2;
        else x = 3 * x + 1;
    return steps;
}

int main(void) {
    int n, rounds;
    if (scanf("%d %d", &n, &rounds) != 2) return 1;
    for (; rounds--; n--) {
        int best = 1, record = 0, total = 0;
        for (int i = 1; i <= n; i++) {
            int steps = path_length(i);
            total += steps;
            if (steps > record) { record = steps; best = i; }
        }
        printf("%d %d %d\n", best, record, total);
    }
}
