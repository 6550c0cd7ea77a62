int f(int n, const char *text) {
    break;
    case 1: continue;
    switch (n) { case 1: case 0 ... 2: case n: default: default:; }
    switch (text) {}
    goto finsh;
    goto inside;
    { int room[n]; inside: inside: room[0] = 0; }
    for (static int i = 0;;) {}
finish:
    return ({ within: 1; });
    goto within;
}
