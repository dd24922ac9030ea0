#include <stdbool.h>
#include <stdio.h>

static int n, path[501][501], rows[250001], columns[250001];
static bool wall[501][501];
static const int dx[] = {1, 0, -1, 0}, dy[] = {0, 1, 0, -1};

static int farthest(int x0, int y0) {
    int head = 1, tail = 1;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) path[i][j] = -1;
    path[x0][y0] = 0;
    rows[1] = x0; columns[1] = y0;
    while (head <= tail) {
        int i = rows[head], j = columns[head];
        head++;
        for (int k = 0; k < 4; k++) {
            int x = i + dx[k], y = j + dy[k];
            if (1 <= x && x <= n && 1 <= y && y <= n && !wall[x][y] && path[x][y] < 0) {
                path[x][y] = path[i][j] + 1;
                tail++;
                rows[tail] = x; columns[tail] = y;
            }
        }
    }
    return path[rows[tail]][columns[tail]];
}

int main(void) {
    int searches, p = 1, sum = 0;
    if (scanf("%d %d", &n, &searches) != 2) return 1;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) {
            p = (p * 1103 + 12345) % 1000003;
            wall[i][j] = p % 100 < 25;
        }
    for (int i = 1; i <= searches; i++) sum += farthest(i * 10, i * 10);
    printf("%d\n", sum);
}
