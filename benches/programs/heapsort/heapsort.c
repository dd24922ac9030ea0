#include <stdio.h>
#include <stdlib.h>

static void sift(int n, int *a, int i) {
    while (2 * i <= n) {
        int child = 2 * i;
        if (child < n && a[child + 1] > a[child]) child++;
        if (a[i] >= a[child]) break;
        int t = a[i]; a[i] = a[child]; a[child] = t;
        i = child;
    }
}

static void sort(int n, int *a) {
    for (int i = n / 2; i >= 1; i--) sift(n, a, i);
    for (int i = n; i >= 2; i--) {
        int t = a[1]; a[1] = a[i]; a[i] = t;
        sift(i - 1, a, 1);
    }
}

int main(void) {
    int n, p = 1, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    int *a = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= n; i++) a[i] = p = (p * 1103 + 12345) % 1000003;
    sort(n, a);
    for (int i = 1; i <= n; i++) sum = (sum * 31 + a[i]) % 1000003;
    printf("%d\n", sum);
}
