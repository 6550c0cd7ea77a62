/* The sieve of Eratosthenes: counts the primes below a limit, which may be given as an argument.
 *
 *     tacc run -O1 examples/sieve.c -- 100000000
 */

#include <stdio.h>
#include <stdlib.h>

long count_primes(char *is_composite, long limit) {
    long count = 0;
    for (long n = 2; n < limit; n++) {
        if (is_composite[n])
            continue;
        count++;
        for (long multiple = 2 * n; multiple < limit; multiple += n)
            is_composite[multiple] = 1;
    }
    return count;
}

int main(int argc, char **argv) {
    long limit = argc > 1 ? atol(argv[1]) : 1000000;
    char *is_composite = limit > 0 ? calloc(limit, 1) : NULL;
    if (!is_composite) {
        fprintf(stderr, "the limit must be positive, and fit in memory\n");
        return 1;
    }
    printf("There are %ld primes below %ld.\n", count_primes(is_composite, limit), limit);
    free(is_composite);
    return 0;
}
