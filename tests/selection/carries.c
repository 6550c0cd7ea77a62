// options: -O2
typedef unsigned long word;
typedef unsigned __int128 pair;

pair wide_sum(pair a, pair b) { return a + b; }
pair wide_difference(pair a, pair b) { return a - b; }
pair both_halves_of_a_product(word a, word b) { return (pair)a * b; }
word count_if_below(word count, word a, word b) { return count + (a < b); }
int checked_sum(int a, int b, int *sum) { return __builtin_add_overflow(a, b, sum); }
int checked_product(long a, long b, long *product) { return __builtin_mul_overflow(a, b, product); }
int is_member(word set, int bit, int yes, int no) { return set >> bit & 1 ? yes : no; }
