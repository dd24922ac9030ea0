#include <stdio.h>
#include <stdlib.h>

enum { MODULUS = 10007 };

static int inverse(int x) {
    int result = 1;
    for (int power = MODULUS - 2; power > 0; power /= 2) {
        if (power % 2 == 1) result = result * x % MODULUS;
        x = x * x % MODULUS;
    }
    return result;
}

int main(void) {
    int n, p = 1, determinant = 1;
    if (scanf("%d", &n) != 1) return 1;
    int (*a)[n] = malloc(sizeof(int[n][n]));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            p = (p * 1103 + 12345) % 1000003;
            a[i][j] = p % MODULUS;
        }
    for (int k = 0; k < n; k++) {
        for (p = k; p < n - 1 && a[p][k] == 0;) p++;
        if (p != k) {
            for (int j = k; j < n; j++) { int t = a[k][j]; a[k][j] = a[p][j]; a[p][j] = t; }
            determinant = (MODULUS - determinant) % MODULUS;
        }
        determinant = determinant * a[k][k] % MODULUS;
        p = inverse(a[k][k]);
        for (int i = k + 1; i < n; i++) {
            int t = MODULUS - a[i][k] * p % MODULUS;
            for (int j = k; j < n; j++) a[i][j] = (a[i][j] + t * a[k][j]) % MODULUS;
        }
    }
    printf("%d\n", determinant);
}
