#include <stdio.h>
#include <stdlib.h>

static void sort(int *a, int *b, int left, int right) {
    if (left >= right) return;
    int middle = (left + right) / 2;
    sort(a, b, left, middle);
    sort(a, b, middle + 1, right);
    for (int i = left, j = middle + 1, k = left; k <= right; k++)
        if (j > right || (i <= middle && a[i] <= a[j])) b[k] = a[i++];
        else b[k] = a[j++];
    for (int k = left; k <= right; k++) a[k] = b[k];
}

int main(void) {
    int n, p = 1, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    int *a = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= n; i++) a[i] = p = (p * 1103 + 12345) % 1000003;
    sort(a, malloc(sizeof(int) * (n + 1)), 1, n);
    for (int i = 1; i <= n; i++) sum = (sum * 31 + a[i]) % 1000003;
    printf("%d\n", sum);
}
