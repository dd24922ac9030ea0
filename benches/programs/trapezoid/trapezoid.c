#include <stdio.h>

static double height(double x) { return x * x * x - 2 * (x * x) + 3 * x + 5 - 4 / (1 + x * x); }

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    double a = 0, b = 2, h = (b - a) / n, s = (height(a) + height(b)) / 2;
    for (int i = 1; i < n; i++) s += height(a + i * h);
    printf("%.9f\n", s * h);
}
