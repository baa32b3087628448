/* The average of some samples. It has two faults, and no assertion. */
#include <stdlib.h>

unsigned char read_byte(void);

int main(void)
{
    int count = read_byte() % 4, sum = 0;
    int *samples = malloc(count * sizeof *samples);
    for (int i = 0; i < count; i++)
        samples[i] = read_byte();
    for (int i = 0; i < count; i++)
        sum += samples[i] & 255;
    free(samples);
    return sum / count;
}
