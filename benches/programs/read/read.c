#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n, x, least = INT_MAX, most = -INT_MAX, sum = 0;
    if (scanf("%d", &n) != 1) return 1;
    while (n--) {
        if (scanf("%d", &x) != 1) return 1;
        if (x < least) least = x;
        if (x > most) most = x;
        sum = (sum + abs(x)) % 1000003;
    }
    printf("%d %d %d\n", least, most, sum);
}
