#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void solve(int n, double (*a)[n + 2], double *x) {
    for (int k = 1; k <= n; k++) {
        int pivot = k;
        for (int i = k + 1; i <= n; i++)
            if (fabs(a[i][k]) > fabs(a[pivot][k])) pivot = i;
        for (int j = k; j <= n + 1; j++) { double t = a[k][j]; a[k][j] = a[pivot][j]; a[pivot][j] = t; }
        for (int i = k + 1; i <= n; i++) {
            double t = a[i][k] / a[k][k];
            for (int j = k; j <= n + 1; j++) a[i][j] -= t * a[k][j];
        }
    }
    for (int i = n; i >= 1; i--) {
        double t = a[i][n + 1];
        for (int j = i + 1; j <= n; j++) t -= a[i][j] * x[j];
        x[i] = t / a[i][i];
    }
}

int main(void) {
    int n, p = 1;
    if (scanf("%d", &n) != 1) return 1;
    double (*a)[n + 2] = malloc(sizeof(double[n + 1][n + 2])), *x = malloc(sizeof(double) * (n + 1)), sum = 0;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n + 1; j++) {
            p = (p * 1103 + 12345) % 1000003;
            a[i][j] = p / 1000003.0 - 0.5;
        }
    solve(n, a, x);
    for (int i = 1; i <= n; i++) sum += fabs(x[i]);
    printf("%.4f\n", sum);
}
