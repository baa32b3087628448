/* Consecutive cubes by additions alone. */
#include <assert.h>

int unknown(void);

int main(void)
{
    long long n = 0, cube = 0, first = 1, second = 6;
    while (n < 1000000 && unknown()) {
        n++;
        cube += first;
        first += second;
        second += 6;
    }
    assert(cube == n * n * n);
    return 0;
}
