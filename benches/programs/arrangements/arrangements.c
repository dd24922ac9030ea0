#include <stdio.h>

static int n, found, p[21];

static void swap(int i, int j) {
    int t = p[i];
    p[i] = p[j];
    p[j] = t;
}

static void search(int k) {
    if (k == n) {
        int s = 0;
        for (int i = 1; i <= n; i++) s += i * p[i];
        if (s % 7 == 0) found++;
    } else
        for (int i = k; i <= n; i++) {
            swap(k, i);
            search(k + 1);
            swap(k, i);
        }
}

int main(void) {
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++) p[i] = i;
    search(1);
    printf("%d\n", found);
}
