#include <stdio.h>

static void multiply(int *a, int *length, int k) {
    int carry = 0, n = *length;
    for (int i = 1; i <= n; i++) {
        carry += a[i] * k;
        a[i] = carry % 10000;
        carry /= 10000;
    }
    for (; carry > 0; carry /= 10000) a[++*length] = carry % 10000;
}

int main(void) {
    int number[50001], n, length = 1, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    number[1] = 1;
    for (int k = 2; k <= n; k++) multiply(number, &length, k);
    int digits = 4 * (length - 1);
    for (int k = 1; k <= length; k++)
        for (int x = number[k]; x > 0; x /= 10) {
            sum += x % 10;
            if (k == length) digits++;
        }
    printf("%d %d\n", digits, sum);
}
