#include <stdio.h>

static int rule[8], cells[100002], fresh[100001];

int main(void) {
    int number, n, steps, ones = 0;
    if (scanf("%d %d %d", &number, &n, &steps) != 3) return 1;
    for (int i = 0; i <= 7; i++, number /= 2) rule[i] = number % 2;
    for (int i = 1; i <= n; i++) cells[i] = 0;
    cells[n / 2] = 1;
    while (steps--) {
        cells[0] = cells[n]; cells[n + 1] = cells[1];
        for (int i = 1; i <= n; i++) fresh[i] = rule[4 * cells[i - 1] + 2 * cells[i] + cells[i + 1]];
        for (int i = 1; i <= n; i++) cells[i] = fresh[i];
    }
    for (int i = 1; i <= n; i++) ones += cells[i];
    printf("%d\n", ones);
}
