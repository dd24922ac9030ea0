#include <math.h>
#include <stdio.h>

static double f(double x) { return exp(-x / 4) * sin(3 * x); }

static double integral(double a, double b, int n) {
    double h = (b - a) / n, s = f(a) + f(b);
    for (int i = 1; i < n; i++)
        if (i % 2 == 1) s += 4 * f(a + i * h);
        else s += 2 * f(a + i * h);
    return s * h / 3;
}

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    printf("%.9f\n", integral(0, 10, n));
}
