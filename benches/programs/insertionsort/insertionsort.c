#include <stdio.h>
#include <stdlib.h>

static void sort(int n, int *a) {
    for (int i = 2; i <= n; i++) {
        int x = a[i], j = i - 1;
        for (; j >= 1 && a[j] > x; j--) a[j + 1] = a[j];
        a[j + 1] = x;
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
