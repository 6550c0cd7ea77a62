// options: -Wextra
enum suit { CLUBS, HEARTS, SPADES };
int f(int i, unsigned u, enum suit suit, int list[8]) {
    char narrow = 300;
    switch (suit) { case CLUBS: break; }
    if (0 < i < 9 || i & 1 == 0 || i < u) return i / 0;
    while (i--); { narrow++; }
    return (i << 32) + (i >> -1) + (2147483647 + 1) + sizeof list + narrow;
}
