#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    int length = 10 * n / 3 + 10;
    int *rest = malloc(sizeof(int) * (length + 1)), *digits = malloc(sizeof(int) * (n + 1));
    for (int i = 1; i <= length; i++) rest[i] = 2;
    for (int j = 1; j <= n; j++) {
        int carry = 0, x;
        for (int i = length; i >= 2; i--) {
            x = 10 * rest[i] + carry;
            rest[i] = x % (2 * i - 1);
            carry = x / (2 * i - 1) * (i - 1);
        }
        x = 10 * rest[1] + carry;
        rest[1] = x % 10;
        digits[j] = x / 10;
    }
    for (int j = n; j >= 2; j--) { digits[j - 1] += digits[j] / 10; digits[j] %= 10; }
    for (int j = 1; j <= n; j++) printf("%d", digits[j]);
    printf("\n");
}
