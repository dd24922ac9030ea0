#include <stdio.h>

static int gcd(int a, int b) {
    while (b != 0) { int r = a % b; a = b; b = r; }
    return a;
}

int main(void) {
    int n, pairs = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++)
            if (gcd(i, j) == 1) pairs++;
    printf("%d\n", pairs);
}
