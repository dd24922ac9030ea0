#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int neighbours(int n, bool field[n][n], int i, int j) {
    int count = 0;
    for (int di = -1; di <= 1; di++)
        for (int dj = -1; dj <= 1; dj++)
            if ((di != 0 || dj != 0) && field[(i + di + n) % n][(j + dj + n) % n]) count++;
    return count;
}

int main(void) {
    int n, steps, p = 1, alive = 0;
    if (scanf("%d %d", &n, &steps) != 2) return 1;
    bool (*field)[n] = malloc(n * n), (*next)[n] = malloc(n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            p = (p * 1103 + 12345) % 1000003;
            field[i][j] = p % 3 == 0;
        }
    while (steps--) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int k = neighbours(n, field, i, j);
                next[i][j] = k == 3 || (k == 2 && field[i][j]);
            }
        alive = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                field[i][j] = next[i][j];
                if (field[i][j]) alive++;
            }
    }
    printf("%d\n", alive);
}
