#include <stdio.h>

enum { BASE = 10000 };
static int a[40001], c[40001];

static void square(int n) {
    for (int i = 1; i <= 2 * n; i++) c[i] = 0;
    for (int i = 1; i <= n; i++) {
        int carry = 0;
        for (int j = 1; j <= n; j++) {
            int t = c[i + j - 1] + a[i] * a[j] + carry;
            c[i + j - 1] = t % BASE;
            carry = t / BASE;
        }
        c[i + n] = carry;
    }
}

int main(void) {
    int k, length = 1, sum = 0;
    if (scanf("%d", &k) != 1) return 1;
    a[1] = 3;
    while (k--) {
        square(length);
        length *= 2;
        if (c[length] == 0) length--;
        for (int i = 1; i <= length; i++) a[i] = c[i];
    }
    for (int i = 1; i <= length; i++) sum = (sum * 31 + a[i]) % 1000003;
    printf("%d %d\n", length, sum);
}
