#include <stdio.h>

static double height(double x, double y) { return (x * x + 2 * y * y + x * y + 1) / (1 + x * x + y * y); }

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    double h = 2.0 / n, sum = 0;
    for (int i = 1; i <= n; i++) {
        double x = -1 + (i - 0.5) * h;
        for (int j = 1; j <= n; j++) {
            double y = -1 + (j - 0.5) * h;
            if (x * x + y * y <= 1) sum += height(x, y);
        }
    }
    printf("%d\n", (int)(sum * h * h * 1000000));
}
