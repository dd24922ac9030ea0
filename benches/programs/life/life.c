#include <stdio.h>
#include <stdlib.h>

static void generation(int n, int (*a)[n + 2]) {
    int (*b)[n + 1] = malloc(sizeof(int[n + 1][n + 1]));
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) {
            int s = a[i - 1][j - 1] + a[i - 1][j] + a[i - 1][j + 1] + a[i][j - 1] + a[i][j + 1];
            s += a[i + 1][j - 1] + a[i + 1][j] + a[i + 1][j + 1];
            b[i][j] = s == 3 || (s == 2 && a[i][j] == 1);
        }
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) a[i][j] = b[i][j];
    free(b);
}

int main(void) {
    int n, generations, x = 1, alive = 0;
    if (scanf("%d %d", &n, &generations) != 2) return 1;
    int (*field)[n + 2] = malloc(sizeof(int[n + 2][n + 2]));
    for (int i = 0; i <= n + 1; i++)
        for (int j = 0; j <= n + 1; j++) {
            x = x * 171 % 30269;
            field[i][j] = i >= 1 && i <= n && j >= 1 && j <= n && x % 3 == 0;
        }
    while (generations--) generation(n, field);
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) alive += field[i][j];
    printf("%d\n", alive);
}
