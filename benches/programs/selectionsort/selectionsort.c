#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n, p = 3, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    int *a = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= n; i++) a[i] = p = (p * 1103 + 12345) % 1000003;
    for (int i = 1; i < n; i++) {
        int k = i;
        for (int j = i + 1; j <= n; j++)
            if (a[j] < a[k]) k = j;
        p = a[i]; a[i] = a[k]; a[k] = p;
    }
    for (int i = 1; i <= n; i++) sum = (sum * 31 + a[i]) % 1000003;
    printf("%d\n", sum);
}
