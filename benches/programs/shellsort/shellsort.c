#include <stdio.h>
#include <stdlib.h>

static void shell(int n, int *a) {
    int h = 1;
    while (h < n / 3) h = 3 * h + 1;
    for (; h >= 1; h /= 3)
        for (int i = h + 1; i <= n; i++) {
            int x = a[i], j = i;
            for (; j > h && a[j - h] > x; j -= h) a[j] = a[j - h];
            a[j] = x;
        }
}

int main(void) {
    int n, p = 7, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    int *a = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= n; i++) a[i] = p = (p * 1103 + 12345) % 1000003;
    shell(n, a);
    for (int i = 1; i <= n; i++) sum = (sum * 31 + a[i]) % 1000003;
    printf("%d\n", sum);
}
