/* A black box for `ratrec reconstruct --exec ./blackbox --vars x,y`. Without a 128-bit integer type,
   multiply in 64 bits and give `--prime-bits 31`. */
#include <inttypes.h>
#include <stdio.h>

static uint64_t p;

static uint64_t add(uint64_t a, uint64_t b) { return (a + b) % p; }

static uint64_t mul(uint64_t a, uint64_t b) { return (unsigned __int128)a * b % p; }

static uint64_t inverse(uint64_t a) {
    uint64_t power = 1;
    for (uint64_t exponent = p - 2; exponent > 0; exponent /= 2, a = mul(a, a))
        if (exponent % 2) power = mul(power, a);
    return power;
}

int main(void) {
    uint64_t x, y;
    while (scanf("%" SCNu64 " %" SCNu64 " %" SCNu64, &p, &x, &y) == 3) {
        uint64_t above = add(3, add(mul(2, x), mul(4, y))), below = add(1, mul(7, mul(x, y)));
        uint64_t gap = add(x, p - y);
        if (below == 0)
            puts("?");
        else
            printf("%" PRIu64 " %" PRIu64 "\n", mul(above, inverse(below)), mul(gap, mul(gap, gap)));
        fflush(stdout); /* ratrec may be waiting for this answer before it asks again */
    }
    return 0;
}
